"""The `catalog` commands' results, as lines for a terminal."""

from __future__ import annotations

from collections.abc import Sequence

from selector.catalog.drop_in import bolt_pattern
from selector.catalog.equivalents import Compared, Equivalents
from selector.catalog.names.part_names import with_maker
from selector.figures import UNKNOWN, as_given, counted, figure
from selector.output.catalog_records import Record
from selector.output.content import Table
from selector.output.text import bullets, labelled, paragraph, section, table

# Each section of a part's sheet: key, label and unit.
_SHEET = {
    "Ratings": (
        ("C_N", "dynamic, C", "N"),
        ("rating_km", "C is stated for", "km"),
        ("C_100km_N", "C for 100 km", "N"),
        ("sister_C_N", "C of the sister series", "N"),
        ("C0_N", "static, C0", "N"),
        ("least_static_safety", "least static safety", ""),
        ("least_static_safety_overhead", "the same, overhead", ""),
        ("roll_Nm", "static roll", "N·m"),
        ("pitch_Nm", "static pitch", "N·m"),
        ("yaw_Nm", "static yaw", "N·m"),
        ("pitch2_Nm", "pitch, two in contact", "N·m"),
        ("yaw2_Nm", "yaw, two in contact", "N·m"),
        ("torque_dynamic_Nm", "dynamic torque", "N·m"),
        ("torque_static_Nm", "static torque", "N·m"),
    ),
    "Moment coefficients": (
        ("E_roll", "roll", "per mm"),
        ("E_pitch", "pitch", "per mm"),
        ("E_yaw", "yaw", "per mm"),
        ("E_pitch2", "pitch, two in contact", "per mm"),
        ("E_yaw2", "yaw, two in contact", "per mm"),
    ),
    "Load rule": (
        ("minor_share", "share of the minor load", ""),
        ("lift_factor", "lift factor", ""),
        ("lateral_factor", "lateral factor", ""),
        ("static_lift_factor", "static lift factor", ""),
        ("static_lateral_factor", "static lateral factor", ""),
    ),
    "Block": (
        ("size", "nominal size", ""),
        ("usual_size", "as others name it", ""),
        ("height_mm", "height", "mm"),
        ("width_mm", "width", "mm"),
        ("length_mm", "length", "mm"),
        ("body_length_mm", "body length", "mm"),
        ("block_mass_kg", "mass", "kg"),
        ("ball_rows", "rows of balls", ""),
        ("stiffness_N_per_um", "stiffness", "N/µm"),
        ("lateral_stiffness_N_per_um", "lateral stiffness", "N/µm"),
        ("preload_N", "preload", "N"),
    ),
    "Mounting holes": (
        ("bolt_across_mm", "across the travel", "mm"),
        ("bolt_along_mm", "along the travel", "mm"),
        ("bolt_circle_mm", "bolt circle", "mm"),
        ("bolt_thread", "thread or hole", ""),
    ),
    "Rail or shaft": (
        ("rail_width_mm", "width", "mm"),
        ("rail_height_mm", "height", "mm"),
        ("hole_pitch_mm", "hole pitch", "mm"),
        ("end_distance_mm", "end distance", "mm"),
        ("min_end_distance_mm", "least end distance", "mm"),
        ("rail_bolt", "bolts", ""),
        ("max_rail_length_mm", "longest piece", "mm"),
        ("max_jointed_length_mm", "longest with joints, if any", "mm"),
        ("rail_kg_per_m", "mass", "kg/m"),
        ("shaft_I_mm4", "second moment of area", "mm⁴"),
        ("shaft_Z_mm3", "section modulus", "mm³"),
        ("shaft_Ip_mm4", "polar moment of area", "mm⁴"),
        ("shaft_Zp_mm3", "polar section modulus", "mm³"),
    ),
    "Running": (
        ("max_stroke_mm", "longest stroke", "mm"),
        ("temp_min_C", "lowest temperature", "°C"),
        ("temp_max_C", "highest temperature", "°C"),
        ("max_speed_m_s", "top speed", "m/s"),
        ("max_accel_m_s2", "top acceleration", "m/s²"),
        ("friction", "friction coefficient", ""),
        ("seal_drag_N", "seal drag, a block", "N"),
        ("relubricate_km", "relubricate within", "km"),
        ("relubricate_months", "relubricate within", "months"),
    ),
}


NO_MATCH = "No part matches. Loosen a filter."


def list_lines(parts: Sequence[Record]) -> list[str]:
    if not parts:
        return [NO_MATCH]
    grid, key, caveats = listing(parts, len(parts))
    footnotes = [line for caveat in caveats for line in paragraph(caveat, "* ")]
    return [*table(grid), "", *paragraph(key), *footnotes]


def listing(parts: Sequence[Record], found: int) -> tuple[Table, str, list[str]]:
    """The table of parts, its key, and the caveats of those that have a star.

    `found` is how many there are, as a page shows only the first of them.
    """
    header = ("maker", "part", "kind", "H", "W", "L", "C", "km", "C100", "C0")
    rows = [
        (
            # The last word of a built-in maker's name finds it too, and keeps the lines short.
            part["maker"].split()[-1] if part["built_in"] else part["maker"] or UNKNOWN,
            _beside_maker(part["maker"], part["unique_name"]) + "*" * bool(part["caveat"]),
            part["kind"].rpartition("_")[2],
            *(figure(part[key], 4) for key in ("height_mm", "width_mm", "length_mm")),
            _kN(part["C_N"]),
            as_given(part["rating_km"]),
            _kN(part["C_100km_N"]),
            _kN(part["C0_N"]),
        )
        for part in parts
    ]
    key = (
        f"{counted(found, 'part')}. Height, width and length are in mm and ratings in kN. "
        "C is as printed, for the distance beside it; C100 is for 100 km, to compare makers by."
    )
    caveats = dict.fromkeys(part["caveat"] for part in parts if part["caveat"])
    return Table(header, rows, "<<<>>>>>>>", name_column=1), key, list(caveats)


def sheet_lines(part: Record) -> list[str]:
    lines = paragraph(sheet_title(part))
    lines += paragraph(part["source_document"], "Source: ")
    lines += paragraph(part["caveat"] or "", "Caveat: ")
    for title, pairs in sheet_figures(part).items():
        lines += section(title, labelled(pairs))
    grid, sources = preload_classes(part)
    classes = [*table(grid), *(line for text in sources for line in paragraph(text, "  "))]
    lines += section("Preload classes", classes)
    return lines + section("Notes", bullets(sheet_notes(part)))


def sheet_title(part: Record) -> str:
    words = [part["kind"], part["rolling_element"], part["style"]]
    words.append(part["series"] and f"series {part['series']}")
    described = ", ".join(filter(None, words)).replace("_", " ")
    return f"{with_maker(part['maker'], part['unique_name'])}: {described}"


def sheet_figures(part: Record) -> dict[str, list[tuple[str, str]]]:
    shown = part | {"C_100km_N": float(f"{part['C_100km_N']:.4g}")}  # derived, so rounded
    return {
        title: [
            (label, f"{_as_text(shown[key])} {unit}")
            for key, label, unit in entries
            if part[key] is not None
        ]
        for title, entries in _SHEET.items()
    }


def sheet_notes(part: Record) -> list[str]:
    notes = [part["series_notes"], part["filled_in"]]
    if part["accuracy_classes"]:
        notes.insert(0, f"Accuracy classes, lowest first: {', '.join(part['accuracy_classes'])}.")
    if part["built_in"]:
        notes.append("Ratings change between editions: confirm them before ordering.")
    return list(filter(None, notes))


def _as_text(value: str | float) -> str:
    return value if isinstance(value, str) else as_given(value)


def preload_classes(part: Record) -> tuple[Table, list[str]]:
    """Their table, and where its figures are from if not from the part's own document."""
    classes = part["preload_classes"]
    columns = {
        "class": [each["name"] + " (standard)" * each["standard"] for each in classes],
        "level": [each["level"] or UNKNOWN for each in classes],
        "force, N": [as_given(each["preload_N"]) for each in classes],
        "clearance, µm": list(map(_clearance, classes)),
        "stiffness, N/µm": [as_given(each["stiffness_N_per_um"]) for each in classes],
        "lateral": [as_given(each["lateral_stiffness_N_per_um"]) for each in classes],
    }
    known = {head: cells for head, cells in columns.items() if set(cells) - {UNKNOWN}}
    aligned = "".join("<" if head in ("class", "level") else ">" for head in known)
    documents = dict.fromkeys(d for each in classes for d in each["source_documents"])
    sources = [f"Stiffness is from {d}." for d in documents if d != part["source_document"]]
    return Table(list(known), list(zip(*known.values(), strict=True)), aligned), sources


def _clearance(preload_class: Record) -> str:
    ends = [preload_class[f"clearance_{end}_um"] for end in ("min", "max")]
    return UNKNOWN if ends == [None, None] else " to ".join(map(as_given, ends))


def findings_lines(name: str, parts: int, findings: Sequence[Record]) -> list[str]:
    errors = sum(finding["severity"] == "error" for finding in findings)
    counts = f"{counted(errors, 'error')}, {counted(len(findings) - errors, 'warning')}"
    lines = paragraph(f"{name}: {counted(parts, 'part')}, {counts}.")
    for severity in ("error", "warning"):
        chosen = [_placed(finding) for finding in findings if finding["severity"] == severity]
        lines += section(f"{severity.title()}s", bullets(chosen))
    return lines


def _placed(finding: Record) -> str:
    place = ", ".join(f"{key} {finding[key]}" for key in ("row", "column") if finding[key])
    return f"{place}: {finding['message']}" if finding["row"] else finding["message"]


def equivalents_lines(result: Equivalents) -> list[str]:
    title, groups, notes = comparison(result)
    parts = [part for group in groups.values() for part in group]
    head, *rows = table(compared(parts))
    lines = paragraph(title)
    for number, (heading, group) in enumerate(groups.items()):
        own, rows = rows[: len(group)], rows[len(group) :]
        lines += section(heading, own if number else [head, *own])
    return lines + section("Notes", bullets(notes))


def compared(parts: Sequence[Compared]) -> Table:
    header = ("maker", "part", "on", "L", "C100", "C0", "life")
    return Table(header, list(map(_compared_row, parts)), "<<<>>>>", name_column=1)


def comparison(result: Equivalents) -> tuple[str, dict[str, list[Compared]], list[str]]:
    """What was found, the parts under their headings with the original first, and the notes."""
    original, found = result.original, result.equivalents or result.nearest
    track = "rail width" if result.kind == "profile_rail" else "shaft diameter"
    measures = "height and width" if result.kind == "slide_table" else f"height, width and {track}"
    name = with_maker(original.maker, original.unique_name)
    if result.equivalents:
        drop_ins = sum(each.drop_in for each in found)
        title = f"{counted(len(found), 'other part')} with the {measures} of {name}, "
        title += f"of which {drop_ins or 'none'} "
        title += "is a drop-in." if drop_ins < 2 else "are drop-ins."
    else:
        title = f"No other part in the catalog has the {measures} of {name}."
        title += " These are the nearest." * bool(found)
    groups = {f"The original: {_mounting(original, track)}": [original]}
    for each in found:
        differs = "; ".join(each.differs)
        on_rail = " on the same rail" * bool(each.keeps_rail and result.kind == "profile_rail")
        drop_in = f"Drop-ins{on_rail}" + f", but with {differs}" * bool(differs)
        groups.setdefault(drop_in if each.drop_in else f"Differs: {differs}", []).append(each)
    key = (
        "L is the length in mm, and ratings are in kN; C100 is C for 100 km. Life is relative to "
        "the original's, under the same radial load. A bolt pattern is across × along the travel."
    )
    return title, groups, [key, *result.notes]


def _mounting(part: Compared, track: str) -> str:
    bolts = bolt_pattern(part.bolt_across_mm, part.bolt_along_mm, part.bolt_circle_mm)
    words = (
        f"{as_given(part.height_mm)} mm high and {as_given(part.width_mm)} mm wide",
        bolts and f"bolt pattern {bolts} mm",
        part.bolt_thread and f"holes {part.bolt_thread}",
        part.rail_width_mm and f"{track} {as_given(part.rail_width_mm)} mm",
        part.hole_pitch_mm and f"rail hole pitch {as_given(part.hole_pitch_mm)} mm",
        part.rail_bolt and f"rail bolts {part.rail_bolt}",
    )
    return ", ".join(each for each in words if each and isinstance(each, str))


def _compared_row(part: Compared) -> tuple[str, ...]:
    return (
        part.maker or UNKNOWN,
        _beside_maker(part.maker, part.unique_name),
        f"{part.rolling_element}s",
        figure(part.length_mm, 4),
        _kN(part.C_100km_N),
        _kN(part.C0_N),
        f"{figure(part.relative_life)}×",
    )


def _beside_maker(maker: str | None, unique_name: str) -> str:
    return unique_name.removeprefix(f"{maker} ")


def _kN(newtons: float) -> str:
    return figure(newtons / 1000)
