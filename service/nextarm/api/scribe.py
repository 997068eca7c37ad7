"""Writing long answers while decisions go on.

A thread is not enough by itself. The interpreter can interrupt Python, but not one call into
orjson, and the objects of 10,000 campaigns held at once set off long collections. So each item of
a long list is built, written and let go in turn.
"""

import asyncio
from collections.abc import Callable, Iterable
from typing import TypeVar

import orjson

from nextarm.store.database import UnavailableError

T = TypeVar("T")

# These take about a millisecond, which is not worth a wait behind a long answer.
_FEW_ITEMS = 20
# Each is held in memory, and together they are some seconds of work.
_MOST_WAITING_ITEMS = 200_000


class Scribe:
    """One answer at a time, because each thread more would take a share of the GIL."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._waiting_items = 0

    async def write(self, items: int, work: Callable[[], T], *, is_owed: bool = False) -> T:
        """An answer `is_owed` for a change that has been committed, and is then never refused."""
        if items <= _FEW_ITEMS:
            return work()
        if self._waiting_items >= _MOST_WAITING_ITEMS and not is_owed:
            raise UnavailableError("too many long answers are waiting; read in smaller pages")
        self._waiting_items += items
        try:
            async with self._turn:
                return await asyncio.to_thread(work)
        finally:
            self._waiting_items -= items


def to_json(content: object) -> bytes:
    # A numpy float passes for a float everywhere but here.
    return orjson.dumps(content, option=orjson.OPT_UTC_Z | orjson.OPT_SERIALIZE_NUMPY)


def listed(items: Iterable[object]) -> orjson.Fragment:
    """The items as JSON, to stand for their list in an answer."""
    parts = [to_json(item) for item in items] or [b""]
    # Put on the ends, so that the whole is copied only by `join`, which lets go of the GIL.
    parts[0] = b"[" + parts[0]
    parts[-1] += b"]"
    return orjson.Fragment(b",".join(parts))
