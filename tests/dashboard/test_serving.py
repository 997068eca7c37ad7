"""How the pages are served, who may see them, and what demo mode adds."""

import re

import pytest
from playwright.sync_api import Error, expect

from tests.dashboard.visits import ADMIN_KEY, MARKUP, OTHER_HOST
from tests.support.api import connect, ok

pytestmark = pytest.mark.slow


@pytest.fixture
def locked(visit, guarded):
    """The guarded service, reached as a deployment without TLS would be."""
    visit.url = f"http://{OTHER_HOST}:{guarded.port}"
    visit.allow("401.*/portfolios")
    visit.open()
    return visit


@pytest.mark.parametrize("path", ["/", "/static/scripts/main.js", "/docs", "/docs/swagger-ui.css"])
def test_pages_are_served_under_a_strict_policy(http, path):
    response = http.get(path)
    policy = response.headers["content-security-policy"]
    assert response.status_code == 200
    assert {"default-src 'none'", "frame-ancestors 'none'"} <= set(policy.split("; "))
    assert "unsafe" not in policy
    assert response.headers["x-content-type-options"] == "nosniff"
    assert response.headers["cache-control"] == "no-cache"


def test_an_unchanged_file_is_not_sent_again(http):
    etag = http.get("/static/scripts/main.js").headers["etag"]
    assert http.get("/static/scripts/main.js", headers={"If-None-Match": etag}).status_code == 304


def test_the_browser_would_refuse_markup_even_from_our_own_script(visit, page, live):
    visit.allow("TrustedHTML|require-trusted-types-for")
    visit.open(live().id)
    with pytest.raises(Error, match="TrustedHTML"):
        page.evaluate("markup => { document.body.innerHTML = markup }", MARKUP)


def test_the_api_reference_renders_from_the_service_alone(visit, page):
    page.goto(f"{visit.url}/docs")
    page.get_by_text("Observe One").click()
    expect(visit.button("Try it out")).to_be_visible()


def test_the_page_works_behind_a_path_prefix(visit, page, live):
    def proxy(route):
        inside = route.request.url.replace("/ads/nextarm/", "/", 1)
        if inside == route.request.url:
            route.abort()
        else:
            route.continue_(url=inside)

    page.route("**/*", proxy)
    visit.url += "/ads/nextarm"
    visit.open(live().id)
    visit.button("Pause").click()
    expect(visit.button("Resume")).to_be_visible()
    assert page.url.startswith(visit.url)


def test_a_key_is_asked_for_and_kept_only_in_the_tab(locked, page):
    expect(page.get_by_label("Key")).to_be_focused()
    locked.enter_key("wrong ключ")
    expect(page.get_by_role("alert")).to_contain_text("unknown or revoked")
    expect(page.get_by_label("Key")).to_be_focused()

    locked.enter_key(ADMIN_KEY)
    expect(page.get_by_role("heading", level=1)).to_have_text("iPinYou regions")
    page.reload()
    locked.button("Top up").click()
    page.get_by_label("Amount in USD").fill("1")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("$1 was added")
    assert not any(ADMIN_KEY in request.url for request in locked.requests)
    assert page.context.storage_state() == {"cookies": [], "origins": []}

    locked.button("Forget key").click()
    expect(page.get_by_label("Key")).to_be_visible()
    expect(page.locator("body")).not_to_contain_text("iPinYou")
    assert page.evaluate("sessionStorage.length") == 0


def test_a_read_key_sees_an_empty_list_fill_but_changes_nothing(locked, page, guarded, new_key):
    locked.enter_key(new_key("--scope", "read", "--portfolio", "spring"))
    expect(page.get_by_role("heading", level=1)).to_have_text("No portfolios yet")
    suggested = re.search(r"-d '(.*)'", page.locator("pre").inner_text())[1]
    with connect(guarded, ADMIN_KEY) as admin:
        ok(admin.post("/portfolios", content=suggested), 201)
        locked.allow("403.*/portfolios/spring")
        locked.button("Pause").click()
        expect(page.get_by_role("alert")).to_contain_text("needs a key with the admin scope")
        assert ok(admin.get("/portfolios/spring"))["status"] == "active"
    locked.button("Use another key").click()
    expect(page.get_by_label("Key")).to_be_focused()


def test_a_portfolio_beyond_the_first_page_is_found_by_search(locked, page, guarded):
    with connect(guarded, ADMIN_KEY) as admin:
        for n in range(101):
            ok(admin.post("/portfolios", json={"id": f"zz-{n:03}", "budget": 1}), 201)
    locked.enter_key(ADMIN_KEY)
    links = page.get_by_role("navigation").get_by_role("link")
    expect(locked.button("Show more")).to_be_attached()
    expect(links.filter(has_text="zz-100")).to_have_count(0)

    page.get_by_label("Find a portfolio").fill("zz-100")
    expect(links).to_have_count(1)
    links.click()
    expect(page.get_by_role("heading", level=1)).to_have_text("zz-100")


def test_only_demo_mode_has_the_simulation(http, guarded):
    assert "demo" not in http.get("/").text
    assert http.get("/demo/panel.js").status_code == 404
    assert http.get("/static/%2e%2e/demo/panel.js").status_code == 404
    with connect(guarded) as anyone:
        assert anyone.get("/demo/panel.js").status_code == 200


def test_simulated_traffic_teaches_a_portfolio_of_its_own(locked, page, guarded):
    locked.enter_key(ADMIN_KEY)
    locked.button("Send simulated traffic").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Simulated traffic")
    expect(locked.card("Recent decisions").locator("tbody tr")).to_have_count(8)
    locked.button("Stop").click()
    expect(locked.button("Run again")).to_be_focused()
    expect(page.locator(".truth")).to_have_count(6)

    first = page.url.rpartition("/")[2]
    with connect(guarded, ADMIN_KEY) as admin:
        taught, untouched = (ok(admin.get(f"/portfolios/{each}")) for each in (first, "ipinyou"))
    assert (taught["pending"], untouched["plays"], untouched["pending"]) == (0, 0, 0)
    evidence = sum(
        each["posterior"]["rate"] - each["reward"]["rate"] for each in taught["campaigns"]
    )
    assert evidence == pytest.approx(float(taught["spent"]))
    expect(locked.card("Demo")).to_contain_text(
        f"${taught['spent']} bought {taught['clicks']} click"
    )

    locked.button("Run again").click()
    expect(page).not_to_have_url(re.compile(first))
    expect(page.locator(".truth")).to_have_count(0)
    locked.button("Stop").click()
    locked.button("Clear away").click()
    expect(locked.button("Send simulated traffic")).to_be_visible()
    with connect(guarded, ADMIN_KEY) as admin:
        left = [each["id"] for each in ok(admin.get("/portfolios?limit=1000"))["portfolios"]]
    assert "ipinyou" in left
    assert not any(each.startswith("simulated-") for each in left)
