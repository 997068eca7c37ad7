from datetime import date, timedelta

import numpy as np
import pytest

from tests.offline.plan.reports import MONDAY, ROAS, by_name, steady

LAST_DAY = MONDAY + timedelta(27)
WEEKDAYS = np.array([140.0] * 5 + [0, 0])


def warns(plan, words):
    return any(words in each for each in [*plan.warnings, *plan.reading_warnings])


def scaled(spend, days, factor):
    for costs in spend.values():
        costs[days] *= factor
    return spend


@pytest.mark.parametrize("length", [7, 28])
def test_days_that_all_campaigns_lack_are_not_days_without_spend(report, plan, length):
    found = plan(report(scaled(steady(length), [-4, -5], 0)))
    assert found.totals == (300, 300)
    assert warns(found, "2 of the last 7 days are missing")


@pytest.mark.parametrize("length", [14, 28])
def test_the_weekends_of_an_account_that_rests_are_not_missing(report, plan, length):
    found = plan(report(steady(length, **dict.fromkeys(ROAS, WEEKDAYS))))
    assert found.totals == (300, 300)
    assert not warns(found, "missing")


def test_days_that_one_account_lacks_leave_the_other_as_it_is(report, plan):
    found = plan(report(scaled(steady(), [-4], 0)), report(steady(), platform="meta"))
    assert found.totals == (600, 600)
    assert warns(found, "google: 1 of the last 7 days")


@pytest.mark.parametrize("days_later", [-1, 0, 1, 30])
def test_a_last_day_that_was_still_running_is_left_out_in_any_zone(report, plan, days_later):
    found = plan(report(scaled(steady(), [-1], 0.6)), today=LAST_DAY + timedelta(days_later))
    assert (found.totals, found.last_day) == ((300, 300), LAST_DAY - timedelta(1))
    assert warns(found, "looks incomplete") == (days_later > 0)


def test_a_last_day_that_is_low_every_week_is_kept(report, plan):
    found = plan(report(scaled(steady(), slice(6, None, 7), 0.3)))
    assert (found.totals[0], found.last_day) == (270, LAST_DAY)


@pytest.mark.parametrize(("first", "last"), [(7, 1), (1, 1), (3, 6), (5, 4)])
def test_a_short_last_week_is_left_out_though_no_title_says_so(tmp_path, plan, first, last):
    rows = [
        f"{MONDAY + timedelta(7 * week)},{name},{2 * cost},{cost}"
        for week, cost in enumerate([100 * first, 700, 700, 100 * last])
        for name in ROAS
    ]
    (path := tmp_path / "weeks.csv").write_text("\n".join(["Week,Campaign,Clicks,Cost", *rows]))
    found = plan(path)
    assert (found.totals[0], found.last_day) == (300, date(2026, 3, 22))
    assert warns(found, "looks incomplete")


def test_days_that_were_appended_twice_count_once(report, plan):
    lines = (path := report(steady())).read_text().splitlines()
    path.write_text("\n".join(lines + [each for each in lines[1:] if each >= "2026-03-27"]))
    assert plan(path).totals == (300, 300)


def test_one_page_of_an_api_answer_gives_no_budgets(tmp_path, plan):
    rows = [
        f'{{"date_start": "{MONDAY + timedelta(day)}", "campaign_name": "{name}", '
        f'"clicks": "{round(50 * roas)}", "spend": "100"}}'
        for day in range(7)
        for name, roas in ROAS.items()
    ]
    page = f'{{"data": [{", ".join(rows)}], "paging": {{"next": "page-2"}}}}'
    (path := tmp_path / "page.json").write_text(page)
    found = plan(path)
    assert by_name(found)["Brand"] == 130
    assert set(by_name(found, "new_budget").values()) == {None}
    assert warns(found, "one page")


def test_an_id_that_several_names_share_does_not_merge_them(report, plan):
    ids = {"Brand": "1.2021E+17", "Generic": "7", "Promo": "7"}
    found = plan(report(steady(), Campaign_ID=ids))
    assert by_name(found, "id") == dict.fromkeys(ROAS)
    assert found.totals == (300, 300)


def test_a_weekend_is_missing_if_the_one_before_had_spend(report, plan):
    assert plan(report(scaled(steady(15), [12, 13], 0), skip=5)).totals == (300, 300)


def test_a_stray_day_in_the_future_is_left_out(report, plan):
    path = report(steady())
    path.write_text(path.read_text().replace("2026-03-10", "2027-03-10"))
    found = plan(path, today=LAST_DAY + timedelta(1))
    assert (found.totals, found.last_day) == ((300, 300), LAST_DAY)
    assert warns(found, "still to come")


@pytest.mark.parametrize("length", [7, 28])
def test_a_campaign_whose_spend_has_just_jumped_is_left_for_a_week(report, plan, length):
    spend = steady(length)
    spend["Brand"][-3:] = 300
    found = plan(report(spend))
    assert by_name(found, "new_budget") == {"Brand": None, "Generic": 130, "Promo": 70}
    assert warns(found, "'Brand' has jumped")


@pytest.mark.parametrize("length", [7, 28])
def test_a_low_weekend_is_no_jump(report, plan, length):
    found = plan(report(steady(length, Promo=np.array([120.0] * 5 + [50, 50]))))
    assert by_name(found)["Promo"] == 70


def test_a_raise_after_days_off_is_above_the_budget_that_was(report, plan):
    spend = steady()
    spend["Brand"][[-5, -4]] = 0
    assert by_name(plan(report(spend)), "new_budget")["Brand"] == pytest.approx(130, abs=0.05)


def test_an_account_that_rests_three_days_a_week_has_not_stopped(report, plan):
    path = report(steady(**dict.fromkeys(ROAS, np.array([175.0] * 4 + [0.001] * 3))))
    assert by_name(plan(path)) == {"Brand": 130, "Generic": 100, "Promo": 70}


@pytest.mark.parametrize("column", ["Landing_page", "Product_title", "Audience_segment"])
def test_a_report_of_things_within_campaigns_gives_no_budgets(report, plan, column):
    found = plan(report(steady(), **{column: "tea"}))
    assert set(by_name(found, "new_budget").values()) == {None}


def test_a_campaign_that_spends_as_much_as_the_rest_is_no_total(report, plan):
    assert plan(report(steady(Promo=200.0))).totals == (400, 400)


def test_a_column_that_ends_in_all_is_not_in_albanian_lek(report, plan):
    path = report(steady())
    path.write_text(path.read_text().replace("Conv. value", "Revenue (all)"))
    assert plan(path).objective == "value"
