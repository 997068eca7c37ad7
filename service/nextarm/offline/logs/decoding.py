"""From a file's bytes to text: archives, byte-order marks and legacy code pages."""

import codecs
import gzip
import io
import re
import zipfile
from itertools import chain, islice
from pathlib import Path
from typing import IO, cast

from nextarm.errors import NextarmError
from nextarm.offline.logs.binary import refuse_other_binary
from nextarm.offline.logs.notes import Notes
from nextarm.offline.logs.survey import Survey
from nextarm.offline.logs.vocabulary import LANGUAGES, roles_of

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp932", "cp1251", "gb18030", "cp949", "euc_jp", "mac_roman", "cp850"]
# Nearly any bytes are text in these, so only a column's name speaks for them.
_TOLD_BY_NAMES = ["cp1250", "cp1254", "cp1258", "cp950"]
_SAMPLE_LINES = 200


def open_bytes(path: Path) -> IO[bytes]:
    """The file's content, out of its gzip or its zip of one file. A workbook stays whole."""
    with path.open("rb") as file:
        magic = file.read(4)
    if magic.startswith(b"\x1f\x8b"):
        return cast(IO[bytes], gzip.open(path))
    if magic == b"PK\x03\x04":
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not re.search("^__MACOSX|/$", name)]
            if {"word/document.xml", "ppt/presentation.xml"} & set(names):
                raise NextarmError(
                    "it is a Word or PowerPoint file; download the report as CSV or xlsx"
                )
            if not {"[Content_Types].xml", "mimetype"} & set(names):
                if len(names) != 1:
                    raise NextarmError(f"the archive holds {len(names)} files; unpack the report")
                if archive.getinfo(names[0]).flag_bits & 1:
                    raise NextarmError("the archive has a password; unpack the report")
                return archive.open(names[0])
    return path.open("rb")


def open_text(path: Path, encoding: str) -> IO[str]:
    """The content as text, with every kind of line end made a line feed."""
    try:
        is_utf8 = codecs.lookup(encoding).name == "utf-8"
        codec = "utf-8-sig" if is_utf8 else encoding
        return io.TextIOWrapper(open_bytes(path), codec, "nextarm.stray_byte")
    except LookupError:
        raise NextarmError(f"--encoding {encoding} is not a known encoding; try cp1252") from None


def _pass_stray_byte(error: UnicodeError) -> tuple[str, int]:
    """Some exports end their UTF-16 with half a character."""
    if isinstance(error, UnicodeDecodeError) and error.reason == "truncated data":
        return "", error.end
    raise error


codecs.register_error("nextarm.stray_byte", _pass_stray_byte)


def detect_encoding(path: Path, found: Survey, notes: Notes) -> str:
    head = found.head
    wide = next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)
    if not wide and head.count(0) > len(head) / 8:
        wide = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    refuse_other_binary(head, wide or "latin-1")
    if wide:
        if found.size % 2 and not {*b"\r\n"} & {*found.tail[-3:]}:
            notes.warn("the last line ends in half a character, so the file may be cut off")
        return wide
    if found.is_utf8:
        return "utf-8"
    encoding = _guess_code_page(path)
    notes.warn(
        f"the file is not UTF-8 and was read as {encoding}; if names look wrong, pass --encoding"
    )
    return encoding


def _guess_code_page(path: Path) -> str:
    with open_text(path, "latin-1") as text:
        foreign = (
            (n, line.encode("latin-1")) for n, line in enumerate(text, 1) if not line.isascii()
        )
        lines = dict(islice(foreign, _SAMPLE_LINES))
    broken = [number for number, line in lines.items() if not _decodes(line, "utf-8")]
    sample = b"".join(lines.values())
    letters = re.findall(r"[^\x00-\x7f]", sample.decode("utf-8", "replace"))
    if letters.count("\ufffd") < len(letters) / 4:
        where = f"line {broken[0]}" if broken else "a later line"
        raise NextarmError(f"the file is UTF-8, but {where} is not; save it again as UTF-8")

    pages = [page for page in _CODE_PAGES + _TOLD_BY_NAMES if _decodes(sample, page)]
    # A column name that makes sense is better evidence than any statistics of letters.
    known = {page: _known_names(sample[:10_000].decode(page, "ignore")) for page in pages}
    if any(known.values()):
        return max(pages, key=known.__getitem__)
    pages = [page for page in pages if page not in _TOLD_BY_NAMES]
    # Western accents stand alone among ASCII letters, where other scripts come in runs.
    if "cp1252" in pages and not re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f].){2}", sample):
        return "cp1252"
    # Few files need it, and it is slow to load.
    from charset_normalizer import from_bytes

    if guess := from_bytes(sample, cp_isolation=pages).best():
        return guess.encoding
    raise NextarmError(f"line {broken[0]} is not UTF-8; name the file's encoding with --encoding")


def _known_names(text: str) -> int:
    """A wrong accent still leaves a name known, so one that is spelled exactly counts twice."""
    cells = {cell.strip().casefold() for cell in re.split(r'[,;\t|"\n]', text)}
    foreign = {cell for cell in cells if any(each.isalpha() > each.isascii() for each in cell)}
    exact = {name.casefold() for each in LANGUAGES.values() for name in chain(*each.values())}
    return sum(1 + (cell in exact) for cell in foreign if roles_of(cell))


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
