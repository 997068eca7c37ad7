import httpx
import pytest

from nextarm.api.app import create_app


@pytest.mark.anyio
@pytest.mark.parametrize("path", ["/next-arm", "/healthz", "/portfolios/p"])
async def test_middleware_sees_every_route(path):
    app = create_app()

    @app.middleware("http")
    async def mark(request, call_next):
        response = await call_next(request)
        response.headers["Seen"] = request.scope["route"].path
        return response

    transport = httpx.ASGITransport(app)
    async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1") as http:
        assert (await http.get(path)).headers["Seen"] == path.replace("s/p", "s/{portfolio}")
