"""One attempt, whose failure is returned and not raised, and which may be cut off in time."""

import asyncio
import threading
from concurrent.futures import Future
from contextvars import copy_context

import httpx

Result = httpx.Response | httpx.RequestError

_TOO_LATE = "the call's deadline passed"


def send(http: httpx.Client, request: httpx.Request) -> Result:
    try:
        return http.send(request)
    except httpx.RequestError as error:
        return error


def send_within(http: httpx.Client, request: httpx.Request, seconds: float) -> Result:
    """From a thread: httpx times each read apart, and the look-up of a name not at all."""
    result: Future[Result] = Future()

    def run() -> None:
        try:
            result.set_result(send(http, request))
        except BaseException as error:
            result.set_exception(error)

    try:
        threading.Thread(target=copy_context().run, args=[run], daemon=True).start()
    except RuntimeError:
        # Python starts no thread while it exits, which is when last reports are sent.
        run()
    try:
        return result.result(seconds)
    except TimeoutError:
        return httpx.TimeoutException(_TOO_LATE)


async def send_async(http: httpx.AsyncClient, request: httpx.Request, seconds: float) -> Result:
    try:
        async with asyncio.timeout(seconds):
            return await http.send(request)
    except httpx.RequestError as error:
        return error
    except TimeoutError:
        return httpx.TimeoutException(_TOO_LATE)
