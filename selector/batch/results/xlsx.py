"""A one-sheet workbook, streamed.

The XML is written directly: openpyxl takes ten times as long, stages the sheet in the system's
temporary folder, and makes a formula of any text that starts with "=".
"""

from __future__ import annotations

import math
import re
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO

import pyarrow as pa

from selector.spreadsheet import visible

_LONGEST_TEXT = 32_767
_ROWS_AT_ONCE = 2_000
_MANY_CELLS = 10_000_000
_TEXT_STYLE, _HEADER_STYLE = 1, 2
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;", "\ufffe": "\ufffd", "\uffff": "\ufffd"}
)
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINK = f"{_SCHEMAS}/officeDocument/2006/relationships"
_LINKS = f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_SHEET = "xl/worksheets/sheet1.xml"
_FIXED_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
        f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/>'
        f'<Override PartName="/{_SHEET}" ContentType="{_TYPE}.worksheet+xml"/></Types>'
    ),
    "_rels/.rels": (
        f'{_LINKS}<Relationship Id="rId1" Type="{_LINK}/officeDocument" '
        'Target="xl/workbook.xml"/></Relationships>'
    ),
    "xl/workbook.xml": (
        f'<workbook {_MAIN} xmlns:r="{_LINK}">'
        '<sheets><sheet name="results" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
    "xl/_rels/workbook.xml.rels": (
        f'{_LINKS}<Relationship Id="rId1" Type="{_LINK}/worksheet" Target="worksheets/sheet1.xml"/>'
        f'<Relationship Id="rId2" Type="{_LINK}/styles" Target="styles.xml"/></Relationships>'
    ),
    # quotePrefix keeps a text from turning into a formula or a number when its cell is edited.
    "xl/styles.xml": (
        f'<styleSheet {_MAIN}><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
        '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
        '<fills count="2"><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills>'
        '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
        '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'
        '</cellStyleXfs><cellXfs count="3">'
        '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
        '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0" quotePrefix="1"/>'
        '<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
        "</styleSheet>"
    ),
}
_SHEET_START = (
    f'{_DECLARATION}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView>'
    '</sheetViews><sheetFormatPr defaultColWidth="15" defaultRowHeight="15"/><sheetData>'
)


def write_workbook(
    header: Sequence[str], tables: Iterable[pa.Table], row_count: int, file: BinaryIO
) -> None:
    letters = [_letters(number) for number in range(len(header))]
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, xml in _FIXED_PARTS.items():
            with archive.open(name, "w") as part:
                part.write((_DECLARATION + xml).encode())
        # Zip64 must be chosen beforehand. A sheet over 2 GB needs it, and old programs refuse it.
        with archive.open(_SHEET, "w", force_zip64=row_count * len(header) > _MANY_CELLS) as sheet:
            titles = [_text(name, _HEADER_STYLE) for name in header]
            sheet.write((_SHEET_START + _row(1, letters, titles)).encode())
            written = 1
            for batch in (b for table in tables for b in table.to_batches(_ROWS_AT_ONCE)):
                rows = enumerate(zip(*map(_cells, batch.columns), strict=True), written + 1)
                sheet.write("".join(_row(n, letters, cells) for n, cells in rows).encode())
                written += len(batch)
            sheet.write(b"</sheetData></worksheet>")


def _row(number: int, letters: Sequence[str], cells: Sequence[str]) -> str:
    pairs = zip(letters, cells, strict=True)
    filled = "".join([f'<c r="{letter}{number}"{cell}</c>' for letter, cell in pairs if cell])
    return f'<row r="{number}">{filled}</row>'


def _cells(column: pa.Array) -> list[str]:
    """Each cell's XML from after its address."""
    values = column.to_pylist()
    known = {value: _cell(value) for value in set(values)}
    return [known[value] for value in values]


def _cell(value: Any) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    if isinstance(value, int | float) and math.isfinite(value):
        return f"><v>{value!r}</v>"
    return _text(str(value), _TEXT_STYLE)


def _text(text: str, style: int) -> str:
    escaped = _LOOKS_ESCAPED.sub("_x005F_", visible(text[:_LONGEST_TEXT]).translate(_ESCAPES))
    return f' s="{style}" t="inlineStr"><is><t xml:space="preserve">{escaped}</t></is>'


def _letters(number: int) -> str:
    earlier, last = divmod(number, 26)
    return (_letters(earlier - 1) if earlier else "") + chr(ord("A") + last)
