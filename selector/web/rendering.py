"""The page's templates, beside the report's."""

from __future__ import annotations

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader

from selector.output.report.templates import environment
from selector.web.field_words import linked, unlinked


def rendered(template: str, **values: Any) -> str:
    return _environment().get_template(f"{template}.html.jinja").render(**values)


@cache
def _environment() -> Environment:
    made = environment(PackageLoader("selector.web"))
    made.filters |= {"linked": linked, "unlinked": unlinked}
    return made
