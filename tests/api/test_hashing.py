import pytest

from tests.support.api import ok, refused

SPEND = {"campaign": "a", "event_id": "e", "cost": 1}
BODIES = {
    "/next-arm": lambda named: named,
    "/next-arm/batch": lambda named: {**named, "count": 1},
    "/observe": lambda named: named | SPEND,
    "/observe/batch": lambda named: {"outcomes": [named | SPEND]},
}


@pytest.mark.parametrize("path", BODIES)
def test_the_query_may_repeat_the_portfolio_and_must_not_name_another(http, live, path):
    mine, other = live(), live()
    body = BODIES[path]({"portfolio": mine.id})
    refused(http.post(path, params={"portfolio": other.id}, json=body), 422, "portfolio")
    assert (mine.read()["version"], other.read()["version"]) == (1, 1)
    ok(http.post(path, params={"portfolio": mine.id}, json=body))
    assert mine.read()["version"] == 2


def test_one_item_of_another_portfolio_refuses_the_whole_batch(http, live):
    mine, other = live(), live()
    body = {"outcomes": [{"portfolio": each.id, **SPEND} for each in (mine, other)]}
    refused(http.post("/observe/batch", params={"portfolio": mine.id}, json=body), 422, "portfolio")
    assert mine.read()["spent"] == "0"
