"""The page's templates, beside the report's."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader
from markupsafe import Markup, escape

from selector.files.axis.settings import SHORT_NAMES
from selector.output.report.templates import environment
from selector.output.text import printable
from selector.web.draft import name_of
from selector.web.fields import field_named

# Within quotes it would be the user's own text.
_FLAG_OR_KEY = re.compile(
    r"(?<![\w'.-])(?:--set (?P<set>[a-z]+\.[a-z_]+)(?:\.(?P<inner>\w+))?="
    r"|(?:--(?P<flag>[a-z-]+)|(?P<key>[a-z]+\.[a-z_]+))(?![\w'=-]|\.\w))"
)


def rendered(template: str, **values: Any) -> str:
    return _environment().get_template(f"{template}.html.jinja").render(**values)


def linked(sentence: str) -> Markup:
    """A flag or a key that the sentence names becomes a link to its field."""
    sentence, pieces, done = printable(sentence), [], 0
    for found in _FLAG_OR_KEY.finditer(sentence):
        name = found["set"] or found["key"] or found["flag"].replace("-", "_")
        section, _, key = SHORT_NAMES.get(name, name).rpartition(".")
        if field := field_named(section, key):
            link = Markup('<button type="button" class="link" data-goto="{}">{}</button>')
            pieces += [escape(sentence[done : found.start()])]
            pieces += [link.format(name_of((section, 0, key)), field.label.text)]
            if found["set"]:
                pieces += [escape(f" as {found['inner']} = " if found["inner"] else " as ")]
            done = found.end()
    return Markup().join([*pieces, sentence[done:]])


@cache
def _environment() -> Environment:
    made = environment(PackageLoader("selector.web"))
    made.filters["linked"] = linked
    return made
