import json

import pytest

from tests.support.api import ok, refused

OUTSIDE = '"portfolio": "ID", "campaign": "a", "event_id": "e"'
BAD_NUMBERS = [
    "NaN",
    "Infinity",
    "-Infinity",
    "-1",
    "1000000000001",
    "1e400",
    "1e999999999999999999999",
    "9" * 5000,
    '"many"',
    "true",
    "[1]",
]


@pytest.fixture
def untouched(live):
    portfolio = live()
    yield portfolio
    assert portfolio.read()["version"] == 1


def send(portfolio, method, path, body=None):
    content = body.replace("ID", portfolio.id) if isinstance(body, str) else body
    return portfolio.http.request(method, path.replace("ID", portfolio.id), content=content)


@pytest.mark.parametrize("number", BAD_NUMBERS, ids=lambda number: number[:24])
def test_a_bad_number_is_refused_by_name_wherever_it_is(untouched, number):
    for method, path, body, field in [
        ("POST", "/observe", f'{{{OUTSIDE}, "cost": N}}', "cost"),
        ("POST", "/observe", f'{{{OUTSIDE}, "cost": 1, "clicks": N}}', "clicks"),
        ("POST", "/next-arm/batch", '{"portfolio": "ID", "count": N}', "count"),
        ("POST", "/portfolios", '{"id": "new", "budget": N}', "budget"),
        ("PATCH", "/portfolios/ID", '{"half_life_days": N}', "half_life_days"),
        ("PATCH", "/portfolios/ID/campaigns/a", '{"cost": N}', "cost.amount"),
        ("POST", "/portfolios/ID/top-ups", '{"event_id": "e", "amount": N}', "amount"),
    ]:
        refused(send(untouched, method, path, body.replace("N}", f"{number}}}")), 422, field)


REQUESTS = [
    ("GET", "/next-arm", None, 422, "portfolio"),
    ("GET", "/next-arm?portfolio=nowhere", None, 404, "portfolio"),
    ("GET", "/next-arm?portfolio=ID&campaign=z", None, 404, "campaign"),
    ("GET", "/next-arm?portfolio=ID&dryrun=true", None, 422, "dryrun"),
    ("GET", "/next-arm?portfolio=ID&portfolio=ID", None, 422, "portfolio"),
    ("GET", "/next-arm?portfolio=ID&request_id=%00", None, 422, "request_id"),
    ("GET", "/next-arm?portfolio=ID&request_id=%ff", None, 400, "query"),
    ("GET", "/next-arm?portfolio=ID%0a", None, 422, "portfolio"),
    ("POST", "/next-arm?dry_run=true", '{"portfolio": "ID"}', 422, "dry_run"),
    ("POST", "/next-arm", '{"portfolio": "ID", "request_id": "\\ud800"}', 422, "request_id"),
    ("POST", "/next-arm/batch", '{"portfolio": "ID", "count": 1001}', 422, "count"),
    ("POST", "/observe", '{"portfolio": "ID"', 400, "body"),
    ("POST", "/observe", "", 400, "body"),
    ("POST", "/observe", b"\xff\xfe", 400, "body"),
    ("POST", "/observe", "[" * 100_000, 400, "body"),
    ("POST", "/observe", "[]", 422, "body"),
    ("POST", "/observe", f'{{{OUTSIDE}, "cost": 1, "clicks": 1.5}}', 422, "clicks"),
    ("POST", "/observe", f'{{{OUTSIDE}, "cost": 1, "click": 1}}', 422, "click"),
    ("POST", "/observe", f'{{{OUTSIDE}, "cost": 1, "occurred_at": 5}}', 422, "occurred_at"),
    ("POST", "/observe", '{"portfolio": "ID", "decision_id": "x"}', 404, "decision_id"),
    ("POST", "/observe/batch", '{"outcomes": [' + "{}," * 1000 + "{}]}", 422, "outcomes"),
    ("POST", "/observe/batch", b" " * (8 * 2**20 + 1), 413, "body"),
    ("PATCH", "/portfolios/ID", '{"name": "a\\u0000"}', 422, "name"),
    ("PATCH", "/portfolios/ID", '{"ends_at": "9999-12-31T23:59:59-12:00"}', 422, "ends_at"),
    ("PATCH", "/portfolios/ID", '{"ends_at": "2999-12-31T23:59:59-05:00"}', 422, "ends_at"),
    ("PATCH", "/portfolios/ID", '{"gamma": 1}', 422, "gamma"),
    ("PATCH", "/portfolios/ID", json.dumps(dict.fromkeys(range(99), 0)), 422, "body"),
    ("PATCH", "/portfolios/ID", '{"timezone": "localtime"}', 422, "timezone"),
    ("PATCH", "/portfolios/ID", '{"timezone": "../etc/passwd"}', 422, "timezone"),
    ("PATCH", "/portfolios/ID/campaigns/z", "{}", 404, "campaign"),
    ("PATCH", "/portfolios/ID/campaigns/a", '{"reward": {"model": []}}', 422, "reward"),
    ("GET", "/portfolios/%00", None, 404, "portfolio"),
    ("GET", "/portfolios/nowhere/decisions", None, 404, "portfolio"),
    ("GET", "/portfolios/ID/decisions?cursor=x", None, 422, "cursor"),
    ("GET", "/portfolios/ID/plan?amount=NaN", None, 422, "amount"),
    ("GET", "/nothing", None, 404, None),
    ("PUT", "/portfolios/ID", None, 405, None),
    ("DELETE", "/portfolios/ID", None, 409, "status"),
]


@pytest.mark.parametrize("case", REQUESTS, ids=lambda case: f"{case[1]} {case[3]} {case[4]}")
def test_a_bad_request_names_its_field_and_changes_nothing(untouched, case):
    *request, status, field = case
    problem = refused(send(untouched, *request), status, field)
    assert problem["type"].startswith("urn:nextarm:problem:")
    assert problem["detail"].startswith(field or "")


def test_a_body_of_unknown_length_is_cut_off_at_the_limit(http):
    refused(http.post("/observe", content=(b" " * 2**20 for _ in range(9))), 413, "body")


def test_money_in_a_json_number_keeps_every_digit(http, live):
    portfolio = live()
    changed = http.patch(portfolio.path, content='{"budget": 999999999999.123457}')
    assert ok(changed)["budget"] == "999999999999.123457"
