"""From a file's bytes to text: archives, byte-order marks and legacy code pages."""

import codecs
import gzip
import io
import re
import zipfile
from itertools import islice
from pathlib import Path
from typing import IO, cast

from charset_normalizer import from_bytes

from nextarm.errors import NextarmError
from nextarm.offline.logs.notes import Notes
from nextarm.offline.logs.vocabulary import roles_of

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp932", "cp1251", "gb18030", "cp949", "euc_jp", "mac_roman", "cp850"]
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
            if not {"[Content_Types].xml", "mimetype"} & set(names):
                if len(names) != 1:
                    raise NextarmError(f"the archive holds {len(names)} files; unpack the report")
                return archive.open(names[0])
    return path.open("rb")


def open_text(path: Path, encoding: str) -> IO[str]:
    """The content as text, with every kind of line end made a line feed."""
    try:
        is_utf8 = codecs.lookup(encoding).name == "utf-8"
        return io.TextIOWrapper(open_bytes(path), "utf-8-sig" if is_utf8 else encoding)
    except LookupError:
        raise NextarmError(f"--encoding {encoding} is not a known encoding; try cp1252") from None


def detect_encoding(path: Path, notes: Notes) -> str:
    with open_bytes(path) as file:
        head = file.read(4096)
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if head.count(0) > len(head) / 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if _is_utf8(path):
        return "utf-8"
    encoding = _guess_code_page(path)
    notes.warn(
        f"the file is not UTF-8 and was read as {encoding}; if names look wrong, pass --encoding"
    )
    return encoding


def _is_utf8(path: Path) -> bool:
    # To the very end, since the first accent may be on the last line.
    with open_text(path, "utf-8") as text:
        try:
            while text.read(1 << 20):
                pass
        except UnicodeDecodeError:
            return False
    return True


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

    pages = [page for page in _CODE_PAGES if _decodes(sample, page)]
    # A column name that makes sense is better evidence than any statistics of letters.
    for page in pages:
        cells = re.split(r'[,;\t|"\n]', sample[:10_000].decode(page, "ignore"))
        if any(roles_of(cell) for cell in cells if _has_foreign_letter(cell)):
            return page
    # Western accents stand alone among ASCII letters, where other scripts come in runs.
    if "cp1252" in pages and not re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f].){2}", sample):
        return "cp1252"
    if guess := from_bytes(sample, cp_isolation=pages).best():
        return guess.encoding
    raise NextarmError(f"line {broken[0]} is not UTF-8; name the file's encoding with --encoding")


def _has_foreign_letter(text: str) -> bool:
    return any(letter.isalpha() and not letter.isascii() for letter in text)


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
