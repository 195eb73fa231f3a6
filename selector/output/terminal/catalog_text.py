"""The `catalog` commands' results, as lines for a terminal."""

from __future__ import annotations

from collections.abc import Sequence

from selector.figures import UNKNOWN, as_given, counted, figure
from selector.output.catalog_records import Record
from selector.output.text import bullets, labelled, paragraph, section, table
from selector.search.equivalents import Compared, Equivalents

# Each section of a part's sheet: key, label and unit.
_SHEET = {
    "Ratings": (
        ("C_N", "dynamic, C", "N"),
        ("rating_km", "C is stated for", "km"),
        ("C_100km_N", "C for 100 km", "N"),
        ("C0_N", "static, C0", "N"),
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
        ("height_mm", "height", "mm"),
        ("width_mm", "width", "mm"),
        ("length_mm", "length", "mm"),
        ("body_length_mm", "body length", "mm"),
        ("block_mass_kg", "mass", "kg"),
        ("ball_rows", "rows of balls", ""),
        ("stiffness_N_per_um", "stiffness", "N/µm"),
        ("preload_N", "preload", "N"),
    ),
    "Rail or shaft": (
        ("rail_width_mm", "width", "mm"),
        ("rail_height_mm", "height", "mm"),
        ("hole_pitch_mm", "hole pitch", "mm"),
        ("end_distance_mm", "end distance", "mm"),
        ("max_rail_length_mm", "longest piece", "mm"),
        ("rail_kg_per_m", "mass", "kg/m"),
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
        ("relubricate_months", "and within", "months"),
    ),
}


def list_lines(parts: Sequence[Record]) -> list[str]:
    if not parts:
        return ["No part matches. Loosen a filter."]
    header = ("maker", "part", "kind", "H", "W", "L", "C", "km", "C100", "C0")
    rows = [
        (
            part["maker"] or UNKNOWN,
            part["part"] + "*" * bool(part["caveat"]),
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
        f"{counted(len(parts), 'part')}. Height, width and length are in mm and ratings in kN. "
        "C is as printed, for the distance beside it; C100 is for 100 km, to compare makers by."
    )
    caveats = dict.fromkeys(part["caveat"] for part in parts if part["caveat"])
    footnotes = [line for caveat in caveats for line in paragraph(caveat, "* ")]
    return [*table(header, rows, "<<<>>>>>>>"), "", *paragraph(key), *footnotes]


def sheet_lines(part: Record) -> list[str]:
    words = [part["kind"], part["rolling_element"], part["style"]]
    words.append(part["series"] and f"series {part['series']}")
    described = ", ".join(filter(None, words)).replace("_", " ")
    lines = paragraph(f"{_name(part['maker'], part['part'])}: {described}")
    lines += paragraph(part["source_document"], "Source: ")
    lines += paragraph(part["caveat"] or "", "Caveat: ")
    shown = part | {"C_100km_N": float(f"{part['C_100km_N']:.4g}")}  # derived, so rounded
    for title, entries in _SHEET.items():
        known = [entry for entry in entries if part[entry[0]] is not None]
        pairs = [(label, f"{as_given(shown[key])} {unit}") for key, label, unit in known]
        lines += section(title, labelled(pairs))
    lines += section("Preload classes", _class_lines(part))
    notes = [part["series_notes"], part["filled_in"]]
    if part["accuracy_classes"]:
        notes.insert(0, f"Accuracy classes, lowest first: {', '.join(part['accuracy_classes'])}.")
    if part["built_in"]:
        notes.append("Ratings change between editions: confirm them before ordering.")
    return lines + section("Notes", bullets(filter(None, notes)))


def _class_lines(part: Record) -> list[str]:
    classes = part["preload_classes"]
    rows = [
        (
            each["name"] + " (standard)" * each["standard"],
            as_given(each["preload_N"]),
            as_given(each["stiffness_N_per_um"]),
        )
        for each in classes
    ]
    lines = table(("class", "force, N", "stiffness, N/µm"), rows, "<>>")
    for document in dict.fromkeys(d for each in classes for d in each["source_documents"]):
        if document != part["source_document"]:
            lines += paragraph(f"Stiffness is from {document}.", "  ")
    return lines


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
    original = result.original
    track = "rail" if result.kind == "profile_rail" else "shaft"
    measures = "height and width"
    if result.kind != "slide_table":
        measures = f"height, width and {'rail width' if track == 'rail' else 'shaft diameter'}"
    name = _name(original.maker, original.part)
    if result.equivalents:
        title = f"{counted(len(result.equivalents), 'part')} by other makers with the {measures}"
        title += f" of {name}:"
    else:
        title = f"No other maker's part in the catalog has the {measures} of {name}."
        title += " These are the nearest:" * bool(result.nearest)
    header = ("maker", "part", "on", "H", "W", track, "L", "C100", "C0", "life")
    rows = [_compared_row(each) for each in (original, *result.equivalents, *result.nearest)]
    key = (
        "The first row is the original. Sizes are in mm and ratings in kN; C100 is C for 100 km. "
        "Life is relative to the original's, under the same radial load."
    )
    lines = [*paragraph(title), "", *table(header, rows, "<<<>>>>>>>")]
    return lines + section("Notes", bullets([key, *result.notes]))


def _compared_row(part: Compared) -> tuple[str, ...]:
    sizes = (part.height_mm, part.width_mm, part.rail_width_mm, part.length_mm)
    return (
        part.maker or UNKNOWN,
        part.part,
        f"{part.rolling_element}s",
        *(figure(size, 4) for size in sizes),
        _kN(part.C_100km_N),
        _kN(part.C0_N),
        f"{figure(part.relative_life)}×",
    )


def _name(maker: str | None, part: str) -> str:
    return f"{maker} {part}" if maker else part


def _kN(newtons: float) -> str:
    return figure(newtons / 1000)
