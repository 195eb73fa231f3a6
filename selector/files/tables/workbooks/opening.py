"""Telling the kinds of workbook apart."""

from __future__ import annotations

import io
import zipfile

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
