"""The columns of a catalog file, and the other names that they go by."""

from __future__ import annotations

from selector.files.tables.headers import Heading


def heading(name: str, dimension: str = "", aliases: str = "") -> Heading:
    """A column of text, or of one dimension; its aliases are parted by commas."""
    others = tuple(alias.strip() for alias in aliases.split(",") if alias)
    return Heading(name, (dimension,) if dimension else (), others)


def _moment(axis: str, symbols: str) -> Heading:
    words = f"{axis} moment, {axis}ing moment, static {axis} moment, {axis} moment rating"
    return heading(f"{axis}_Nm", "moment", f"{axis}, {words}, {symbols}")


PART = heading(
    "part",
    aliases="model, model no, model no., model number, part no, part no., part number, "
    "part name, part #, p/n, designation",
)
HEADINGS = (
    heading("maker", aliases="manufacturer, brand, make, mfr"),
    heading("series", aliases="family"),
    PART,
    heading("kind", aliases="type, guide type"),
    heading("rolling_element", aliases="rolling elements, element"),
    heading("style"),
    heading("size", "length", "nominal size, shaft diameter"),
    heading("usual_size", "length"),
    heading("sister_C_N", "force", "sister C"),
    heading(
        "C_N",
        "force",
        "C, Cdyn, dynamic, dynamic load, dynamic rating, dynamic load rating, dynamic capacity, "
        "dynamic load rating C, basic dynamic load rating, basic dynamic load rating C",
    ),
    heading(
        "C0_N",
        "force",
        "C0, Co, Cstat, static, static load, static rating, static load rating, static capacity, "
        "static load rating C0, static load rating Co, basic static load rating, "
        "basic static load rating C0, basic static load rating Co",
    ),
    heading("rating_km", "distance", "basis, rating basis, rating distance, rated distance"),
    # The symbols are HIWIN's and NB's, then THK's, then IKO's.
    _moment("roll", "MR, M0R, MC, T0"),
    _moment("pitch", "MP, M0P, MA, TX"),
    _moment("yaw", "MY, M0Y, MB, TY"),
    heading("pitch2_Nm", "moment", "pitch2, MP2, MA2"),
    heading("yaw2_Nm", "moment", "yaw2, MY2, MB2"),
    heading("torque_dynamic_Nm", "moment", "torque dynamic, dynamic torque rating, CT"),
    heading("torque_static_Nm", "moment", "torque static, static torque rating, C0T, CoT"),
    heading("E_roll", "per_length", "Er"),
    heading("E_pitch", "per_length", "Ep"),
    heading("E_yaw", "per_length", "Ey"),
    heading("E_pitch2", "per_length", "Ep2"),
    heading("E_yaw2", "per_length", "Ey2"),
    heading("minor_share", "share"),
    heading("lift_factor", "number"),
    heading("lateral_factor", "number"),
    heading("static_lift_factor", "number"),
    heading("static_lateral_factor", "number"),
    heading("height_mm", "length", "height, H, assembly height"),
    heading("width_mm", "length", "width, W, block width"),
    heading("length_mm", "length", "length, L, block length"),
    heading("body_length_mm", "length", "body length"),
    heading(
        "block_mass_kg",
        "mass",
        "block mass, block weight, mass, weight",
    ),
    heading("rail_width_mm", "length", "rail width, WR"),
    heading("rail_height_mm", "length", "rail height"),
    heading("hole_pitch_mm", "length", "hole pitch"),
    heading("end_distance_mm", "length", "end distance"),
    heading("min_end_distance_mm", "length", "min end distance"),
    heading("max_rail_length_mm", "length", "max rail length"),
    heading("max_jointed_length_mm", "length", "max jointed length"),
    heading("rail_kg_per_m", "linear_density", "rail mass, rail weight"),
    heading("bolt_across_mm", "length", "bolt across, bolt pitch across"),
    heading("bolt_along_mm", "length", "bolt along, bolt pitch along"),
    heading("bolt_circle_mm", "length", "bolt circle, PCD"),
    heading("bolt_thread", aliases="thread, block bolt"),
    heading("rail_bolt", aliases="rail screw"),
    heading("shaft_I_mm4", "second_moment", "shaft I, second moment of area"),
    heading("shaft_Z_mm3", "section_modulus", "shaft Z, section modulus"),
    heading("shaft_Ip_mm4", "second_moment", "shaft Ip, polar moment of area"),
    heading("shaft_Zp_mm3", "section_modulus", "shaft Zp, polar section modulus"),
    heading("ball_rows", "number", "ball circuits"),
    heading("max_stroke_mm", "length", "max stroke"),
    heading("temp_min_C", "temperature", "temp min, min temperature"),
    heading("temp_max_C", "temperature", "temp max, max temperature"),
    heading("max_speed_m_s", "speed", "max speed"),
    heading("max_accel_m_s2", "accel", "max accel, max acceleration"),
    heading("friction", "number", "friction coefficient"),
    heading("stiffness_N_per_um", "stiffness", "stiffness, rigidity"),
    heading("lateral_stiffness_N_per_um", "stiffness", "lateral stiffness, lateral rigidity"),
    heading("preload_N", "force", "preload force"),
    heading("seal_drag_N", "force", "seal drag, seal resistance"),
    heading("last_listed", "number"),
    heading("source"),
    heading("caveat"),
)
# Read only if no other column gives the figure, so that a file with both stays readable.
SECOND_CHOICES = (
    heading("rating_km", "distance", "load rating distance, dynamic load rating distance"),
    heading("width_mm", "length", "carriage width"),
    heading("length_mm", "length", "carriage length"),
    heading("block_mass_kg", "mass", "carriage mass, carriage weight"),
)
