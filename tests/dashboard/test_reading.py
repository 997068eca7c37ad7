"""The page says what the API says."""

import re
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.dashboard.visits import MARKUP
from tests.support.api import BLOCK

HEADROOM = "How much better could anyone do?"
NOW = datetime.now(UTC)
TEXT_BOX = """cell => {
  const range = document.createRange();
  range.selectNodeContents(cell);
  return range.getBoundingClientRect().toJSON();
}"""


def spend(campaign, cost, days_ago=0, clicks=0):
    return {
        "campaign": campaign,
        "event_id": f"{campaign} {days_ago}",
        "clicks": clicks,
        "cost": cost,
        "occurred_at": (NOW - timedelta(days=days_ago)).isoformat(),
    }


def test_the_budget_beliefs_and_decisions_are_those_of_the_api(visit, live):
    portfolio = live(currency="EUR")
    portfolio.settle(portfolio.decide(campaign="a"), clicks=2, cost="12.5")
    portfolio.decide(campaign="b")
    visit.open(portfolio.id)

    budget = visit.card("Budget")
    expect(budget).to_contain_text("€12.50 spent of €1,000")
    expect(budget.locator("dd")).to_have_text(["€977.50", "€10", "€2.50"])
    expect(visit.card("What the money bought")).to_contain_text(
        "2 clicks for €12.50That is €6.25 a click."
    )
    expect(visit.card("Recent decisions").locator("tbody tr")).to_have_text(
        [re.compile(r"b€10\W\Wpending$"), re.compile(r"a€10€12.502settled$")]
    )
    rate = portfolio.campaign("a")["posterior"]["next_per_cost"]
    expect(visit.card("Campaigns")).to_contain_text("Clicks per €100")
    plot = visit.campaign("a").get_by_role("img")
    expect(plot).to_have_accessible_name(
        f"95% likely from {100 * rate['low']:.1f} to {100 * rate['high']:.1f}"
    )
    axis_end = float(visit.card("Campaigns").locator(".ticks span").last.inner_text())
    axis, bar = plot.bounding_box(), plot.locator(".range").bounding_box()
    drawn = [(x - axis["x"]) / axis["width"] for x in (bar["x"], bar["x"] + bar["width"])]
    expected = [100 * rate[end] / axis_end for end in ("low", "high")]
    assert drawn == pytest.approx(expected, abs=0.01)


def test_the_headline_and_the_ladder_give_the_bounds(visit, live):
    reward = {"model": "binomial", "impressions": 100, "alpha": 2, "beta": 50}
    campaigns = [{"id": name, "reward": reward, "cost": 100} for name in "abc"]
    portfolio = live(campaigns=campaigns, policy="bts")
    visit.open(portfolio.id, bounds=True)
    outlook = portfolio.read("/bounds")
    headroom, card = outlook["headroom"], visit.card(HEADROOM)

    expect(card.locator("mark").first).to_have_text(f"{headroom['clicks']:.1f} extra clicks")
    expect(card.locator("mark").last).to_have_text(f"${float(headroom['money']):.0f}")
    beside = outlook["bounds"].pop("lagrangian")["value"]
    expect(card.locator(".beside")).to_contain_text(f"gives {beside:.1f}.")
    ceilings = sorted((bound["value"] for bound in outlook["bounds"].values()), reverse=True)
    values = [*ceilings, outlook["forecast"]["value"]]
    expect(card.locator(".value")).to_have_text([f"{value:.1f}" for value in values])
    expect(card.locator("li", has_text="Lowest proven")).to_contain_text(headroom["bound"])
    card.get_by_text("How to read this").click()
    expect(card.get_by_text(outlook["skipped"]["optimal"])).to_be_visible()
    for share in outlook["campaigns"]:
        chance = visit.campaign(share["id"]).locator(".chance").inner_text()
        assert float(chance.strip("%\n")) == pytest.approx(100 * share["chance_best"], abs=0.5)


@pytest.mark.slow
def test_the_lagrangian_bound_is_a_rung_where_it_is_the_lowest(visit, live):
    reward = {"model": "binomial", "alpha": 1, "beta": 9}
    campaigns = [{"id": f"c{n}", "reward": reward, "cost": 1} for n in range(20)]
    visit.open(live(campaigns=campaigns, budget=100).id, bounds=True)
    lowest = visit.card(HEADROOM).locator("li", has_text="Lowest proven")
    expect(lowest).to_contain_text("With a flexible pace")


def test_a_ceiling_that_is_not_proven_is_marked_and_does_not_count(visit, live):
    cost = {"model": "two-point", "low": 10, "high": 20, "alpha": 1, "beta": 1}
    campaigns = [{"id": name, "reward": {"model": "binomial"}, "cost": cost} for name in "ab"]
    visit.open(live(campaigns=campaigns, budget=100).id, bounds=True)
    rungs = visit.card(HEADROOM).get_by_role("listitem")
    expect(rungs.filter(has_text="crystal ball")).to_contain_text("Lowest proven")
    expect(rungs.filter(has_text="Paying to learn")).to_contain_text("Not proven")


def test_a_spent_budget_says_so_and_offers_no_headroom(visit, live):
    portfolio = live(budget=10)
    portfolio.settle(portfolio.decide(), cost=15)
    visit.open(portfolio.id, bounds=True)
    expect(visit.card(HEADROOM)).to_contain_text("Nothing is left to spend")
    expect(visit.card("Budget")).to_contain_text("The budget is spent")
    expect(visit.card("Budget")).to_contain_text("Remaining-$5")


def test_money_that_buys_no_play_offers_no_headroom(visit, live):
    visit.open(live(budget=9, campaigns=[BLOCK]).id, bounds=True)
    expect(visit.card(HEADROOM)).to_contain_text("No campaign can be funded")


def test_pace_is_judged_against_the_flight(visit, page, live):
    starts_at, ends_at = ((NOW + timedelta(days=days)).isoformat() for days in (-10, 30))
    visit.open()
    for spent, verdict in ((100, "$150 behind"), (255, "On pace"), (600, "$350 ahead of")):
        portfolio = live(starts_at=starts_at, ends_at=ends_at)
        portfolio.observe_many([spend("a", spent)])
        page.goto(f"{visit.url}/#/{portfolio.id}")
        expect(visit.card("Budget")).to_contain_text(verdict)
        expect(visit.card("Budget")).to_contain_text("25% of the flight gone and 30 days to go")


def test_the_split_keeps_idle_days_and_is_read_by_keyboard(visit, page, live):
    portfolio = live()
    portfolio.observe_many([spend("a", 30, 3), spend("b", 10, 3), spend("b", 60, 1)])
    visit.open(portfolio.id)
    card = visit.card("Where the money went")
    expect(card.get_by_role("listitem")).to_have_text(["a30%", "b70%"])

    card.get_by_role("slider").press("Home")
    expect(card.get_by_role("listitem")).to_have_text(["a75%", "b25%"])
    page.keyboard.press("ArrowRight")
    idle = NOW - timedelta(days=2)
    expect(card.locator(".axis strong")).to_have_text(f"{idle:%b} {idle.day}: $0")

    card.get_by_role("combobox").select_option("By hour")
    expect(card.get_by_role("listitem")).to_have_text(["a0%", "b100%"])


def test_a_thousand_campaigns_are_paged_searched_and_summed(visit, page, live):
    campaigns = [{"id": f"c{n}", "name": f"Ad {n}", "cost": 1} for n in range(1, 1001)]
    portfolio = live(campaigns=campaigns, budget=10_000)
    portfolio.observe_many([spend(f"c{n}", 20 if n <= 8 else 2) for n in range(1, 89)])
    visit.open(portfolio.id)
    card = visit.card("Campaigns")
    names = card.get_by_role("rowheader")

    expect(visit.card("Where the money went").get_by_role("listitem").last).to_have_text(
        "All others50%"
    )
    card.get_by_role("combobox").select_option("Name")
    visit.button("Next").click()
    expect(names).to_have_text([f"Ad {n}" for n in range(21, 41)])
    expect(card).to_contain_text("21\N{EN DASH}40 of 1,000 campaigns")
    card.get_by_role("searchbox").fill("ad 777")
    expect(names).to_have_text(["Ad 777"])
    card.get_by_role("searchbox").fill("no such ad")
    expect(card).to_contain_text("No campaign matches")


def test_names_are_shown_as_text(visit, page, live):
    portfolio = live(name=MARKUP, campaigns=[{"id": "a", "name": MARKUP, "cost": 10}])
    portfolio.settle(portfolio.decide())
    visit.open(portfolio.id)

    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page).to_have_title(f"{MARKUP} · nextarm")
    for title in ("Campaigns", "Where the money went", "Recent decisions"):
        expect(visit.card(title)).to_contain_text(MARKUP)
    visit.button(f"Pause {MARKUP}").click()
    expect(page.get_by_role("status")).to_have_text(f"Paused {MARKUP}.")
    assert page.locator("img[src=x]").count() == 0


def test_a_phone_shows_everything_without_scrolling_sideways(visit, page, live):
    campaigns = [{"id": "a", "name": "W" * 1000, "cost": 10**9}, {"id": "b" * 128, "cost": 10**9}]
    portfolio = live(name="M" * 1000, budget=10**12, campaigns=campaigns)
    portfolio.settle(portfolio.decide(), clicks=10**9, cost="987654321.12")
    page.set_viewport_size({"width": 360, "height": 740})
    visit.open(portfolio.id)

    expect(visit.card("Recent decisions")).to_contain_text("settled")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert visit.card("Campaigns").get_by_role("img").first.bounding_box()["width"] > 140

    def brightness():
        colour = page.evaluate("getComputedStyle(document.body).backgroundColor")
        return max(map(int, re.findall(r"\d+", colour)))

    assert brightness() > 200
    page.emulate_media(color_scheme="dark")
    assert brightness() < 50


def test_a_phone_keeps_figures_apart_and_whole_and_shows_the_open_portfolio(visit, page, live):
    for _ in range(3):
        live(id=f"0-{uuid4().hex}")
    campaigns = [{"id": "a", "name": "春の大型セール" * 8, "cost": 5000}]
    portfolio = live(id=f"1-{uuid4().hex}", budget=10**9, currency="JPY", campaigns=campaigns)
    *_, last = portfolio.decide_many(1000)["decisions"]
    portfolio.settle(last, clicks=1_003_188, cost=13_153_298, value=37_750_000)
    page.set_viewport_size({"width": 390, "height": 844})
    visit.open(portfolio.id)

    expect(visit.card("What the money bought")).to_contain_text("¥2.87 for each ¥1")
    expect(page.locator("nav [aria-current]")).to_be_in_viewport(ratio=0.95)
    spent, clicks, _ = visit.card("Campaigns").locator("td.number").all()
    assert spent.evaluate(TEXT_BOX)["right"] + 8 < clicks.evaluate(TEXT_BOX)["left"]
    expect(page.locator(".axis")).to_contain_text("1,000")
    for label in page.locator(".axis span").all():
        assert label.evaluate("each => each.scrollWidth <= each.clientWidth")
    assert visit.card("Recent decisions").locator("td.who").first.bounding_box()["width"] > 160


def test_empty_parts_say_what_to_do_next(visit, page, live):
    portfolio = live(campaigns=[])
    visit.open(portfolio.id, bounds=True)
    expect(visit.card("Campaigns")).to_contain_text("No campaigns yet")
    expect(visit.card("Recent decisions")).to_contain_text(f"/next-arm?portfolio={portfolio.id}")
    expect(visit.card(HEADROOM)).to_contain_text("No campaign is active")

    visit.allow("404.*/portfolios/missing$")
    page.goto(f"{visit.url}/#/missing")
    expect(page.get_by_role("alert")).to_contain_text("No such portfolio")
