"""One call's attempts: what to send, when to try again, and what the answer means."""

import random
from typing import Generic

import httpx
from pydantic import ValidationError
from pydantic_core import to_json, to_jsonable_python

from nextarm.answers import Problem
from nextarm.client.calls import A, Call
from nextarm.client.errors import ApiError, CallError, UnreachableError

Result = httpx.Response | httpx.RequestError

_IDS = ("request_id", "event_id")
_PASSING = {429, 502, 503, 504}
_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)
_FIRST_PAUSE_SECONDS = 0.1
_LONGEST_PAUSE_SECONDS = 5.0


class Attempts(Generic[A]):
    def __init__(
        self, call: Call[A], http: httpx.Client | httpx.AsyncClient, timeout: float, retries: int
    ) -> None:
        self._call, self._retries, self._failures = call, retries, 0
        self.request = http.build_request(
            call.method,
            call.path,
            params=to_jsonable_python(dict(call.query)),
            content=None if call.body is None else to_json(dict(call.body)),
            headers={"Content-Type": "application/json", **call.headers},
            timeout=max(timeout, call.least_timeout),
        )

    def pause_after(self, result: Result) -> float | None:
        """The seconds to wait before another attempt, or None if this result stands."""
        asked = ""
        if isinstance(result, httpx.Response):
            asked = result.headers.get("Retry-After", "")
            passing, untouched = result.status_code in _PASSING, result.status_code == 429
        else:
            passing, untouched = True, isinstance(result, _NEVER_SENT)
        if not passing or not (untouched or self._call.repeatable):
            return None
        self._failures += 1
        if self._failures > self._retries:
            return None
        # At random, so that the clients of a service that comes back do not all return at once.
        backoff = _FIRST_PAUSE_SECONDS * 2 ** min(self._failures, 10) * random.uniform(0.25, 0.75)
        return min(backoff + (int(asked) if asked.isdecimal() else 0), _LONGEST_PAUSE_SECONDS)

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
            where = self.request.url.netloc.decode()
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
        raise ApiError(problem)
