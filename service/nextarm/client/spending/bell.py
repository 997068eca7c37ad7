"""A way to wake one thread that is safe in a signal's handler."""

from contextlib import suppress
from queue import Empty, SimpleQueue


class Bell:
    """A `threading.Event` deadlocks if a handler sets it in the middle of another `set`."""

    def __init__(self) -> None:
        self._rings: SimpleQueue[None] = SimpleQueue()

    def ring(self) -> None:
        if self._rings.empty():
            self._rings.put(None)

    def wait(self, seconds: float) -> None:
        """Returns at once if it has rung since the last wait."""
        with suppress(Empty):
            self._rings.get(timeout=seconds)
