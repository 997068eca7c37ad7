"""Telling a file that is no table at all from text in an unknown encoding."""

import re

from nextarm.errors import NextarmError

_REMEDY = "download the report as CSV or xlsx"
_UNPACK = "unpack it, or pack it with gzip or zip"
_KINDS = {
    rb"\x89PNG": ("a PNG image", _REMEDY),
    rb"\xff\xd8\xff": ("a JPEG image", _REMEDY),
    rb"GIF8[79]a": ("a GIF image", _REMEDY),
    rb"RIFF.{4}WEBP|II\*\x00|MM\x00\*|BM.{4}\x00{4}": ("an image", _REMEDY),
    rb"\x00.{3}ftyp": ("a photo or a video", _REMEDY),
    rb"\s*%PDF": ("a PDF", _REMEDY),
    rb"\{\\rtf": ("an RTF document", _REMEDY),
    rb"SQLite format": ("an SQLite database", "export the table as CSV"),
    rb"ARROW1|Obj\x01": ("an Arrow or Avro file", "save it as Parquet or CSV"),
    rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": ("an archive", _UNPACK),
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a]")
_MOST_CONTROL_SHARE = 0.04


def refuse_known_binary(head: bytes) -> None:
    for signature, (kind, remedy) in _KINDS.items():
        if re.match(signature, head, re.DOTALL):
            raise NextarmError(f"it is {kind}; {remedy}")


def refuse_other_binary(head: bytes, encoding: str) -> None:
    """Text has few control characters, but for one that it may use as its separator."""
    text = head.decode(encoding, "replace")
    found = _CONTROL.findall(text)
    if len(found) > _MOST_CONTROL_SHARE * len(text) and (len(set(found)) > 3 or "\0" * 8 in text):
        raise NextarmError(f"it is a binary file, and not a table; {_REMEDY}")
