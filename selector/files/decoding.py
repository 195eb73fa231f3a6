"""A file's bytes and text, whatever saved it."""

from __future__ import annotations

import codecs
import os
import re

from selector.errors import InputError, quoted
from selector.files import FilePath
from selector.files.confinement import handed_in
from selector.files.overwriting import declare_input

_BLOCK_BYTES = 1 << 22
_SAMPLE = 1 << 16
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1252": "Windows-1252",
    "cp932": "Shift-JIS",
    "gbk": "GBK",
    "cp1251": "Windows-1251",
}
# Never guessed, as their text passes for one of those; but offered when none fits.
_OTHER_PAGES = ("cp1250", "cp1253", "cp1254", "cp949", "big5")
# What Windows saves under these names is wider than the standard.
_WIDER = {"shift_jis": "cp932", "gb2312": "gbk"}
_WESTERN = frozenset(
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜßàáâãäåæçèéêëìíîïñòóôõöøùúûüœ°ºµ²³·×±¼½¾€£¥§©®™–—‘’“”„«»…•\xa0"
)


def read_text(path: FilePath, encoding: str | None, max_bytes: int) -> tuple[str, list[str]]:
    """A file's text, and notes on what was guessed."""
    return decode(read_bytes(path, max_bytes), encoding, os.fspath(path))


def read_bytes(path: FilePath, max_bytes: int) -> bytes:
    where = os.fspath(path)
    if (content := handed_in(path)) is not None:
        _check_size(len(content), max_bytes, where)
        return content
    if os.path.isdir(path):
        raise InputError(where, "this is a folder", "Name a file.")
    declare_input(path)
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            blocks: list[bytes] = []
            read = 0
            # A pipe or a device states no size, so it is read in blocks up to the limit.
            while max(size, read) <= max_bytes and (
                block := file.read(size + 1 if size else _BLOCK_BYTES)
            ):
                blocks.append(block)
                read += len(block)
                if (
                    not size
                    and b"\0" * 1024 in block
                    and not blocks[0].startswith((b"PK", b"\xd0\xcf"))
                ):
                    raise _not_text(where)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        if re.search(r"[\b\t\n\f\r]", where):  # "C:\temp\new.csv" in TOML or JSON
            remedy = (
                "A backslash in double quotes starts an escape. Write the path with /, or put "
                "it in single quotes."
            )
            raise InputError(ascii(where)[1:-1], "no such file", remedy) from None
        if isinstance(error, FileNotFoundError):
            raise InputError(where, "no such file", "Check the name and the folder.") from None
        reason = getattr(error, "strerror", None) or error
        raise InputError(where, f"cannot be read ({reason})", "Check the path.") from None
    _check_size(max(size, read), max_bytes, where)
    return b"".join(blocks)


def _check_size(size: int, max_bytes: int, where: str) -> None:
    if size > max_bytes:
        raise InputError(where, f"the file is over the limit of {max_bytes:,} bytes", "Split it.")


def decode(data: bytes, encoding: str | None, where: str) -> tuple[str, list[str]]:
    """The text of a file's bytes. A byte-order mark outranks `encoding`."""
    notes = []
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if stated := marked or encoding:
        text = _decode_as(data, stated, where)
    elif wide := _unmarked_utf16(data):
        text = _decode_as(data, wide, where)
        notes.append(f"{where} was read as UTF-16.")
    else:
        _refuse_binary(data[:_SAMPLE].decode("latin-1"), where)
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            page = _guess_code_page(data, error.start, where)
            text = _decode_as(data, page, where)
            notes.append(f"{where} was read as {_CODE_PAGES[page]}; if it is not, give --encoding.")
    _refuse_binary(text, where)
    # DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").removesuffix("\x1a"), notes


def _decode_as(data: bytes, encoding: str, where: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        return data.decode(_WIDER.get(name, name))
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{where} line {line}",
            f"this is not {encoding} text",
            "Save the file as UTF-8, or give the right --encoding.",
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            "--encoding",
            f"unknown encoding {quoted(encoding)}",
            "Use utf-8, utf-16, windows-1252, windows-1251, shift-jis or gbk.",
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and delimiters leave a zero in every other byte."""
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(len(sample) // 8, 4 * min(even, odd)):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _refuse_binary(text: str, where: str) -> None:
    if "\0" in text or text.startswith("%PDF-"):
        raise _not_text(where)


def _not_text(where: str) -> InputError:
    return InputError(where, "this is not a text file", "Save it as UTF-8 text.")


def _guess_code_page(data: bytes, first_fault: int, where: str) -> str:
    """The one code page in which the text looks like a language."""
    start = data.rfind(b"\n", 0, first_fault) + 1
    end = data.find(b"\n", start + _SAMPLE)
    sample = data[start : end if end >= 0 else None]
    readings = {}
    line = data.count(b"\n", 0, first_fault) + 1
    # UTF-8 with a stray byte would pass as a code page, with every true accent garbled.
    as_utf8 = data[: start + _SAMPLE].decode(errors="replace")
    faults = as_utf8.count("\ufffd")
    sound = re.sub("[\x00-\x7f\ufffd]", "", as_utf8)
    # A few words of GBK can pass for UTF-8 by chance, but not for Western letters or signs.
    if len(sound) >= (2 if set(sound) <= _WESTERN else 8) * faults > 0:
        what = "the file is UTF-8 but for a stray byte here"
        raise InputError(f"{where} line {line}", what, "Retype the line, or give --encoding.")
    for page in _CODE_PAGES:
        try:
            readings[page] = sample.decode(page)[: 2 * _SAMPLE]
        except UnicodeDecodeError:
            continue
    likely = [page for page, text in readings.items() if _looks_right(text, page)]
    # Any bytes at all decode as Cyrillic, and a long run of accents is no Western word.
    possible = [
        page
        for page, text in readings.items()
        if page != "cp1251" and not (page == "cp1252" and re.search(r"[^\x00-\x7f]{4}", text))
    ]
    if len(likely or possible) == 1:
        return (likely or possible)[0]
    raise InputError(
        f"{where} line {line}",
        "the text is not UTF-8, and its encoding cannot be told",
        "Save the file as UTF-8, or give the --encoding that reads it rightly: "
        f"{_offers(data[start : first_fault + 200], likely)}.",
    )


def _offers(data: bytes, likely: list[str]) -> str:
    """How the first foreign word reads in each code page that has it."""
    offers: dict[str, str] = {}
    for page in dict.fromkeys((*likely, *_CODE_PAGES, *_OTHER_PAGES)):
        word = re.search(r"[A-Za-z]{0,8}[^\x00-\x7f][^\s,;|\"]{0,11}", data.decode(page, "replace"))
        if word and "\ufffd" not in word[0] and word[0].isprintable():
            offers.setdefault(word[0], _CODE_PAGES.get(page, page).lower())
    return (
        ", ".join(f"{page} ({quoted(word)})" for word, page in offers.items()) or "none was found"
    )


def _looks_right(text: str, page: str) -> bool:
    runs = re.findall(r"[^\x00-\x7f]+", text)
    letters = set("".join(runs))
    if page == "cp1252":
        return letters <= _WESTERN and all(len(run) <= 3 for run in runs)
    if page == "cp1251":
        return _looks_cyrillic(text)
    codes = [letter.encode(page, "replace") for letter in letters]
    if page == "cp932":  # symbols, kana and the everyday kanji
        common = sum(len(code) == 2 and code[0] <= 0x98 for code in codes)
    else:  # symbols and the everyday hanzi
        common = sum(
            len(code) == 2 and 0xA1 <= code[0] <= 0xD7 and code[1] > 0xA0 for code in codes
        )
    return common >= 0.8 * len(codes)


def _looks_cyrillic(text: str) -> bool:
    """Whole words, some in lower case, and mostly of the commonest letters, which Greek is not."""
    words = re.findall(r"[А-яЁёІіЇїЄє]+", text)
    letters = "".join(words).lower()
    return (
        bool(re.search("[а-я]{2}", text))
        and not re.search(
            r"[A-Za-z][А-я]|[А-я][a-z]|[а-я][А-Я]{2}|[ЂЃѓЉЊЌЋЏђљњќћџ‚†‡‰‹›¤¦¬¶]", text
        )
        and len(letters) >= 3
        and 2 * sum(letter in "оеаинтсрвл" for letter in letters) >= len(letters)
    )
