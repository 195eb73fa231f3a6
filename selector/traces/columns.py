"""Which columns of a trace hold what, by the names that drives and scopes give them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from selector.errors import InputError, did_you_mean, quoted
from selector.files.quantities.units import known_unit, read_quantity, read_unit
from selector.files.tables.header_rows import split_unit, starts_number
from selector.files.tables.headers import Heading, Match
from selector.files.tables.layout import TableLayout
from selector.model.alerts import Alert

FORCES, MOMENTS = ("Fx", "Fy", "Fz"), ("Mx", "My", "Mz")
LOADS = (*FORCES, *MOMENTS)
DIMENSIONS = {
    "time": "time",
    "position": "length",
    "speed": "speed",
    "acceleration": "accel",
    "angle": "angle",
    **dict.fromkeys(FORCES, "force"),
    **dict.fromkeys(MOMENTS, "moment"),
}
LEFT_OUT = "none"  # in motion.columns
_ALIASES = {
    "time": ("t", "%time"),
    "position": ("pos", "x", "travel"),
    "speed": ("velocity",),
    "acceleration": ("accel",),
    "Mx": ("roll",),
    "My": ("pitch",),
    "Mz": ("yaw",),
}
_WORDS = {
    "time": "t|time|timestamp|datetime|elapsed(?:time)?|zeit|zeitstempel|temps|時間|时间",
    "position": "pos|posn|position|positions|lage|weg|hub|lift|displacement|位置",
    "speed": "v|vel|velo|velocity|speed|geschw|geschwindigkeit|vitesse|速度",
    "acceleration": "a|acc|accel|acceleration|beschleunigung|加速度",
    "angle": "(?:cam|master)?angle|(?:kurven|leit)?winkel",
}
_ACTUAL = "f?act|actual|fb|fbk|feedback|ist|meas|measured|enc|encoder|rbv|readback"
_COMMANDED = "f?set|setpoint|cmd|command|commanded|soll|ref|reference|demand"
_AXIS = r"(?:axis|achse)?[xyz\d]?"
# Of several columns for one quantity, the one of the lowest rank is read.
_NAMED, _PLAIN, _MEASURED, _ASKED_FOR = "named", "", "actual", "commanded"
_RANKS = (_NAMED, _PLAIN, _MEASURED, _ASKED_FOR)
_MOST_LISTED = 30


class Channel(NamedTuple):
    """A column that is read."""

    header: str
    clock: str | None  # the heading of its time column
    scale: float | None  # the unit that motion.columns gives it, in base units


def _heading(role: str, rank: str) -> Heading:
    aliases = _ALIASES.get(role, ()) if rank == _PLAIN else ()
    return Heading(f"{role} {rank}".strip(), (DIMENSIONS[role],), aliases)


def by_usual_name(name: str) -> Heading | None:
    """'Axes.Axis 1.ActPos', 'joint.0.pos-fb' and 'X Istposition' are all positions."""
    # ROS ends a name in the field that holds its value, and an EPICS motor's position is RBV.
    name = re.sub(r"\.RBV$", ".ActPos", re.sub(r"[./:](?:data|value)$|:(?=RBV$)", "", name))
    word = re.sub(r"[\W_]+", "", re.split(r"[.:/\\](?=\D)", name)[-1].casefold())
    for role, words in _WORDS.items():
        kind = f"({_ACTUAL}|{_COMMANDED})?"
        if found := re.fullmatch(f"{_AXIS}{kind}(?:{words}){kind}(?:value|wert)?{_AXIS}", word):
            is_commanded = re.fullmatch(_COMMANDED, found[1] or found[2] or "")
            return _heading(role, _ASKED_FOR if is_commanded else _MEASURED)
    return None


class Channels:
    """Picks one column for each quantity. `named` is the table motion.columns."""

    def __init__(self, named: Mapping[str, str]) -> None:
        self._named = named
        self.found: dict[str, Channel] = {}  # by quantity, and further time columns by heading
        self.headers: list[str] = []
        self.doubts: list[Alert] = []

    @property
    def headings(self) -> list[Heading]:
        own = (
            _heading(role, _NAMED)._replace(aliases=(text, _name_and_unit(text)[0]))
            for role, text in self._named.items()
            if text != LEFT_OUT
        )
        return [*(_heading(role, _PLAIN) for role in DIMENSIONS), *own]

    def pick(self, layout: TableLayout, name: str) -> TableLayout:
        self.headers = [header for header in layout.headers if header]
        where = f"{name} row {layout.header_row}"
        picked = {
            role: self._place_of(text, layout, f"motion.columns.{role}")
            for role, text in self._named.items()
            if text != LEFT_OUT
        }
        offered: dict[str, list[tuple[int, int]]] = {}
        for at, (heading, unit) in layout.matches.items():
            role, _, rank = heading.name.partition(" ")
            if role == "position" and known_unit(unit, ("time",)):  # a plot's "X (ms)"
                role = "time"
            if role not in self._named and rank != _NAMED and at not in picked.values():
                offered.setdefault(role, []).append((_RANKS.index(rank), at))
        clocks = offered.pop("time", [])
        for role, columns in offered.items():
            best = [at for rank, at in columns if rank == min(columns)[0]]
            is_needed = role in (*LOADS, "position") or (
                role == "speed" and "position" not in {*offered, *picked}
            )
            if len(best) > 1 and is_needed:
                both = " and ".join(quoted(layout.headers[at]) for at in best[:2])
                what = f"the columns {both} could both be the {role}"
                raise InputError(where, what, _how_to_name(role, layout.headers[best[0]]))
            unit = layout.matches[best[0]].unit
            if is_needed and role not in LOADS:
                _refuse_other_unit(role, layout.headers[best[0]], unit, where)
            if is_needed or (
                len(best) == 1 and (not unit or known_unit(unit, (DIMENSIONS[role],)))
            ):
                picked[role] = best[0]
        if layout.headers and not picked.keys() & {"position", "speed"}:
            raise self.lacking(where, "position", "no column is known as a position or a speed")
        if "position" in picked and "position" not in self._named:
            self._doubt_axis(layout.headers[picked["position"]])
        if clocks or "time" in picked:
            picked.pop("angle", None)
        return layout._replace(matches=self._matches(layout, picked, clocks))

    def _doubt_axis(self, header: str) -> None:
        """A log of X, Y and Z does not say which of them is this axis."""
        letters = {_name_and_unit(each)[0].casefold(): each for each in self.headers}
        if header == letters.get("x") and (other := letters.get("y") or letters.get("z")):
            self.doubts.append(
                Alert(
                    f"The column {quoted(header)} is read as the position. If this axis is "
                    f'another, name its column: --set motion.columns.position="{other}".'
                )
            )

    def lacking(self, where: str, role: str, what: str, otherwise: str = "") -> InputError:
        listed = ", ".join(map(quoted, self.headers[:_MOST_LISTED]))
        more = " and more" * (len(self.headers) > _MOST_LISTED)
        remedy = f"The columns are {listed}{more}. {_how_to_name(role)}{otherwise}"
        return InputError(where, what, remedy)

    def _place_of(self, text: str, layout: TableLayout, where: str) -> int:
        for wanted in (text, _name_and_unit(text)[0]):
            for label in (str, lambda header: _name_and_unit(header)[0]):
                labels = [label(header).casefold() for header in layout.headers]
                if wanted.casefold() in labels:
                    return labels.index(wanted.casefold())
        near = did_you_mean(_name_and_unit(text)[0], self.headers[:_MOST_LISTED])
        raise InputError(where, f"the trace has no column {quoted(text)}", near)

    def _matches(
        self, layout: TableLayout, picked: dict[str, int], clocks: list[tuple[int, int]]
    ) -> dict[int, Match]:
        matches = {}
        for role, at in picked.items():
            own = _clock_of(at, clocks, layout.headers)
            clock = "time" if "time" in picked else None if own is None else f"time {own}"
            if own is not None and clock is not None:
                matches[own] = Match(Heading(clock, ("time",)), layout.matches[own].unit)
                self.found[clock] = Channel(layout.headers[own], None, None)
            scale = None
            if role in self._named:
                unit = _name_and_unit(self._named[role])[1] or _name_and_unit(layout.headers[at])[1]
                scale = _size_of(unit, role) if unit else None
            unit = layout.matches[at].unit if at in layout.matches and scale is None else ""
            matches[at] = Match(Heading(role, ("number" if scale else DIMENSIONS[role],)), unit)
            self.found[role] = Channel(" ".join(layout.headers[at].split()), clock, scale)
        return dict(sorted(matches.items()))


def _clock_of(at: int, clocks: list[tuple[int, int]], headers: list[str]) -> int | None:
    """Where channels have their own time columns, alike or numbered, each stands to their left."""
    if not clocks:
        return None
    best, first = min(clocks)
    own = [
        place
        for rank, place in clocks
        if place < at and (rank == best or _name_and_unit(headers[place])[0][-1:].isdecimal())
    ]
    return max(own, default=first)


def _refuse_other_unit(role: str, header: str, unit: str, where: str) -> None:
    """A drive logs counts, degrees or rpm, and only the user knows how far one of them is."""
    if unit and not known_unit(unit, (DIMENSIONS[role],)):
        name = _name_and_unit(header)[0]
        example = "0.005 mm" if role == "position" else "10 mm/min"
        raise InputError(
            f"{where}, column {header}",
            f"{quoted(unit)} is not a unit of {DIMENSIONS[role]}",
            f"Say how much one of them is on the axis, like this: --set motion.columns.{role}="
            f'"{name} ({example})". That key also names another column.',
        )


def _name_and_unit(text: str) -> tuple[str, str]:
    return split_unit(text) if text.rstrip().endswith((")", "]")) else (text, "")


def _size_of(unit: str, role: str) -> float:
    """Of a unit, or of one count, as in 'Enc (0.005 mm)'."""
    where, dimensions = f"motion.columns.{role}", (DIMENSIONS[role],)
    if not starts_number(unit):
        return read_unit(unit, dimensions, where).size
    size = read_quantity(unit, dimensions, where).value
    if not 0 < abs(size) < 1e9:
        raise InputError(where, f"a count cannot be {quoted(unit)}", "Write it like (0.005 mm).")
    return size


def _how_to_name(role: str, header: str = "") -> str:
    example = header or {"time": "NAME (ms)"}.get(role, "NAME (mm)")
    return (
        f'Name the one to read: --set motion.columns.{role}="{example}", or under [motion], '
        f'columns = {{ {role} = "{example}" }}.'
    )
