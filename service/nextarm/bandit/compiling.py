"""How kernels are compiled, and where their machine code is kept between runs."""

import atexit
import hashlib
import os
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

F = TypeVar("F", bound=Callable[..., Any])

# Division by zero gives infinity, as in numpy, so that no kernel has a way to raise.
_OPTIONS = {"cache": True, "error_model": "numpy"}
_config_lock = threading.RLock()


def kernel(function: F) -> F:
    """Compile `function` when it is first called. It runs serially and without the GIL."""
    with _caching():
        return cast(F, numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


def callback(function: Callable[..., Any], signature: Any) -> Any:
    """Compile `function` now, for kernels to call through the result's `address`."""
    with _caching():
        return numba.cfunc(signature, **_OPTIONS)(function)


@contextmanager
def _caching() -> Iterator[None]:
    # numba reads this setting as it wraps a function. Other users of numba get theirs back.
    with _config_lock:
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
        try:
            yield
        finally:
            numba.config.CACHE_DIR = theirs


@cache
def cache_folder() -> Path:
    """The first writable of $NEXTARM_CACHE_DIR, the user's cache and a private temporary folder.

    numba notices a change only in a kernel's own file, and would keep stale copies of the kernels
    that it calls. So the folder is named after all the sources.
    """
    name = f"kernels-{_hash_sources()}"
    for root in (os.environ.get("NEXTARM_CACHE_DIR"), platformdirs.user_cache_dir("nextarm")):
        if root and _is_writable(folder := Path(root).absolute() / name):
            return folder
    # The cache holds code, so a shared folder with a name that others can guess will not do.
    private = tempfile.mkdtemp(prefix="nextarm-")
    atexit.register(shutil.rmtree, private, ignore_errors=True)
    return Path(private)


def _hash_sources() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*")):
        if path.suffix in {".py", ".csv"}:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
