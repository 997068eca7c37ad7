"""The two clients. They differ only in how they wait."""

import asyncio
import os
import time
from collections.abc import Callable, Coroutine
from typing import Any, Concatenate, ParamSpec, Self

import httpx

from nextarm.client import calls
from nextarm.client.attempts import Attempts, Result
from nextarm.client.calls import A, Call
from nextarm.errors import NextarmError

P = ParamSpec("P")

DEFAULT_URL = "http://127.0.0.1:8000"


def _blocking(describe: Callable[P, Call[A]]) -> Callable[Concatenate["Client", P], A]:
    def method(self: "Client", /, *args: P.args, **kwargs: P.kwargs) -> A:
        return self._send(describe(*args, **kwargs))

    method.__name__, method.__doc__ = describe.__name__, describe.__doc__
    return method


def _awaited(
    describe: Callable[P, Call[A]],
) -> Callable[Concatenate["AsyncClient", P], Coroutine[Any, Any, A]]:
    async def method(self: "AsyncClient", /, *args: P.args, **kwargs: P.kwargs) -> A:
        return await self._send(describe(*args, **kwargs))

    method.__name__, method.__doc__ = describe.__name__, describe.__doc__
    return method


def _http_options(url: str | None, key: str | None) -> dict[str, Any]:
    url = url or os.environ.get("NEXTARM_URL") or DEFAULT_URL
    key = (key or os.environ.get("NEXTARM_API_KEY") or "").strip()
    try:
        address = httpx.URL(url)
    except httpx.InvalidURL as error:
        raise NextarmError(f"the service's URL is not valid: {error}") from None
    if address.scheme not in {"http", "https"} or not address.host:
        raise NextarmError(f"the service's URL must look like {DEFAULT_URL}")
    if not (key.isascii() and key.isprintable()):
        raise NextarmError("the key must be printable ASCII")
    return {"base_url": address, "headers": {"Authorization": f"Bearer {key}"} if key else {}}


class Client:
    """Calls a nextarm service, and may be shared between threads.

    `url` and `key` default to NEXTARM_URL and NEXTARM_API_KEY. `timeout` is the seconds that an
    attempt may wait. After a lost connection, a timeout, a 429 or a 502 to 504, a call is tried up
    to `retries` more times with the same ids, so it never reserves or counts twice.
    """

    def __init__(
        self,
        url: str | None = None,
        key: str | None = None,
        *,
        timeout: float = 15.0,
        retries: int = 3,
    ) -> None:
        self._http = httpx.Client(**_http_options(url, key))
        self._timeout, self._retries = timeout, retries

    def _send(self, call: Call[A]) -> A:
        attempts = Attempts(call, self._http, self._timeout, self._retries)
        while True:
            try:
                result: Result = self._http.send(attempts.request)
            except httpx.RequestError as error:
                result = error
            if (pause := attempts.pause_after(result)) is None:
                return attempts.read(result)
            time.sleep(pause)

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    next_arm = _blocking(calls.next_arm)
    next_arms = _blocking(calls.next_arms)
    observe = _blocking(calls.observe)
    hand_back = _blocking(calls.hand_back)
    adjust = _blocking(calls.adjust)
    observe_outside = _blocking(calls.observe_outside)
    observe_batch = _blocking(calls.observe_batch)
    create_portfolio = _blocking(calls.create_portfolio)
    get_portfolio = _blocking(calls.get_portfolio)
    list_portfolios = _blocking(calls.list_portfolios)
    change_portfolio = _blocking(calls.change_portfolio)
    delete_portfolio = _blocking(calls.delete_portfolio)
    top_up = _blocking(calls.top_up)
    add_campaign = _blocking(calls.add_campaign)
    change_campaign = _blocking(calls.change_campaign)
    get_decision = _blocking(calls.get_decision)
    list_decisions = _blocking(calls.list_decisions)
    history = _blocking(calls.history)
    lift = _blocking(calls.lift)
    bounds = _blocking(calls.bounds)
    plan = _blocking(calls.plan)


class AsyncClient:
    """`Client` for asyncio, with the same arguments and methods."""

    def __init__(
        self,
        url: str | None = None,
        key: str | None = None,
        *,
        timeout: float = 15.0,
        retries: int = 3,
    ) -> None:
        self._http = httpx.AsyncClient(**_http_options(url, key))
        self._timeout, self._retries = timeout, retries

    async def _send(self, call: Call[A]) -> A:
        attempts = Attempts(call, self._http, self._timeout, self._retries)
        while True:
            try:
                result: Result = await self._http.send(attempts.request)
            except httpx.RequestError as error:
                result = error
            if (pause := attempts.pause_after(result)) is None:
                return attempts.read(result)
            await asyncio.sleep(pause)

    async def aclose(self) -> None:
        await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *error: object) -> None:
        await self.aclose()

    next_arm = _awaited(calls.next_arm)
    next_arms = _awaited(calls.next_arms)
    observe = _awaited(calls.observe)
    hand_back = _awaited(calls.hand_back)
    adjust = _awaited(calls.adjust)
    observe_outside = _awaited(calls.observe_outside)
    observe_batch = _awaited(calls.observe_batch)
    create_portfolio = _awaited(calls.create_portfolio)
    get_portfolio = _awaited(calls.get_portfolio)
    list_portfolios = _awaited(calls.list_portfolios)
    change_portfolio = _awaited(calls.change_portfolio)
    delete_portfolio = _awaited(calls.delete_portfolio)
    top_up = _awaited(calls.top_up)
    add_campaign = _awaited(calls.add_campaign)
    change_campaign = _awaited(calls.change_campaign)
    get_decision = _awaited(calls.get_decision)
    list_decisions = _awaited(calls.list_decisions)
    history = _awaited(calls.history)
    lift = _awaited(calls.lift)
    bounds = _awaited(calls.bounds)
    plan = _awaited(calls.plan)
