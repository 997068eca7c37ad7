"""How every route is served: admit the caller, validate strictly, call the endpoint, answer.

An endpoint declares what it takes as in any FastAPI application, which gives the OpenAPI document:
path and header parameters, a model named `query` and a model named `body`. `Route` then fills
them in itself. FastAPI's general machinery reads money as floats, lets unknown query parameters
pass, and costs as much as the rest of a decision.
"""

import asyncio
import json
import logging
import time
from collections.abc import Callable, Coroutine, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any, ClassVar, get_args, get_type_hints
from urllib.parse import parse_qsl

from fastapi import APIRouter, params
from fastapi.routing import APIRoute
from starlette import types as asgi
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import BaseRoute

from nextarm.api import metrics, problems
from nextarm.api.gate import require_portfolio
from nextarm.api.scribe import to_json
from nextarm.api.service import Service
from nextarm.ledger.fields import Input, is_id
from nextarm.ledger.refusals import InvalidError, NotFoundError, parse
from nextarm.store.database import UnavailableError
from nextarm.store.keys import Key, Scope

logger = logging.getLogger(__name__)

MAX_BODY_BYTES = 8 * 2**20
# A body larger than this is read in a thread, so that other requests go on.
_LARGE_BODY_BYTES = 2**18
_MOST_FIELDS = 50
_REPEATABLE = "campaign"
_NO_STORE = {"Cache-Control": "no-store"}


class Call(Request):
    """A request, and the key that it was admitted with."""

    key: Key

    @property
    def service(self) -> Service:
        service: Service = self.scope["state"]["service"]
        return service


class NoQuery(Input):
    """For a route that takes no query parameters."""


def answer(content: object, status: int = 200, headers: Mapping[str, str] = _NO_STORE) -> Response:
    return Response(to_json(content), status, headers, "application/json")


class Route(APIRoute):
    # The scope that a key needs. Without one, the route is public.
    needs: ClassVar[Scope | None] = None

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        hints = get_type_hints(self.endpoint)
        self._query_model, self._body_model = hints.get("query"), hints.get("body")
        self._headers = [
            (name, mark.alias)
            for name, hint in get_type_hints(self.endpoint, include_extras=True).items()
            for mark in get_args(hint)
            if isinstance(mark, params.Header) and mark.alias
        ]

        async def handle(request: Request) -> Response:
            return await self.respond(Call(request.scope, request.receive))

        return handle

    async def respond(self, call: Call) -> Response:
        started = time.perf_counter()
        try:
            response: Response = await self.endpoint(call, **await self._admit(call))
        except Exception as error:
            response = problems.respond(error)
        except asyncio.CancelledError:
            # Only a stop that has run out of time does this, and uvicorn would then answer 500.
            response = problems.respond(UnavailableError("the service is stopping"))
        seconds, status = time.perf_counter() - started, response.status_code
        metrics.latency(call.method, self.path, status).observe(seconds)
        if logger.isEnabledFor(logging.DEBUG):
            fields = {"path": call.scope["path"], "status": status, "seconds": seconds}
            logger.debug("%s %s", call.method, self.path, extra={"fields": fields})
        return response

    async def _admit(self, call: Call) -> dict[str, Any]:
        """The endpoint's arguments, if the caller may call it with them."""
        if self.needs is None:
            return {}
        call.key = await call.service.gate.admit(call, self.needs)
        arguments: dict[str, Any] = dict(call.path_params)
        for name, value in arguments.items():
            if not is_id(value):
                raise NotFoundError(name, "is not an id, so it names nothing")
        for name, header in self._headers:
            arguments[name] = call.headers.get(header)
        if self._query_model:
            arguments["query"] = parse(self._query_model, _read_query(call))
        elif call.scope["query_string"]:
            parse(NoQuery, _read_query(call))
        if self._body_model:
            arguments["body"] = await _read_body(call, self._body_model)

        fields = arguments.get("body") or arguments.get("query")
        if call.key.portfolios is not None and (
            portfolio_id := arguments.get("portfolio") or getattr(fields, "portfolio", None)
        ):
            require_portfolio(call.key, portfolio_id)
        return arguments


class ShortCut:
    """Sends a request for a fixed path straight to its route, which answers its own errors.

    It is the innermost middleware, so any that is added to the application sees every request.
    """

    def __init__(self, app: asgi.ASGIApp, routes: Sequence[BaseRoute]) -> None:
        fixed = [each for each in routes if isinstance(each, Route) and "{" not in each.path]
        self._routes = {(verb, each.path): each for each in fixed for verb in each.methods or ()}
        self._app = app

    async def __call__(self, scope: asgi.Scope, receive: asgi.Receive, send: asgi.Send) -> None:
        if scope["type"] == "http" and (
            route := self._routes.get((scope["method"], scope["path"]))
        ):
            scope["route"] = route
            response = await route.respond(Call(scope, receive))
            await response(scope, receive, send)
        else:
            await self._app(scope, receive, send)


def router_for(scope: Scope | None, tag: str) -> APIRouter:
    return APIRouter(route_class=type("Route", (Route,), {"needs": scope}), tags=[tag])


def _read_query(call: Call) -> dict[str, Any]:
    try:
        pairs = parse_qsl(call.scope["query_string"].decode(), True, errors="strict")
    except UnicodeDecodeError:
        raise problems.MalformedError("query", "must be UTF-8, percent-encoded") from None
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name == _REPEATABLE:
            fields.setdefault(name, []).append(value)
        elif name in fields:
            raise InvalidError(name[:100], "must be given only once")
        else:
            fields[name] = value
    return fields


async def _read_body(call: Call, model: type[Input]) -> Input:
    body = bytearray()
    _refuse_if_large(int(call.headers.get("content-length", 0)))
    try:
        async for chunk in call.stream():
            body += chunk
            _refuse_if_large(len(body))
    except ClientDisconnect:
        raise problems.MalformedError("body", "ended early") from None
    if len(body) > _LARGE_BODY_BYTES:
        return await asyncio.to_thread(_parse_body, body, model)
    return _parse_body(body, model)


def _refuse_if_large(size: int) -> None:
    if size > MAX_BODY_BYTES:
        raise problems.TooLargeError("body", "must be at most 8 MB; send smaller batches")


def _parse_body(body: bytearray, model: type[Input]) -> Input:
    try:
        fields = _JSON.decode(body.decode("utf-8-sig"))
    except (ValueError, RecursionError) as error:
        cause = error if isinstance(error, ValueError) else "it is nested too deeply"
        raise problems.MalformedError("body", f"is not valid JSON: {cause}") from None
    if not isinstance(fields, dict):
        raise InvalidError("body", "must be a JSON object")
    return parse(model, fields)


def _exact(number: str) -> Decimal | float:
    try:
        return Decimal(number)
    except InvalidOperation:
        # Infinity or zero, which the field then judges by its own rules.
        return float(number)


def _modest(fields: dict[str, Any]) -> dict[str, Any]:
    # To name each of a million unknown fields would hold up the worker for seconds.
    if len(fields) > _MOST_FIELDS:
        raise InvalidError("body", f"holds an object of over {_MOST_FIELDS} fields; see /docs")
    return fields


_JSON = json.JSONDecoder(
    object_hook=_modest,
    parse_float=_exact,
    parse_int=lambda digits: int(digits) if len(digits) < 40 else float(digits),
)
