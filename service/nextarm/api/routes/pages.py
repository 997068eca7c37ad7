"""The pages for people. They hold no data, so they need no key."""

from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from starlette.exceptions import HTTPException
from starlette.responses import HTMLResponse, Response
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from nextarm.api.routing import Call, router_for

router = router_for(None, "pages")

_DASHBOARD = Path(__file__).parents[2] / "dashboard"
_swagger = find_spec("fastapi_swagger")
_SWAGGER_FILES = Path(str(_swagger and _swagger.origin)).parent / "resources"
_templates = Environment(loader=FileSystemLoader(_DASHBOARD), autoescape=True)


def _headers(*directives: str) -> Mapping[str, str]:
    """Keys are typed into these pages, so they run and reach nothing but this service."""
    policy = (
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "connect-src 'self'",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
        *directives,
    )
    return {
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        # File names carry no version, so a browser must ask again or it would mix two releases.
        "Cache-Control": "no-cache",
    }


# With Trusted Types and no policy, the browser refuses to parse any string as markup.
_HEADERS = _headers("img-src 'self'", "require-trusted-types-for 'script'", "trusted-types 'none'")
# Swagger UI renders Markdown, and keeps its icons in its style sheet.
_DOCS_HEADERS = _headers("img-src 'self' data:")


class _Files(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(_HEADERS)
        return response


class _DemoFiles(_Files):
    async def get_response(self, path: str, scope: Scope) -> Response:
        if not Call(scope).service.config.demo:
            raise HTTPException(404)
        return await super().get_response(path, scope)


mounts = [
    Mount("/static", _Files(directory=_DASHBOARD / "static")),
    Mount("/demo", _DemoFiles(directory=_DASHBOARD / "demo")),
    Mount("/docs", _Files(directory=_SWAGGER_FILES)),
]


@router.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
async def dashboard(call: Call) -> Response:
    page = _templates.get_template("index.html").render(demo=call.service.config.demo)
    return HTMLResponse(page, headers=_HEADERS)


@router.get("/docs", include_in_schema=False)
async def docs(call: Call) -> Response:
    """Swagger UI, from our own copy."""
    return HTMLResponse(_templates.get_template("docs.html").render(), headers=_DOCS_HEADERS)
