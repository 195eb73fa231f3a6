"""The rows of a CSV or TSV text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain

from selector.errors import InputError
from selector.files import caps

_DELIMITERS = ",;\t|"
_HTML = rb"(?i)\AMIME-Version:|<(?:!doctype html|html|head|body|table|meta|style|div|tr)[\s>]"
_BLOCK_CHARACTERS = 1 << 18
_LONGEST_LINE = 1 << 20


def refuse_markup(data: bytes, name: str) -> None:
    """Many programs export a web page or XML under the name of a workbook, since Excel opens it."""
    start = data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    if re.match(rb"<\?xml|<(?:\w+:)?Workbook\b", start):
        kind = "an XML file"
    elif re.search(_HTML, start) and start.startswith((b"<", b"MIME-Version:")):
        kind = "a web page (HTML)"
    else:
        return
    remedy = "Open it in a spreadsheet program, and save it as .xlsx or CSV."
    raise InputError(name, f"this is {kind}, and not a workbook or a CSV file", remedy)


def delimiters(text: str) -> list[str]:
    """The delimiters worth trying: the one on Excel's `sep=;` line, or those in use."""
    first = text[:8].lstrip('"').lower()
    if first.startswith("sep=") and first[4:5] and first[4] in _DELIMITERS:
        return [first[4]]
    head = text[:_BLOCK_CHARACTERS]
    return sorted((mark for mark in _DELIMITERS if mark in head), key=head.count)[::-1] or [","]


def read_rows(text: str, delimiter: str, name: str, verbatim: bool) -> Iterator[list[str]]:
    """Every row, an empty or commented one too, so that rows count as a spreadsheet shows them."""
    lines = chain.from_iterable(_blocks(text, delimiter, name, verbatim))
    # Strict, or one stray quote would swallow the rows that follow it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        yield from reader
    except csv.Error as error:
        what = (
            f"a cell is over the limit of {csv.field_size_limit():,} characters"
            if "limit" in str(error)
            else "a quoted cell here or above does not end in a quote"
        )
        raise InputError(
            f"{name} line {reader.line_num}",
            what,
            'Close the quotes, and double a quote inside them: "60""".',
        ) from None


def comments(text: str, lines: int) -> Iterator[tuple[int, str]]:
    """The comments among the first lines, which `read_rows` gives as empty rows, by number."""
    head = re.split(r"\r\n?|\n", text[:_BLOCK_CHARACTERS], maxsplit=lines)[:lines]
    return ((number, line) for number, line in enumerate(head, 1) if line.startswith("# "))


def _blocks(text: str, delimiter: str, name: str, verbatim: bool) -> Iterator[io.StringIO]:
    """Whole lines, a block at a time: StringIO takes four bytes a character."""
    start = 0
    while start < len(text):
        end = start + _BLOCK_CHARACTERS
        if end < len(text):
            limit = end + _LONGEST_LINE
            end = text.find("\n", end, limit) + 1 or text.find("\r", end, limit) + 1 or limit
            if end == limit < len(text):
                raise InputError(
                    name,
                    f"a line is over the limit of {_LONGEST_LINE:,} characters",
                    f"A table has one row a line, and up to {caps.TABLE_COLUMNS:,} columns.",
                )
        block, start = text[start:end], end
        if "# " in block and not verbatim:  # a comment need not obey the rules on quotes
            block = re.sub(r"(?m)^# [^\r\n]*", "", block)
        if '" ' in block and not verbatim:  # padding after a closing quote
            block = re.sub(rf'(?m)(?<=[^"{delimiter}])" +(?=[{delimiter}\r]|$)', '"', block)
        yield io.StringIO(block, newline="")
