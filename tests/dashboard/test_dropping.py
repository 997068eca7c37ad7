"""A report becomes a live portfolio, with no command typed."""

import json
import random
import re
from pathlib import Path
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.dashboard.visits import MARKUP
from tests.offline.samples import real
from tests.support.api import ok

pytestmark = pytest.mark.slow

EXAMPLE = Path(__file__).parents[2] / "examples" / "report.csv"
_DROP = """(target, [name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def drop(visit, name, text):
    visit.page.route("**/bounds", lambda route: None)
    visit.page.goto(f"{visit.url}/#new")
    visit.page.get_by_role("heading", name="New portfolio").evaluate(_DROP, [name, text])


def history_of(portfolio, figure):
    return sum(float(each["history"][figure]) for each in portfolio["campaigns"])


@pytest.mark.parametrize(
    ("width", "name"), [(1280, "google_au_daily.csv"), (360, "amazon_sp_daily.csv")]
)
def test_a_real_report_goes_live_by_keyboard_alone(visit, page, http, width, name):
    report, portfolio_id = real(name), uuid4().hex
    totals = json.loads(real("expected.json").read_text())[name]
    page.set_viewport_size({"width": width, "height": 740})
    page.on("filechooser", lambda chooser: chooser.set_files(report))
    visit.open()
    visit.tab_to(page.get_by_role("link", name="New portfolio"))
    page.keyboard.press("Enter")
    visit.tab_to(page.get_by_label("Drop a report here"))
    page.keyboard.press("Space")

    expect(visit.card("How it was read")).to_contain_text(f"Clicks{totals['clicks']:,}")
    visit.tab_to(visit.field("Budget"))
    page.keyboard.type("4500")
    page.keyboard.press("Tab")
    expect(visit.card("What to buy")).to_contain_text("150 a day")
    assert visit.card("Plan").get_by_role("rowheader").first.bounding_box()["width"] > 100
    expect(visit.card("Replay").get_by_role("rowheader")).to_have_text(["0.5", "0.7", "0.9"])
    assert page.evaluate("document.documentElement.scrollWidth") == width
    assert all("/reports/" in each.url for each in visit.requests if each.method != "GET")

    visit.tab_to(visit.field("Name"))
    page.keyboard.type(f"{portfolio_id}\n")
    expect(page.get_by_role("heading", level=1)).to_have_text(portfolio_id)
    made = ok(http.get(f"/portfolios/{portfolio_id}"))
    assert (made["budget"], made["daily_budget"], made["spent"]) == ("4500", "150", "0")
    assert history_of(made, "clicks") == totals["clicks"]
    assert history_of(made, "cost") == pytest.approx(totals["cost"], abs=0.01)
    assert ok(http.get("/next-arm", params={"portfolio": portfolio_id}))["campaign"]
    expect(visit.card("Recent decisions")).to_contain_text("pending")


def test_a_column_is_corrected_and_the_files_text_stays_text(visit, page, http):
    name = uuid4().hex
    drop(visit, f"{name}.csv", f"Campaign,{MARKUP},Cost\n{MARKUP},900,700\n検索,300,100\n")
    expect(page.get_by_role("alert")).to_contain_text("Found no clicks column")
    expect(visit.button("Create portfolio")).to_have_count(0)

    visit.field("Clicks column").select_option(label=MARKUP)
    expect(visit.card("How it was read")).to_contain_text("Clicks1,200")
    expect(visit.card("What to buy")).to_contain_text("a day for 2 campaigns")
    visit.button("Create portfolio").click()
    expect(visit.campaign(MARKUP)).to_contain_text("900 before")
    assert history_of(ok(http.get(f"/portfolios/{name}")), "cost") == 800
    assert page.locator("img[src=x]").count() == 0


def test_lost_answers_leave_it_paused_until_its_history_is_whole(visit, page, http, live):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    taken, name = live(), uuid4().hex
    visit.allow("ERR_FAILED|409")
    drop(visit, "report.csv", EXAMPLE.read_text())
    expect(visit.card("What to buy")).to_contain_text("a day for")
    visit.field("ID").fill(taken.id)
    visit.button("Create portfolio").click()
    expect(page.get_by_role("alert")).to_contain_text("exists")
    assert taken.read()["version"] == 1

    visit.field("ID").fill(name)
    for path in ("**/portfolios", "**/observe/batch?portfolio=*"):
        page.route(path, lose_the_answer, times=1)
        with page.expect_event("requestfailed", lambda request: "/reports/" not in request.url):
            visit.card("Create it").get_by_role("button").click()
        expect(visit.button("Go on")).to_be_visible()
        assert ok(http.get(f"/portfolios/{name}"))["status"] == "paused"
    visit.button("Go on").click()
    expect(page).to_have_url(re.compile(name))
    made = ok(http.get(f"/portfolios/{name}"))
    assert made["status"] == "active"
    clicks = re.search(r'Total: Account, --, --,USD,"[\d,]+","([\d,]+)"', EXAMPLE.read_text())[1]
    assert history_of(made, "clicks") == int(clicks.replace(",", ""))


def test_a_large_report_is_compressed_and_one_that_is_still_too_large_is_not_sent(visit, page):
    def choose(content):
        file = {"name": "large.csv", "mimeType": "text/csv", "buffer": content}
        page.locator("input[type=file]").set_input_files(file)

    page.goto(f"{visit.url}/#new")
    choose(random.Random(0).randbytes(6_100_000))
    expect(page.get_by_role("alert")).to_contain_text("the limit is 6 MB once compressed")
    assert not any(request.method == "POST" for request in visit.requests)

    choose(b"Campaign,Clicks,Cost\n" + b"A campaign with a name of some length,2,1.5\n" * 250_000)
    expect(visit.card("How it was read")).to_contain_text("Clicks500,000")
