"""The templates and styles that the report and the page in the browser share."""

from __future__ import annotations

from importlib.resources import files

from jinja2 import BaseLoader, ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from selector.output.text import printable

_PACKAGE = "selector.output.report"


def environment(*more_templates: BaseLoader) -> Environment:
    """All text is escaped, and its control characters are spelt out."""
    made = Environment(
        loader=ChoiceLoader([*more_templates, PackageLoader(_PACKAGE, ".")]),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    made.filters["kind"] = lambda item: type(item).__name__
    return made


def style_sheet(*names: str) -> str:
    return "\n".join(files(_PACKAGE).joinpath(name).read_text(encoding="utf-8") for name in names)


def _visible(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
