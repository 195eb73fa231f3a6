"""The record of one key, and the kinds of value that several keys share."""

from __future__ import annotations

import math
from typing import Any, Literal, NamedTuple

from selector.files.quantities.unit_table import BASE_UNITS

Kind = Literal[
    "quantity",
    "vector",  # x, y and z
    "span",  # a length, or a range for the search to choose from
    "flag",
    "choice",  # one of the record's choices
    "names",  # one text or several
    "counts",  # one whole number or several, up to the record's `most`
    "text",
    "file",
    "table",
    "other",  # whatever the key's own reader accepts
]
THIRD, HALF, WHOLE = 2, 3, 6  # of the form's width


class Label(NamedTuple):
    """What the form calls a key, and where it puts it."""

    text: str = ""
    help: str = ""
    help_in_cad: str = ""  # in place of `help`, where the axis has CAD coordinates
    first: bool = False  # in sight, where its group keeps the rest under "More"
    width: int = HALF
    group: str = ""  # if not that of its section
    control: str = ""  # if not the usual one for its kind of value
    only_if_given: bool = False  # an older spelling of another key


class Key(NamedTuple):
    """All that is known of one key. The reader, the form, the echo and the sweeps follow it."""

    dimensions: tuple[str, ...] = ()
    least: float = 0.0
    most: float = 1e12
    slip: str = ""  # the likely meaning of too large a value, from {same} and {thousandth}
    bare_most: float | None = None  # above this, only a value with its unit is believed
    words: tuple[str, ...] = ()  # what may stand in place of a quantity
    kind: Kind = "quantity"
    choices: tuple[str, ...] = ()  # where other values are allowed too, these are suggestions
    label: Label = Label()
    field: str = ""  # that it fills in its record of `model.axis`, if not the one of its own name
    default: object = None  # what holds when it is left out, where that is a plain constant
    unit: str | None = None  # what the echo puts after a number, if not its base unit
    # Values as a file gives them, far enough from the usual to show what the key can do. They
    # serve to find a key with no effect, and to hold the sweeps to `select`. See `far_off`.
    tries: tuple[object, ...] = ()
    tested: bool = False  # the answer names it if it has no effect; not for a limit or a filter
    hint: str = ""  # what the answer then adds

    @property
    def vector(self) -> bool:
        return self.kind == "vector"

    @property
    def base_unit(self) -> str:
        """The unit of a bare number."""
        return BASE_UNITS[self.dimensions[0]] if self.dimensions else ""

    @property
    def echoed_unit(self) -> str:
        return self.base_unit if self.unit is None else self.unit

    @property
    def far_off(self) -> tuple[object, ...]:
        """Its `tries`, or else values that follow from its kind and its range."""
        if self.tries or not self.dimensions:
            counts = range(1, int(self.most) + 1) if self.kind == "counts" else ()
            return self.tries or self.choices or tuple(counts)
        middle = math.sqrt(self.least * self.most) if self.least > 0 else 1.0
        usual = self.default if isinstance(self.default, int | float) and self.default else middle
        values = (min(max(usual * times, self.least), self.most) for times in (1 / 3, 3))
        return tuple((value,) * 3 if self.vector else value for value in values)

    def called(self, text: str, help: str, **details: Any) -> Key:
        """A key that holds this kind of value. `details` are fields of `Key` or of `Label`."""
        placing = {name: details.pop(name) for name in Label._fields if name in details}
        return self._replace(label=Label(text, help, **placing), **details)

    def placed(self, **placing: Any) -> Key:
        """A copy of this key with some fields of its `Label` changed."""
        return self._replace(label=self.label._replace(**placing))


OTHER = Key(kind="other")
FLAG = Key(kind="flag", tries=(True, False))
CHOICE = Key(kind="choice")
NAMES = Key(kind="names")
COUNTS = Key(kind="counts", least=1)
TEXT = Key(kind="text")
FILE = Key(kind="file")
TABLE = Key(kind="table")

_IN_MM = "Did you mean {thousandth} mm?"
NUMBER = Key(("number",))
FACTOR = Key(("number",), 0.01, 1, tries=(0.3, 1))
LENGTH = Key(("length",), 0.001, 100_000, _IN_MM, tries=(300, 1500))
OFFSET = Key(("length",), -10_000, 10_000, _IN_MM, tries=(-90, 5000))
POINT = OFFSET._replace(kind="vector", tries=((70, -50, 90), (-3000, 4000, 5000)))
PLACE = POINT._replace(least=-100_000, most=100_000)  # in an assembly
SPAN = Key(("length",), 1, 20_000, _IN_MM, tries=(45, 333))
FORCE = Key(("force", "mass"), -1e8, 1e8, kind="vector", tries=((300, 400, -2000), (0, -900, 900)))
MOMENT = Key(("moment",), -1e8, 1e8, kind="vector", tries=((60, -90, 120),))
SPEED = Key(
    ("speed",),
    1e-9,
    50,
    "Did you mean '{same} mm/s' or '{same} m/min'?",
    bare_most=10,
    tries=(0.1, 2.5),
)
ACCEL = Key(
    ("accel",), 1e-6, 1000, "Did you mean '{same} mm/s²'?", 300, words=("none",), tries=(0.5, 45)
)
RAMP_TIME = Key(("time",), 1e-5, 1e6, tries=(0.01, 0.3))
SAMPLE_TIME = Key(("time",), 1e-7, 1e4, "Did you mean '{same} ms'?", bare_most=0.099)
ANGLE = Key(("angle",), -360, 360, tries=(-25, 70))
RATE = Key(("rate",), 1e-9, 1e5, tries=(0.5, 20))
DEFLECTION = Key(("deflection",), 1e-3, 1e6, tries=(3, 40))
