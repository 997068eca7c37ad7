"""Making, changing and deleting a portfolio in forms."""

from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.dashboard.visits import MARKUP
from tests.support.api import ok


def fill(visit, **texts):
    for label, text in texts.items():
        visit.field(label).fill(text)


@pytest.mark.slow
def test_a_form_makes_a_portfolio_with_an_id_for_every_name(visit, page, http):
    name = f"Été {uuid4().hex}"
    page.goto(f"{visit.url}/#new")
    fill(
        visit, Name=name, Budget="900000000000.000001", Currency="eur", **{"Cost of a play": "2.5"}
    )
    visit.field("Campaigns").fill(f"Brand\n\n検索\nبحث\nbrand!\n{MARKUP}")
    visit.field("Objective").select_option("Revenue")
    page.route("**/bounds", lambda route: None)
    visit.button("Create portfolio").click()

    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    made = ok(http.get(f"/portfolios/ete-{name[4:]}"))
    settings = [made[each] for each in ("budget", "currency", "objective", "holdout")]
    assert settings == ["900000000000.000001", "EUR", "value", 0.1]
    assert [(each["id"], each["name"]) for each in made["campaigns"]] == [
        ("brand", "Brand"),
        ("campaign", "検索"),
        ("campaign-2", "بحث"),
        ("brand-2", "brand!"),
        ("img-src-x-onerror-alert-1", MARKUP),
    ]


def test_settings_send_only_what_changed_and_name_the_field_that_is_refused(visit, page, live):
    portfolio = live(daily_budget=100)
    visit.open(portfolio.id)
    visit.button("Set a holdout").click()
    expect(visit.field("Holdout in %")).to_be_focused()
    ok(portfolio.patch(budget=2000))
    fill(visit, Elasticity="1.5", **{"Holdout in %": "7", "Daily budget": ""})
    visit.field("Objective").select_option("Conversions")
    visit.allow("422.*/portfolios/")
    visit.button("Save").click()
    expect(page.get_by_role("alert")).to_contain_text("Elasticity: should be less than or equal")
    expect(visit.field("Elasticity")).to_be_focused()

    fill(visit, Elasticity="0.6")
    page.keyboard.press("Enter")
    expect(visit.card("Measured gain")).to_contain_text("7% held out")
    now = portfolio.read()
    changed = [now[each] for each in ("objective", "holdout", "elasticity", "daily_budget")]
    assert (changed, now["budget"]) == (["conversions", 0.07, 0.6, None], "2000")


@pytest.mark.slow
def test_a_budget_typed_before_a_top_up_does_not_undo_it(visit, page, live):
    portfolio = live()
    visit.open(portfolio.id)
    visit.button("Settings").click()
    fill(visit, Budget="1100")
    ok(portfolio.http.post(f"{portfolio.path}/top-ups", json={"amount": 500, "event_id": "more"}))
    visit.allow("412.*/portfolios/")
    visit.button("Save").click()
    expect(page.get_by_role("alert")).to_contain_text("has changed since you opened this")

    page.keyboard.press("Escape")
    expect(visit.button("Settings")).to_be_focused()
    expect(visit.card("Budget")).to_contain_text("of $1,500")
    page.keyboard.press("Enter")
    expect(visit.field("Budget")).to_have_value("1500")
    assert portfolio.read()["budget"] == "1500"


@pytest.mark.slow
def test_a_campaign_is_added_and_capped(visit, page, live):
    portfolio = live()
    visit.open(portfolio.id)
    visit.button("Add a campaign").click()
    expect(visit.field("Name")).to_be_focused()
    page.keyboard.type("A\n")
    expect(page.get_by_role("status")).to_have_text("Added A, with the ID a-2.")
    expect(visit.button("Add a campaign")).to_be_focused()

    visit.button("Edit A").click()
    fill(visit, **{"Cap in all": "300", "Daily cap": "40", "Daily minimum": "5"})
    visit.button("Save").click()
    expect(visit.card("Campaigns")).to_contain_text(
        "Up to $300 in all · Up to $40 a day · At least $5 a day"
    )
    assert portfolio.campaign("a-2")["cost"] == {"model": "fixed", "amount": "10"}


@pytest.mark.slow
def test_deleting_needs_the_id_typed_and_the_portfolio_paused(visit, page, live, http):
    portfolio = live()
    visit.allow(f"40[49].*{portfolio.path}")
    visit.open(portfolio.id)
    confirmation = visit.field(f"Type {portfolio.id} to confirm")
    visit.button("Delete").click()
    expect(page.get_by_role("dialog")).to_contain_text("must be paused first")
    confirmation.fill(portfolio.id)
    confirmation.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("pause", ignore_case=True)

    ok(portfolio.patch(status="paused"))
    confirmation.fill("yes")
    confirmation.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not this portfolio's ID")
    assert http.get(portfolio.path).status_code == 200

    confirmation.fill(portfolio.id)
    confirmation.press("Enter")
    expect(page.locator("body")).not_to_contain_text(portfolio.id)
    assert http.get(portfolio.path).status_code == 404
