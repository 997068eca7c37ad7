"""How kernels are compiled, and where their machine code is kept between runs.

numba's own cache will not read a folder that it cannot write to, and is tied to the path of the
sources. So kernels find theirs through a locator that differs from numba's in those two things.
"""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import platformdirs
from llvmlite import binding
from numba.core import codegen
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# Division by zero gives infinity, as in numpy, so that no kernel has a way to raise.
_OPTIONS = {"error_model": "numpy"}


def kernel(function: F) -> F:
    """Compile `function` when it is first called. It runs serially and without the GIL."""
    with _our_cache() as has_cache:
        options = {"nogil": True, "no_cfunc_wrapper": True, "cache": has_cache, **_OPTIONS}
        return cast(F, numba.njit(**options)(function))


def inlined(function: F) -> F:
    """`function` is copied into each kernel that calls it, where a call would cost too much."""
    return cast(F, numba.njit(inline="always")(function))


def shared(function: F) -> F:
    """`function` stays plain Python, and kernels that call it compile it as a part of their own."""
    return cast(F, register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function))


def callback(function: Callable[..., Any], signature: Any) -> Any:
    """Compile `function` now, for kernels to call through the result's `address`."""
    with _our_cache() as has_cache:
        return numba.cfunc(signature, cache=has_cache, **_OPTIONS)(function)


@cache
def cache_folder() -> Path | None:
    """The first of $NEXTARM_CACHE_DIR and the user's cache that is filled or can be written to.

    numba notices a change only in a kernel's own file, and would keep stale copies of the kernels
    that it calls. So the folder is named after all the sources, and all else that shapes the code.
    """
    name = f"kernels-{_fingerprint()}"
    for root in (os.environ.get("NEXTARM_CACHE_DIR"), platformdirs.user_cache_dir("nextarm")):
        if root and (_is_writable(folder := Path(root).absolute() / name) or is_filled(folder)):
            return folder
    return None


def is_filled(folder: Path) -> bool:
    """Whether all that the folder held at `note_filled` can still be read."""
    try:
        names = _contents(folder).read_text().splitlines()
    except OSError:
        return False
    return bool(names) and all(os.access(folder / name, os.R_OK) for name in names)


def note_filled(folder: Path) -> None:
    names = sorted(str(path.relative_to(folder)) for path in folder.glob("*/*.nb[ic]"))
    with suppress(OSError):
        draft = folder / f"draft-{os.getpid()}"
        draft.write_text("\n".join(names))
        draft.replace(_contents(folder))


class Locator:
    """Tells numba where one kernel is kept."""

    def __init__(self, function: Callable[..., Any], source: str) -> None:
        self._function, self._source = function, Path(source)

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "Locator":
        return cls(function, source)

    def get_cache_path(self) -> str:
        return f"{_working_folder()}/{self._function.__module__}"

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        """A kernel from outside `bandit` may also call those in the files beside its own."""
        return _digest(self._source.parent, "*")

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)


@contextmanager
def _our_cache() -> Iterator[bool]:
    """Yields whether there is one. Other users of numba in this process keep their own."""
    theirs = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{Locator.__name__}"
    try:
        yield cache_folder() is not None
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = theirs


@cache
def _working_folder() -> Path | None:
    """numba saves whatever it compiles, so a read-only cache is used through links to its files."""
    folder = cache_folder()
    if folder is not None and not _is_writable(folder):
        with suppress(OSError):
            links = Path(tempfile.mkdtemp(prefix="nextarm-kernels-"))
            atexit.register(shutil.rmtree, links, ignore_errors=True)
            for path in folder.glob("*/*.nb[ic]"):
                (links / path.parent.name).mkdir(exist_ok=True)
                (links / path.relative_to(folder)).symlink_to(path)
            return links
    return folder


def _fingerprint() -> str:
    features = numba.config.CPU_FEATURES
    makers = (
        sys.implementation.cache_tag,
        numba.__version__,
        llvmlite.__version__,
        binding.get_process_triple(),
        numba.config.CPU_NAME or binding.get_host_cpu_name(),
        codegen.get_host_cpu_features() if features is None else features,
    )
    sources = _digest(Path(__file__).parent, "**/*")
    return hashlib.sha256(repr((makers, sources)).encode()).hexdigest()[:16]


def _contents(folder: Path) -> Path:
    """The list of the files that a warm start needs, since a cleaner of old files may take any.

    Kernels outside `bandit` go stale within the folder, so each state of the package has its own.
    """
    return folder / f"contents-{_digest(Path(__file__).parents[1], '**/*.py')}"


@cache
def _digest(folder: Path, pattern: str) -> str:
    digest = hashlib.sha256()
    for path in sorted(folder.glob(pattern)):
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
