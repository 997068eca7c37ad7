"""The page on a real account: a funnel, a curve, history and idle campaigns."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.api import ok

pytestmark = pytest.mark.slow

HEADROOM = "How much better could anyone do?"
BOUGHT = "What the money bought"


def test_the_objective_leads_and_history_is_shown_apart(visit, live):
    portfolio = live(objective="value")
    past = {"clicks": 1234, "conversions": 12.5, "value": 2000, "cost": 500, "charge": False}
    ok(portfolio.observe(campaign="a", event_id="past", **past))
    visit.open(portfolio.id)
    card = visit.card(BOUGHT)
    expect(card).to_contain_text("a history of $2,000 of revenue for $500, or $4 for each $1")
    expect(card.locator("dd:not(.note)")).to_have_text(["1,234", "12.5", "$2,000"])

    portfolio.settle(portfolio.decide(campaign="a"), clicks=5, conversions=1, value="32.5")
    expect(card.locator(".headline")).to_have_text("$32.50 of revenue for $10")
    expect(card.locator("dd.note")).to_have_text(
        ["$2 a click", "$10 a conversion", "$3.25 for each $1"]
    )
    expect(visit.campaign("a").locator(".number")).to_contain_text(
        ["$10$500 before", "$32.50$2,000 before"]
    )
    expect(visit.card("Recent decisions").locator("tbody tr")).to_contain_text("$32.50settled")


def test_a_curve_passes_through_what_was_seen(visit, live):
    portfolio = live(elasticity=0.5, budget=10_000)
    ok(portfolio.observe(campaign="a", event_id="today", clicks=40_000, cost=250))
    visit.open(portfolio.id)
    curve = visit.campaign("a").locator("svg")
    expect(curve).to_have_accessible_name(
        re.compile(r"\$250 should .* \$500 should .* \$250 today")
    )
    said = re.findall(r"bring ([\d,]+) clicks", curve.get_attribute("aria-label"))
    clicks = [float(each.replace(",", "")) for each in said]
    assert clicks == pytest.approx([40_000, 40_000 * 2**0.5], rel=0.01)


def test_idle_campaigns_are_folded_away_and_long_names_are_whole(visit, live):
    name = "AU | Search | Non-brand | Exact | Winter jackets and coats | Returning visitors | "
    campaigns = [
        {"id": f"c{n}", "name": f"{name}{n}", "cost": 1, "status": "paused"} for n in range(30)
    ]
    campaigns[20]["status"] = campaigns[29]["status"] = "active"
    visit.open(live(campaigns=campaigns).id)
    names = visit.card("Campaigns").locator(".name")
    expect(names).to_have_text([f"{name}20", f"{name}29"])
    assert names.first.evaluate("name => name.scrollHeight - name.clientHeight") <= 1

    visit.button(f"Pause {name}20").click()
    expect(visit.button(f"Resume {name}20")).to_be_focused()
    visit.button("Show 28 idle campaigns").click()
    expect(names).to_have_count(20)
    expect(names.first).to_have_text(f"{name}29")
    visit.button("Hide 28 idle campaigns").click()
    visit.card("Campaigns").get_by_role("searchbox").fill("| 17")
    expect(names).to_have_text([f"{name}17"])


def test_a_campaign_that_does_not_deliver_comes_first_and_says_why(visit, live):
    portfolio = live()
    plays = portfolio.decide_many(30, campaign=["b"])["decisions"]
    nothing = {"impressions": 0, "clicks": 0, "cost": 0}
    portfolio.observe_many([{"decision_id": each["decision_id"], **nothing} for each in plays])
    assert portfolio.campaign("b")["delivery"] == "no-fill"
    visit.open(portfolio.id)
    expect(visit.card("Campaigns").get_by_role("rowheader")).to_have_text(
        [re.compile("^bno fillIt leaves its grants unspent"), "a"]
    )


def test_sharp_beliefs_give_no_absurd_margin_and_no_boast(visit, live):
    campaigns = [
        {"id": name, "cost": 10, "reward": {"shape": shape, "rate": 1e6}}
        for name, shape in (("a", 3e6), ("b", 1e6))
    ]
    visit.open(live(campaigns=campaigns).id, bounds=True)
    card = visit.card(HEADROOM)
    expect(card).to_contain_text("nextarm expects 3,000 clicks")
    expect(card).to_contain_text("little left to learn")
    expect(card).to_contain_text("of the money to one campaign")
    expect(card.locator(".detail")).not_to_contain_text("give or take")


def test_the_gain_is_withheld_and_then_given_as_the_api_measures_it(visit, live):
    campaigns = [{"id": "a", "cost": 1}, {"id": "b", "cost": 1}]
    portfolio = live(holdout=0.5, campaigns=campaigns)
    visit.open(portfolio.id)
    card = visit.card("Measured gain")
    expect(card).to_contain_text("Too early to tell.The policy has had 0 plays")

    for count in (10, 500):
        plays = portfolio.decide_many(count)["decisions"]
        clicks = {"a": 20, "b": 1}
        portfolio.observe_many(
            [
                {"decision_id": each["decision_id"], "clicks": clicks[each["campaign"]]}
                for each in plays
            ]
        )
    lift, low, high = (portfolio.read("/lift")[each] - 1 for each in ("lift", "low", "high"))
    expect(card.locator(".headline .gain")).to_have_text(f"{lift:+.0%} clicks")
    expect(card).to_contain_text(f"from {low:+.0%} to {high:+.0%}")
    expect(card).not_to_contain_text("Estimated")

    ok(portfolio.patch(elasticity=0.8))
    modelled = portfolio.read("/lift")["lift_if_curve_holds"] - 1
    expect(card).to_contain_text(f"Estimated, not measured: {modelled:+.0%} clicks for the money.")
    expect(card).to_contain_text("This assumes that a campaign brings less")
    expect(card).to_contain_text("can be too high or too low")

    ok(portfolio.patch(holdout=0))
    visit.page.reload()
    expect(card.locator(".headline .gain")).to_have_text(f"{lift:+.0%} clicks")
