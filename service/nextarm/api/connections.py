"""HTTP connections that cannot be held open by a request that never finishes arriving."""

import asyncio

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from nextarm.api import problems
from nextarm.api.config import read_config


class TimedProtocol(HttpToolsProtocol):
    """uvicorn's own times only the silence after an answer."""

    _arrival_seconds: float | None = None
    _timer: asyncio.TimerHandle | None = None
    _is_whole = False

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._start_timer()

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_timer()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._is_whole = False
        super().data_received(data)
        # Most requests arrive in one piece, and so never cost a timer.
        if not self._is_whole:
            self._start_timer()

    def on_message_begin(self) -> None:
        self._is_whole = False
        super().on_message_begin()

    def on_message_complete(self) -> None:
        self._is_whole = True
        self._stop_timer()
        super().on_message_complete()
        if self.cycle is not None and self.cycle.response_complete:
            # It was answered before its body came, and the body has stopped uvicorn's timer.
            if self.timeout_keep_alive_task is not None:
                self.timeout_keep_alive_task.cancel()
            self.timeout_keep_alive_task = self.loop.call_later(
                self.timeout_keep_alive, self.timeout_keep_alive_handler
            )

    def _start_timer(self) -> None:
        if TimedProtocol._arrival_seconds is None:
            TimedProtocol._arrival_seconds = read_config().request_timeout_seconds
        if self._timer is None:
            self._timer = self.loop.call_later(TimedProtocol._arrival_seconds, self._give_up)

    def _stop_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None

    def _give_up(self) -> None:
        self._timer, cycle = None, self.cycle
        unanswered = cycle is not None and not cycle.response_complete
        if self.pipeline or (unanswered and not cycle.more_body):
            # The service still owes the answer to an earlier request.
            self._start_timer()
        elif not self.transport.is_closing():
            if self.scope and (cycle is None or cycle.scope is not self.scope or unanswered):
                self.transport.write(_too_slow())
            self.transport.close()


def _too_slow() -> bytes:
    response = problems.respond(problems.TooSlowError(None, "the request did not arrive in time"))
    lines = [b"HTTP/1.1 408 Request Timeout", b"connection: close"]
    lines += [b": ".join(header) for header in response.raw_headers]
    return b"\r\n".join([*lines, b"", bytes(response.body)])
