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


def test_a_last_week_of_one_day_is_left_out_though_no_title_says_so(tmp_path, plan):
    rows = [
        f"{MONDAY + timedelta(7 * week)},{name},{2 * cost},{cost}"
        for week, cost in enumerate([700, 700, 700, 100])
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
