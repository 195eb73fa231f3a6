"""Telling the kinds of workbook apart, and choosing among their sheets."""

from __future__ import annotations

import io
import zipfile

from selector.errors import InputError, did_you_mean, quoted
from selector.files import caps
from selector.files.tables.workbooks.ods import Ods
from selector.files.tables.workbooks.sheet import Workbook, refusing_damage, too_large
from selector.files.tables.workbooks.xlsx import Xlsx


def open_workbook(data: bytes, name: str) -> Workbook:
    if not data.startswith(b"PK"):
        from selector.files.tables.workbooks.xls import Xls  # loads xlrd

        return Xls(data, name)
    with refusing_damage(name, "ODS" if b"opendocument" in data[:200] else "XLSX"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        # zipfile never unpacks more than the stated size, and fails on an untrue one.
        if sum(item.file_size for item in archive.infolist()) > caps.WORKBOOK_BYTES:
            raise too_large(name, f"{caps.WORKBOOK_BYTES:,} bytes unpacked")
        if archive.testzip():
            raise zipfile.BadZipFile
        return (
            Ods(archive, name) if "content.xml" in archive.namelist() else Xlsx(data, archive, name)
        )


def sheet_titles(workbook: Workbook, wanted: str | None, name: str) -> list[str]:
    """The sheet of that name, or else those that are on show."""
    if wanted is None:
        return [title for title, is_shown in workbook.titles.items() if is_shown]
    for title in workbook.titles:
        if title.strip().casefold() == wanted.strip().casefold():
            return [title]
    what = f"there is no sheet {quoted(wanted)}"
    raise InputError(name, what, did_you_mean(wanted, workbook.titles))
