"""One call's attempts: what to send, when to try again, and what the answer means."""

import math
import random
import time
from dataclasses import dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime
from typing import Generic

import httpx
from pydantic import ValidationError
from pydantic_core import to_json, to_jsonable_python

from nextarm.answers import Problem
from nextarm.client.calls import A, Call
from nextarm.client.errors import ApiError, CallError, UnreachableError
from nextarm.client.sending import Result
from nextarm.errors import NextarmError

_IDS = ("request_id", "event_id")
_PASSING = {429, 502, 503, 504}
_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)
_FIRST_PAUSE_SECONDS = 0.1
_LONGEST_PAUSE_SECONDS = 5.0
_LEAST_ATTEMPT_SECONDS = 0.001
# Processes that seed the shared generator alike must still pause apart.
_jitter = random.SystemRandom()


def require_seconds(name: str, seconds: object) -> None:
    if not isinstance(seconds, int | float) or not 0 < seconds < math.inf:
        raise NextarmError(f"{name} must be a number of seconds above zero, not {seconds!r}")


@dataclass(frozen=True)
class Patience:
    timeout: float
    retries: int
    deadline: float | None

    def __post_init__(self) -> None:
        require_seconds("timeout", self.timeout)
        if self.deadline is not None:
            require_seconds("deadline", self.deadline)


class Attempts(Generic[A]):
    def __init__(
        self, call: Call[A], http: httpx.Client | httpx.AsyncClient, patience: Patience
    ) -> None:
        self._call, self._http, self._failures = call, http, 0
        self._retries = max(patience.retries, 0)
        self._timeout = max(patience.timeout, call.least_timeout)
        # Without a deadline, a long `Retry-After` still must not hold the caller without end.
        all_attempts = (self._retries + 1) * (self._timeout + _LONGEST_PAUSE_SECONDS)
        self._ends_at = time.monotonic() + (patience.deadline or all_attempts)
        self._content = None if call.body is None else to_json(dict(call.body))

    @property
    def seconds_left(self) -> float:
        return max(self._ends_at - time.monotonic(), _LEAST_ATTEMPT_SECONDS)

    def next_request(self) -> httpx.Request:
        call = self._call
        return self._http.build_request(
            call.method,
            call.path,
            params=to_jsonable_python(dict(call.query)),
            content=self._content,
            headers={"Content-Type": "application/json", **call.headers},
            timeout=min(self._timeout, self.seconds_left),
        )

    def pause_after(self, result: Result) -> float | None:
        """The seconds to wait before another attempt, or None if this result stands."""
        if isinstance(result, httpx.Response):
            passing, untouched = result.status_code in _PASSING, result.status_code == 429
        else:
            passing, untouched = True, isinstance(result, _NEVER_SENT)
        if not passing or not (untouched or self._call.repeatable):
            return None
        self._failures += 1
        asked = (_retry_after(result) if isinstance(result, httpx.Response) else None) or 0.0
        # At random, so that the clients of a service that comes back do not all return at once.
        backoff = _FIRST_PAUSE_SECONDS * 2 ** min(self._failures, 10) * _jitter.uniform(0.25, 0.75)
        spare = self.seconds_left - asked - _LEAST_ATTEMPT_SECONDS
        if self._failures > self._retries or spare <= 0:
            return None
        # Half of what the deadline leaves is kept for the attempt itself.
        return asked + min(backoff, _LONGEST_PAUSE_SECONDS, spare / 2)

    def read(self, result: Result) -> A:
        try:
            return self._read(result)
        except CallError as error:
            body = self._call.body or {}
            error.retry_with = {name: body[name] for name in _IDS if name in body}
            raise

    def _read(self, result: Result) -> A:
        if not isinstance(result, httpx.Response):
            cause = str(result) or type(result).__name__
            where = self._http.base_url.netloc.decode()
            raise UnreachableError(f"no answer from nextarm at {where}: {cause}") from result
        try:
            if result.is_success:
                is_empty = result.status_code == httpx.codes.NO_CONTENT
                return self._call.answer.model_validate_json("{}" if is_empty else result.content)
            problem = Problem.model_validate_json(result.content)
        except ValidationError:
            problem = Problem(
                type="about:blank",
                title=result.reason_phrase,
                status=result.status_code,
                detail="the answer did not come from nextarm; check the URL and any proxy",
            )
        error = ApiError(problem)
        error.retry_after_seconds = _retry_after(result)
        raise error


def _retry_after(response: httpx.Response) -> float | None:
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    if (due := _moment(asked)) is None:
        return None
    # A date is by the sender's clock, which may not be ours.
    now = _moment(response.headers.get("Date", "")) or time.time()
    return max(due - now, 0.0)


def _moment(text: str) -> float | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
