"""An axis as a file that `select` and `check` read."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from typing import Any

from selector.axis_file.writer import axis_document
from selector.model.axis import Axis
from selector.output.text import WIDTH, paragraph


def axis_toml(axis: Axis, comments: Iterable[str]) -> list[str]:
    document = axis_document(axis)
    lines = [line for comment in comments for line in paragraph(comment, "# ", "# ")]
    lines += _keys({key: v for key, v in document.items() if not isinstance(v, dict | list)})
    for key, value in document.items():
        if isinstance(value, dict):
            lines += ["", f"[{key}]", *_keys(value)]
        elif isinstance(value, list):
            for entry in value:
                lines += ["", f"[[{key}]]", *_keys(entry)]
    return lines


def _keys(table: dict[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        line = f"{key} = {_value(value)}"
        if len(line) > WIDTH and isinstance(value, list):
            yield from (f"{key} = [", *(f"    {_value(item)}," for item in value), "]")
        else:
            yield line


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_keys(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, str):
        escaped = json.dumps(value, ensure_ascii=False)
        return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in escaped)
    return f"{value:.12g}" if isinstance(value, float) else json.dumps(value)
