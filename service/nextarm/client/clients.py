"""The two clients. They differ only in how they wait."""

import asyncio
import time
from collections.abc import Callable, Coroutine
from typing import Any, Concatenate, ParamSpec, Self

import httpx

from nextarm.client import calls
from nextarm.client.attempts import Attempts, Patience
from nextarm.client.calls import A, Call
from nextarm.client.connecting import DEFAULT_URL as DEFAULT_URL
from nextarm.client.connecting import Cert, Pools, Route, Verify
from nextarm.client.sending import send, send_async, send_within
from nextarm.client.signatures import present_as

P = ParamSpec("P")


def _blocking(describe: Callable[P, Call[A]]) -> Callable[Concatenate["Client", P], A]:
    def method(self: "Client", /, *args: P.args, **kwargs: P.kwargs) -> A:
        return self._send(describe(*args, **kwargs))

    present_as(method, describe, "Client")
    return method


def _awaited(
    describe: Callable[P, Call[A]],
) -> Callable[Concatenate["AsyncClient", P], Coroutine[Any, Any, A]]:
    async def method(self: "AsyncClient", /, *args: P.args, **kwargs: P.kwargs) -> A:
        return await self._send(describe(*args, **kwargs))

    present_as(method, describe, "AsyncClient")
    return method


class Client:
    """Calls a nextarm service. It may be shared between threads, and used after a fork.

    `url` and `key` default to NEXTARM_URL and NEXTARM_API_KEY. `timeout` is the seconds that an
    attempt may wait. After a lost connection, a timeout, a 429 or a 502 to 504, a call is tried up
    to `retries` more times with the same ids, so it never reserves or counts twice. `deadline` is
    the most seconds for a whole call, with its retries and any `Retry-After`.

    `verify` is a file or folder of authorities, an `ssl.SSLContext`, or False. `cert` is a client
    certificate's file, or that and its key's. `proxy` replaces the environment's, which
    `trust_env=False` ignores; neither is used for a loopback address. `transport` is an httpx
    transport, or a function that makes one for each process.
    """

    def __init__(
        self,
        url: str | None = None,
        key: str | None = None,
        *,
        timeout: float = 15.0,
        retries: int = 3,
        deadline: float | None = None,
        verify: Verify = True,
        cert: Cert | None = None,
        proxy: str | None = None,
        trust_env: bool = True,
        transport: httpx.BaseTransport | Callable[[], httpx.BaseTransport] | None = None,
    ) -> None:
        self._patience = Patience(timeout, retries, deadline)
        route = Route(url, key, verify, cert, proxy, trust_env, transport)
        self._pools = Pools(httpx.Client, route)

    def _send(self, call: Call[A]) -> A:
        http = self._pools.here()
        attempts = Attempts(call, http, self._patience)
        while True:
            if self._patience.deadline is None:
                result = send(http, attempts.next_request())
            else:
                result = send_within(http, attempts.next_request(), attempts.seconds_left)
            if (pause := attempts.pause_after(result)) is None:
                return attempts.read(result)
            time.sleep(pause)

    def close(self) -> None:
        """Close this process's connections."""
        self._pools.to_close().close()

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
    get_campaign = _blocking(calls.get_campaign)
    list_campaigns = _blocking(calls.list_campaigns)
    change_campaign = _blocking(calls.change_campaign)
    get_decision = _blocking(calls.get_decision)
    list_decisions = _blocking(calls.list_decisions)
    list_plans = _blocking(calls.list_plans)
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
        deadline: float | None = None,
        verify: Verify = True,
        cert: Cert | None = None,
        proxy: str | None = None,
        trust_env: bool = True,
        transport: httpx.AsyncBaseTransport | Callable[[], httpx.AsyncBaseTransport] | None = None,
    ) -> None:
        self._patience = Patience(timeout, retries, deadline)
        route = Route(url, key, verify, cert, proxy, trust_env, transport)
        self._pools = Pools(httpx.AsyncClient, route)

    async def _send(self, call: Call[A]) -> A:
        http = self._pools.here()
        attempts = Attempts(call, http, self._patience)
        while True:
            result = await send_async(http, attempts.next_request(), attempts.seconds_left)
            if (pause := attempts.pause_after(result)) is None:
                return attempts.read(result)
            await asyncio.sleep(pause)

    async def aclose(self) -> None:
        """Close this process's connections."""
        await self._pools.to_close().aclose()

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
    get_campaign = _awaited(calls.get_campaign)
    list_campaigns = _awaited(calls.list_campaigns)
    change_campaign = _awaited(calls.change_campaign)
    get_decision = _awaited(calls.get_decision)
    list_decisions = _awaited(calls.list_decisions)
    list_plans = _awaited(calls.list_plans)
    history = _awaited(calls.history)
    lift = _awaited(calls.lift)
    bounds = _awaited(calls.bounds)
    plan = _awaited(calls.plan)
