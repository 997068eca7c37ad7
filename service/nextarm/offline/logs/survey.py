"""One pass over a text file's bytes, in little memory, before any line of it is kept."""

import codecs
from dataclasses import dataclass
from typing import IO

from nextarm.offline.logs import limits

_CHUNK = 1 << 20
# Byte-order marks, the empty halves of UTF-16, and white space.
_LEAD = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"


@dataclass
class Survey:
    head: bytes = b""
    tail: bytes = b""
    size: int = 0
    # To the very end, since the first accent may be on the last line.
    is_utf8: bool = True


def survey(file: IO[bytes]) -> Survey:
    """What the bytes are like, unless they pass a limit."""
    found, decoder = Survey(), codecs.getincrementaldecoder("utf-8")()
    lines = open_line = 0
    while chunk := file.read(_CHUNK):
        found.head = found.head or chunk[:4096]
        found.tail = (found.tail + chunk[-8:])[-8:]
        found.size += len(chunk)
        found.is_utf8 = found.is_utf8 and _decodes(decoder, chunk)
        end = b"\n" if b"\n" in chunk else b"\r"
        if (last := chunk.rfind(end)) < 0:
            _check_line(open_line := open_line + len(chunk), lines + 1, found.head)
        else:
            _check_line(open_line + chunk.find(end), lines + 1, found.head)
            open_line = len(chunk) - last - 1
            limits.check_rows(lines := lines + chunk.count(end))
        if found.size > limits.MOST_BYTES:
            raise limits.too_large("its content", limits.MOST_BYTES, "split it")
    found.is_utf8 = found.is_utf8 and _decodes(decoder, b"")
    return found


def _check_line(length: int, number: int, head: bytes) -> None:
    is_json = head.lstrip(_LEAD + b"[").startswith(b"{")
    longest = limits.LARGEST_JSON_DOCUMENT if is_json else limits.LONGEST_LINE
    if length > longest:
        raise limits.too_large(f"line {number}", longest, "write one row on each line")


def _decodes(decoder: codecs.IncrementalDecoder, chunk: bytes) -> bool:
    try:
        decoder.decode(chunk, final=not chunk)
    except UnicodeDecodeError:
        return False
    return True
