"""Changing a portfolio, and working in a page that refreshes itself."""

import pytest
from playwright.sync_api import expect

from tests.support.api import ok

pytestmark = pytest.mark.slow


def top_up(visit, amount):
    visit.page.get_by_label("Amount in USD").fill(amount)
    visit.button("Add to budget").click()


def lose_the_answer(route):
    route.fetch()
    route.abort()


def test_pausing_resuming_and_topping_up_need_only_a_keyboard(visit, page, live):
    portfolio = live()
    visit.open(portfolio.id)
    expect(visit.button("Pause")).to_be_visible()
    for key in ("Tab", "Enter", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(visit.button("Resume")).to_be_focused()
    assert portfolio.decide()["reason"] == "paused"

    page.keyboard.press("Enter")
    expect(visit.button("Pause")).to_be_focused()
    assert portfolio.read()["status"] == "active"

    for key in ("Tab", "Enter", "5", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("status")).to_have_text("$5 was added. The budget is $1,005.")
    expect(visit.button("Top up")).to_be_focused()

    visit.button("Pause b").press("Enter")
    expect(visit.button("Resume b")).to_be_focused()
    assert [each["status"] for each in portfolio.read()["campaigns"]] == ["active", "paused"]


def test_a_top_up_is_exact_and_a_doubtful_amount_is_not_sent(visit, page, live):
    portfolio = live()
    visit.open(portfolio.id)
    visit.button("Top up").click()
    top_up(visit, "1,000")
    visit.allow("422.*/top-ups")
    top_up(visit, "0")
    expect(page.get_by_role("alert")).to_contain_text("must be at least")
    # A float cannot hold this many digits.
    top_up(visit, "900000000000.000001")
    expect(page.get_by_role("dialog")).to_be_hidden()

    assert portfolio.read()["budget"] == "900000001000.000001"
    assert sum(request.method == "POST" for request in visit.requests) == 2


def test_a_top_up_whose_answer_is_lost_counts_once(visit, page, live):
    portfolio = live()
    visit.allow("(ERR_FAILED|409).*/top-ups")
    visit.open(portfolio.id)

    def top_up_unanswered(amount):
        page.route("**/top-ups", lose_the_answer, times=1)
        visit.button("Top up").click()
        top_up(visit, amount)
        expect(page.get_by_role("alert")).to_contain_text("it will count only once")

    top_up_unanswered("250")
    top_up(visit, "250")
    expect(page.get_by_role("status")).to_contain_text("$250 had already been added")
    assert portfolio.read()["budget"] == "1250"

    top_up_unanswered("250")
    top_up(visit, "7")
    expect(page.get_by_role("alert")).to_contain_text("Your earlier top-up did arrive")
    assert portfolio.read()["budget"] == "1500"


def test_a_refresh_keeps_the_focus_the_scroll_and_half_typed_text(visit, page, live):
    portfolio = live()
    page.set_viewport_size({"width": 1280, "height": 400})
    visit.open(portfolio.id)
    visit.button("Top up").click()
    page.keyboard.type("12")
    page.evaluate("scrollTo(0, 150)")

    portfolio.settle(portfolio.decide())
    expect(page.locator(".budget")).to_contain_text("$10 spent")
    page.keyboard.type("3")
    expect(page.get_by_label("Amount in USD")).to_have_value("123")
    assert page.evaluate("scrollY") == 150


def test_rows_keep_their_places_while_a_button_is_about_to_be_pressed(visit, page, live):
    portfolio = live()
    visit.open(portfolio.id)
    names = visit.card("Campaigns").get_by_role("rowheader")
    visit.button("Pause a").hover()

    ok(portfolio.observe(campaign="a", event_id="poor", clicks=0, cost=100))
    ok(portfolio.observe(campaign="b", event_id="good", clicks=50, cost=10))
    expect(visit.card("Budget")).to_contain_text("$110 spent")
    assert names.all_inner_texts() == ["a", "b"]

    # A mouse click leaves the focus on the button, and the row that overtakes must not drop it.
    visit.button("Pause a").click()
    page.mouse.move(0, 0)
    expect(names.first).to_have_text("b")
    expect(visit.button("Resume a")).to_be_focused()


def test_an_outage_keeps_the_last_figures_and_mends_itself(visit, page, live):
    portfolio = live()
    visit.allow("ERR_INTERNET_DISCONNECTED")
    visit.open(portfolio.id)
    expect(visit.card("Budget")).to_contain_text("$0 spent")

    page.context.set_offline(True)
    expect(page.get_by_role("alert")).to_contain_text("These figures are from")
    portfolio.settle(portfolio.decide())
    expect(visit.card("Budget")).to_contain_text("$0 spent")

    page.context.set_offline(False)
    expect(visit.card("Budget")).to_contain_text("$10 spent")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_bounds_that_fail_are_tried_again_and_trouble_nothing_else(visit, page, live):
    visit.allow("ERR_FAILED.*/bounds")
    page.route("**/bounds", lambda route: route.abort())
    visit.open(live(budget=0).id, bounds=True)
    card = visit.card("How much better could anyone do?")
    expect(card).to_contain_text("The service did not answer. Trying again")
    expect(visit.campaign("a")).to_be_visible()

    page.unroute("**/bounds")
    expect(card).to_contain_text("Nothing is left to spend")
