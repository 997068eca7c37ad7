"""The OpenAPI document: FastAPI's own, with the errors and the keys as they really are."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from nextarm.answers import Problem
from nextarm.api import problems
from nextarm.api.routing import Route
from nextarm.ledger.fields import MAX_CAMPAIGNS

_EVERY_ROUTE = (400, 401, 403, 404, 422, 429, 503)
_ALSO = {"post": (409, 413), "patch": (409, 413), "delete": (409,)}
_TITLES = {kind.status: kind.title for kind in problems.KINDS.values()}


def build_document(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes
    )
    components = document["components"]
    components["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    components["schemas"]["Problem"] = Problem.model_json_schema()
    for unused in ("HTTPValidationError", "ValidationError"):
        components["schemas"].pop(unused, None)
    problem = {problems.MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    components["responses"] = {
        f"Problem{status}": {"description": title, "content": problem}
        for status, title in _TITLES.items()
        if status not in (405, 408)
    }
    for route in app.routes:
        if isinstance(route, Route) and route.include_in_schema:
            for method in route.methods or ():
                _complete(document["paths"][route.path][method.lower()], method.lower(), route)
    return document


def _complete(operation: dict[str, Any], method: str, route: Route) -> None:
    operation["operationId"] = route.name
    statuses: tuple[int, ...] = (503,)
    if route.needs is not None:
        # The empty choice is the service without keys.
        operation["security"] = [{"key": [route.needs]}, {}]
        statuses = _EVERY_ROUTE + _ALSO.get(method, (409,) if route.needs == "decide" else ())
    if any(each["name"] == "If-Match" for each in operation.get("parameters", ())):
        statuses += (412,)
    for status in sorted(statuses):
        operation["responses"][str(status)] = {"$ref": f"#/components/responses/Problem{status}"}
    for parameter in operation.get("parameters", ()):
        # A query or a header can leave a value out, but cannot say null.
        choices = parameter["schema"].pop("anyOf", [{}])
        choices = [choice for choice in choices if choice != {"type": "null"}]
        parameter["schema"] |= choices[0] if len(choices) == 1 else {"anyOf": choices}
        if parameter["schema"].get("maxItems") == MAX_CAMPAIGNS:
            # No URL is long enough to reach it.
            del parameter["schema"]["maxItems"]
