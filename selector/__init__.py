"""Find the smallest linear guide that meets a life, across makers' catalogs.

Only the names in `__all__` are public. Each is imported when it is first used, so that a plain
query never waits for pandas, SciPy or PuLP.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from selector.version import __version__

if TYPE_CHECKING:
    from selector import formulas
    from selector.api import check, equivalents, select, select_machine
    from selector.axis_file.machine import load_machine
    from selector.axis_file.reader import load_axis
    from selector.batch.api import diff, study, sweep
    from selector.catalog.load import load_catalog
    from selector.errors import InputError

__all__ = [
    "InputError",
    "__version__",
    "check",
    "diff",
    "equivalents",
    "formulas",
    "load_axis",
    "load_catalog",
    "load_machine",
    "select",
    "select_machine",
    "study",
    "sweep",
]

_HOMES = {
    "api": ("check", "equivalents", "select", "select_machine"),
    "batch.api": ("diff", "study", "sweep"),
    "errors": ("InputError",),
    "axis_file.reader": ("load_axis",),
    "catalog.load": ("load_catalog",),
    "axis_file.machine": ("load_machine",),
}


def __getattr__(name: str) -> object:
    if name == "formulas":
        return import_module("selector.formulas")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"selector.{home}"), name)
    raise AttributeError(f"module 'selector' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
