"""Conditions, keys and locations as their specifications have them, and as proxies leave them."""

import httpx
import pytest

from tests.support.api import SLICES, Live, connect, ok, refused
from tests.support.network import nginx
from tests.support.servers import Service

TOP_UP = {"amount": 5, "event_id": "t"}


@pytest.mark.parametrize(
    ("method", "below", "body"),
    [
        ("POST", "/top-ups", TOP_UP),
        ("POST", "/campaigns", {"id": "c", "cost": 1}),
        ("PATCH", "/campaigns/a", {"cost": 2}),
        ("DELETE", "", None),
    ],
)
def test_every_change_honours_if_match(live, http, method, below, body):
    portfolio = live()
    stale = http.get(portfolio.path).headers["etag"]
    current = portfolio.patch(status="paused").headers["etag"]

    def send(tag):
        return http.request(method, portfolio.path + below, json=body, headers={"If-Match": tag})

    refused(send(stale), 412, "If-Match")
    assert http.get(portfolio.path).headers["etag"] == current
    assert send(current).is_success


def test_a_conditional_top_up_can_be_retried(live, http):
    portfolio = live()
    tag = {"If-Match": http.get(portfolio.path).headers["etag"]}
    answers = [ok(http.post(f"{portfolio.path}/top-ups", json=TOP_UP, headers=tag)) for _ in "12"]
    assert [each["status"] for each in answers] == ["recorded", "duplicate"]


@pytest.mark.parametrize("form", ['"{}-gzip"', '"{}-zstd"', 'W/"{}"', '"0", "{}-br"'])
def test_an_etag_that_a_compressing_proxy_has_marked_still_matches(live, http, form):
    portfolio = live()
    tag = {"If-Match": form.format(http.get(portfolio.path).headers["etag"].strip('"'))}
    ok(http.patch(portfolio.path, json={"budget": 5}, headers=tag))
    refused(http.patch(portfolio.path, json={"budget": 6}, headers=tag), 412, "If-Match")


def keyed(portfolio, path, key, **fields):
    body = {"portfolio": portfolio.id, **fields, **({"count": 1} if "batch" in path else {})}
    answer = ok(portfolio.http.post(path, json=body, headers={"Idempotency-Key": key}))
    return answer.get("decisions", [answer])[0]["decision_id"]


@pytest.mark.parametrize("path", ["/next-arm", "/next-arm/batch"])
def test_a_quoted_idempotency_key_is_the_key_inside(live, path):
    portfolio = live()
    first = keyed(portfolio, path, r'"a\"b"')
    assert keyed(portfolio, path, 'a"b') == first
    assert keyed(portfolio, path, r'"a\"b"', request_id='a"b') == first
    assert portfolio.read()["pending"] == 1


@pytest.mark.parametrize("path", ["/next-arm", "/next-arm/batch"])
def test_a_key_that_was_stored_in_its_quotes_is_still_found(live, path):
    portfolio = live()
    stored = portfolio.decide(request_id='"old"')["decision_id"]
    assert keyed(portfolio, path, '"old"') == stored
    assert keyed(portfolio, path, '"old"', request_id='"old"') == stored
    assert portfolio.read()["pending"] == 1


def test_head_answers_as_get_does_on_every_route_and_reserves_nothing(live, http):
    portfolio = live()
    names = {"portfolio": portfolio.id, "campaign": "a", "decision": "0" * 28}
    routes = ok(http.get("/openapi.json"))["paths"]
    paths = [path.format(**names) for path, methods in routes.items() if "get" in methods]
    # Bounds take seconds to work out.
    for path in {*paths, "/", "/docs"} - {f"{portfolio.path}/bounds"}:
        got, head = http.get(path), http.head(path)
        assert (head.status_code, head.content) == (got.status_code, b""), path
        assert head.headers.get("etag") == got.headers.get("etag")
    assert http.head(f"/next-arm?portfolio={portfolio.id}").status_code == 200
    assert portfolio.read()["pending"] == 0


@pytest.mark.slow
def test_a_default_nginx_does_not_open_a_service_without_keys(service, tmp_path):
    assert "run `nextarm keys create`" in service.log
    with nginx(tmp_path, f"location / {{ proxy_pass {service.url}; }}") as port:
        answer = httpx.get(f"http://127.0.0.1:{port}/portfolios", trust_env=False)
    assert "shows a proxy" in refused(answer, 403, "Authorization")["detail"]


@pytest.mark.slow
def test_locations_and_etags_work_through_nginx_under_a_prefix(tmp_path, database_url):
    compressing = "gzip on; gzip_types application/json;"
    with (
        Service(tmp_path, database_url=database_url, admin_key="k") as service,
        nginx(tmp_path, f"location /ads/ {{ proxy_pass {service.url}/; {compressing} }}") as port,
        connect(service, "k") as http,
    ):
        http.base_url = f"http://127.0.0.1:{port}/ads/"
        portfolio = Live(http)
        for path, body in [
            ("/portfolios", {"id": "a:b", "budget": 1, "campaigns": SLICES}),
            (f"{portfolio.path}/campaigns", {"id": "c:d", "cost": 1}),
        ]:
            made = http.post(path, json=body)
            assert ok(http.get(made.url.join(made.headers["location"])))["id"] == body["id"]
        tag = http.get(portfolio.path).headers["etag"]
        assert tag.startswith("W/")
        ok(http.patch(portfolio.path, json={"budget": 5}, headers={"If-Match": tag}))
