"""The page's templates, beside the report's."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader
from markupsafe import Markup, escape

from selector.axis_file.settings import SHORT_NAMES
from selector.files.schema import READING
from selector.output.report.templates import environment
from selector.output.text import printable
from selector.web.draft import name_of
from selector.web.fields import field_named

# --set layout.rails=, --rails, layout.rails or rail_span. Within quotes it is the user's own text.
_FLAG_OR_KEY = re.compile(
    r"(?<![\w'.-])(?:--set (?P<set>[a-z]+\.[a-z_]+)(?:\.(?P<inner>\w+))?="
    r"|(?:(?:--set )?(?P<key>[a-z]+[._][a-z_]+)|--(?P<flag>[a-z-]+))(?![\w'=-]|\.\w))"
)
# After a flag, how to say the same in a file. Here there is one field for both.
_IN_A_FILE = re.compile(r" \(in a file, [a-z_ ]+\)|, or [a-z_]+ under \[[a-z]+\]")
_LINK = Markup('<a href="#form" data-goto="{}">{}</a>')


def rendered(template: str, **values: Any) -> str:
    return _environment().get_template(f"{template}.html.jinja").render(**values)


def linked(sentence: str, beside: str = "") -> Markup:
    """A flag or a key that the sentence names becomes a link to its field.

    `beside` is the field that the sentence is about, whose own entry is looked in first.
    """
    sentence, pieces, done = _IN_A_FILE.sub("", printable(sentence)), [], 0
    own, _, entry = beside.rpartition(".")[0].partition(".")
    for found in _FLAG_OR_KEY.finditer(sentence):
        name = found["set"] or found["key"] or found["flag"].replace("-", "_")
        dotted = f"{own}.{name}" if field_named(own, name) else SHORT_NAMES.get(name, name)
        section, _, key = dotted.rpartition(".")
        field = field_named(section, key)
        if label := field.label if field else READING.get(name):
            place = (section, int(entry or 0) if section == own else 0, key)
            pieces += [escape(sentence[done : found.start()])]
            pieces += [_LINK.format(name_of(place), label.text)]
            if found["set"]:
                pieces += [escape(f" as {found['inner']} = " if found["inner"] else " as ")]
            done = found.end()
    return Markup().join([*pieces, sentence[done:]])


@cache
def _environment() -> Environment:
    made = environment(PackageLoader("selector.web"))
    made.filters["linked"] = linked
    return made
