"""Writing a file whole or not at all."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nextarm.errors import NextarmError


def check_destination(path: Path) -> None:
    """Refuse a path that cannot be written, before the work that would be lost."""
    try:
        if path.exists() and not path.is_file():
            raise NextarmError(f"cannot write {path}: it is not a file")
        tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise NextarmError(f"cannot write {path}: {error.strerror}") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft to write, which takes the place of `path` only if the block succeeds."""
    check_destination(path)
    target = path.resolve()
    draft = target.with_name(f".nextarm-{secrets.token_hex(8)}")
    try:
        yield draft
        with draft.open("rb") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise NextarmError(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
