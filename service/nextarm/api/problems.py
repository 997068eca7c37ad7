"""Errors as RFC 9457 problems."""

import json
import logging
from collections.abc import Mapping
from typing import Any, NamedTuple

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from nextarm.api.logs import Throttle
from nextarm.ledger.refusals import (
    ConflictError,
    InvalidError,
    NotFoundError,
    RefusalError,
    StaleSettingsError,
)
from nextarm.store.database import UnavailableError

logger = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
_unavailable = Throttle(logger, "answering 503")


class MalformedError(RefusalError):
    """A body that is not JSON."""


class UnauthorizedError(RefusalError):
    """No key, or one that is not known."""


class ForbiddenError(RefusalError):
    """A caller who may not do this."""


class WrongMethodError(RefusalError):
    """A method that the path does not take."""


class TooSlowError(RefusalError):
    """A request that began, and did not finish arriving."""


class TooLargeError(RefusalError):
    """A body over the limit."""


class RateLimitedError(RefusalError):
    """A key that has used up this second."""


class Kind(NamedTuple):
    status: int
    name: str
    title: str
    headers: Mapping[str, str] = {}


_SOON = {"Retry-After": "1"}
_INTERNAL = Kind(500, "internal", "Internal error")
KINDS: Mapping[type[Exception], Kind] = {
    MalformedError: Kind(400, "malformed", "Malformed request"),
    UnauthorizedError: Kind(401, "unauthorized", "Key required", {"WWW-Authenticate": "Bearer"}),
    ForbiddenError: Kind(403, "forbidden", "Not allowed"),
    NotFoundError: Kind(404, "not-found", "Not found"),
    WrongMethodError: Kind(405, "wrong-method", "Method not allowed"),
    TooSlowError: Kind(408, "too-slow", "Request timed out"),
    ConflictError: Kind(409, "conflict", "Conflict with what is stored"),
    StaleSettingsError: Kind(412, "stale-settings", "The settings have changed"),
    TooLargeError: Kind(413, "too-large", "Body too large"),
    InvalidError: Kind(422, "invalid", "Invalid value"),
    RateLimitedError: Kind(429, "rate-limited", "Too many requests", _SOON),
    UnavailableError: Kind(503, "unavailable", "Try again shortly", _SOON),
}


def describe(error: Exception) -> dict[str, Any]:
    kind, detail = KINDS.get(type(error), _INTERNAL), str(error)
    if kind is _INTERNAL:
        logger.error("a request failed", exc_info=error)
        detail = "the service has logged the cause; a retry with the same id is safe"
    elif isinstance(error, UnavailableError):
        _unavailable.log(detail)
        # What follows the colon names hosts and roles, which are the operator's business.
        detail = f"{detail.partition(':')[0]}; send the same request again shortly"
    return {
        "type": f"urn:nextarm:problem:{kind.name}",
        "title": kind.title,
        "status": kind.status,
        "detail": detail,
        "field": error.field if isinstance(error, RefusalError) else None,
    }


def respond(error: Exception) -> Response:
    kind = KINDS.get(type(error), _INTERNAL)
    headers = {"Cache-Control": "no-store", **kind.headers}
    # The standard library escapes a lone surrogate in the name of a field, where orjson fails.
    return Response(json.dumps(describe(error)), kind.status, headers, MEDIA_TYPE)


async def no_route(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException) and error.status_code == 405:
        response = respond(WrongMethodError(None, "this path does not take that method; see /docs"))
        response.headers["Allow"] = ", ".join(_methods_of(request))
        return response
    return respond(NotFoundError(None, "there is nothing at this path; see /docs"))


def _methods_of(request: Request) -> list[str]:
    # The router names only the methods of the first route that matched.
    routes = [route for route in request.app.routes if route.path_regex.match(request.url.path)]
    return sorted({method for route in routes for method in getattr(route, "methods", ["GET"])})
