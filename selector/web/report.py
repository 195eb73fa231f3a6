"""The report that the page gives out, and its file's name."""

from __future__ import annotations

import re

from selector.explain.results import Selection, Worksheet
from selector.web.field_words import unlinked

_LONGEST_NAME = 40  # of the axis, and of the part


def report_file(result: Selection | Worksheet, file_name: str) -> dict[str, str]:
    """`file_name` is the axis file's, which stands in if the axis has no name."""
    from selector.output.report.page import report_html  # which loads matplotlib

    design = result.best if isinstance(result, Selection) else result.design
    axis = _safe(result.internal.axis.name) or _safe(file_name.removesuffix(".toml"))
    words = [axis, _safe(design.unique_name) if design else "", "report.html"]
    content = report_html(result, result.alerts, unlinked)
    return {"name": "-".join(filter(None, words)), "content": content}


def _safe(text: str) -> str:
    """Letters and digits, which any file system takes."""
    return re.sub(r"\W+", "-", text)[:_LONGEST_NAME].strip("-")
