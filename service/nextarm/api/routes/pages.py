"""The pages for people. They hold no data, so they need no key."""

from importlib.util import find_spec
from pathlib import Path

from fastapi.openapi.docs import get_swagger_ui_html
from starlette.responses import Response
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

from nextarm.api.routing import Call, router_for

router = router_for(None, "pages")

_swagger = find_spec("fastapi_swagger")
_SWAGGER_FILES = Path(str(_swagger and _swagger.origin)).parent / "resources"

mounts = [Mount("/docs", StaticFiles(directory=_SWAGGER_FILES))]


@router.get("/docs", include_in_schema=False)
async def docs(call: Call) -> Response:
    """Swagger UI, from our own copy: a page in which keys are typed loads no one else's script."""
    return get_swagger_ui_html(
        openapi_url="openapi.json",
        title="nextarm API",
        swagger_js_url="docs/swagger-ui-bundle.js",
        swagger_css_url="docs/swagger-ui.css",
        swagger_favicon_url="docs/favicon-32x32.png",
        swagger_ui_parameters={"validatorUrl": None},
    )
