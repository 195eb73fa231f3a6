"""docs/validation.md shows what the program computes. The other tests say that it is right."""

import re

from pytest import approx
from support import ROOT
from validation.published import PUBLISHED, WITHOUT_WORK, WORK_ALONE, block, checked, column

from selector.formulas import first_estimate, mean_load_ramp

DESIGN_KEYS = {
    "mean load, N": "mean_load_N",
    "life, km": "life_km",
    "life, h": "life_h",
    "life, days": "life_days",
    "static safety": "static_safety",
}


def of_design(part, example, figure):
    design = checked(part, example)["design"]
    return [design[DESIGN_KEYS[figure]]]


def deflection(*settings):
    def compute(part, example):
        x, y, z = checked(part, example, *settings)["design"]["deflection_um"]
        return [x, y, -z]

    return compute


def sag(support):
    return lambda *case: [checked(*case, f"shaft.support={support}")["design"]["shaft_sag_mm"]]


def estimate(*case):
    forces = checked(*case)["inputs"]["force"]
    return [first_estimate([(force["force"], force["at"]) for force in forces], 100, 90)]


def near_nut(case, key):
    sheets = checked(*case, "mass.load.at_end=200,50,0"), checked(*case)
    return [column(block(sheet, 1, 0), key)[0] for sheet in sheets]


def life_by_shortcut(*case):
    return [50 * (31_900 / 1.5 / mean_load_ramp(*near_nut(case, "equivalent_N"))) ** 3]


OTHERS = {
    "first estimate, N": estimate,
    "deflection with the work, µm": deflection(),
    "deflection without it, µm": deflection(WITHOUT_WORK),
    "deflection from the work alone, µm": deflection(WORK_ALONE),
    "radial load, least and most, N": lambda *case: near_nut(case, "radial_N"),
    "life by the ramp shortcut, km": life_by_shortcut,
    "sag with simple ends, mm": sag("simple"),
    "sag with clamped ends, mm": sag("clamped"),
}


def computed(part, example, figure):
    return OTHERS[figure](part, example) if figure in OTHERS else of_design(part, example, figure)


def page_rows():
    """(file, part, figure, computed) of the table of examples; a blank repeats the cell above."""
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    table = page.split("| Printed | Computed |\n")[1].split("\n\n")[0]
    example = part = ""
    for line in table.splitlines()[1:]:
        cells = [cell.strip(" `") for cell in line.split("|")[1:-1]]
        example, part = cells[0] or example, cells[1] or part
        yield example, part, cells[2], cells[4]


def test_the_page_shows_the_computed_figures():
    for example, part, figure, shown in page_rows():
        numbers = re.sub(r"(?<=\d),(?=\d)", "", shown).replace("−", "-").split(", ")
        for number, value in zip(numbers, computed(part, example, figure), strict=True):
            last_digit = 10.0 ** -len(number.partition(".")[2])
            assert float(number) == approx(value, abs=0.501 * last_digit), (example, figure)


def test_the_page_has_every_worked_example():
    files = {path.stem for path in PUBLISHED.glob("*.toml") if "-table-" not in path.stem}
    assert {row[0] for row in page_rows()} == files
