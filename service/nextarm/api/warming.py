"""Filling the cache of compiled policies, so that no request waits for the compiler."""

import multiprocessing
from collections.abc import Callable

from nextarm.bandit import bounds, compiling, forecast
from nextarm.errors import NextarmError
from nextarm.ledger.warming import warm_up

_NO_CACHE = "the compiled policies cannot be kept; set NEXTARM_CACHE_DIR to a writable folder"


def warm_if_cold(tell: Callable[[str], None]) -> None:
    if (folder := compiling.cache_folder()) is None:
        tell(f"Each process will compile for a minute or so, because {_NO_CACHE}.")
    elif not compiling.is_filled(folder):
        fill_cache(tell)


def fill_cache(tell: Callable[[str], None]) -> None:
    """Load every kernel that is served, and compile those that are missing."""
    if (folder := compiling.cache_folder()) is None:
        raise NextarmError(_NO_CACHE)
    if compiling.is_filled(folder):
        warm_up()
    else:
        tell("Compiling the policies. This takes a minute or so, and only this once.")
        other = multiprocessing.get_context("spawn").Process(target=bounds.warm_up, daemon=True)
        other.start()
        warm_up()
        other.join()
    forecast.warm_up()
    compiling.note_filled(folder)
