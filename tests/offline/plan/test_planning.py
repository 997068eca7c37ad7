from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
import pytest

from benchmarks.sample_logs import account_log, as_log, daily_log, with_columns, with_sales
from nextarm.errors import NextarmError
from nextarm.offline.plan.planning import make_plan
from nextarm.offline.plan.settings import PlanSettings

# The day after a log of four weeks.
TODAY = date(2026, 1, 29)


def month(*rates, spend=100.0):
    return daily_log(np.tile(rates, (28, 1)), spend=spend)


def budgeted(log):
    return with_columns(log, budget=100)


def plan(log, today=TODAY, **settings):
    return make_plan(log, PlanSettings(**settings), today)


def by_name(found, field="proposed"):
    return [getattr(each, field) for each in sorted(found.campaigns, key=lambda each: each.name)]


def test_without_a_limit_the_split_is_the_curves_best_and_its_gain_is_said():
    found = plan(month(2.0, 1.0), elasticity=0.5, max_change=1)
    assert by_name(found) == pytest.approx([160, 40], abs=0.5)
    assert found.lift.value == pytest.approx((2 * 1.6**0.5 + 0.4**0.5) / 3, abs=0.002)
    assert found.lift.low < found.lift.value < found.lift.high
    assert found.next_week.value == pytest.approx(7 * 300 * found.lift.value, rel=0.01)


@pytest.mark.parametrize("seed", range(24))
def test_any_plan_keeps_its_total_and_its_limits_and_is_no_worse(seed):
    change, elasticity = [0.05, 0.3, 2][seed % 3], [None, 1.0, 0.2, None][seed % 4]
    log = account_log(seed, 2 + seed, 6, 40 + 30 * seed, size_spread=2.5)
    found = plan(log, max_change=change, elasticity=elasticity)
    current, proposed = (np.array(by_name(found, each)) for each in ("current", "proposed"))
    assert proposed.sum() == pytest.approx(current.sum(), abs=1e-6)
    assert np.all(np.abs(proposed - current) <= change * current + 1e-9)
    assert np.array_equal(proposed, proposed.round(2))
    assert proposed.min() > 0
    assert found.lift.value >= 1


@pytest.mark.parametrize(
    ("log", "objective", "raised"),
    [
        (month(2.0, 1.0, 1.0), "clicks", 0),
        (with_sales(month(2.0, 1.0, 1.0), 0.002), "clicks", 0),
        (with_columns(month(2.0, 1.0, 1.0), conversions=[1, 4, 1]), "conversions", 1),
        (with_sales(month(2.0, 1.0, 1.0), 0.05, [10, 10, 90]), "value", 2),
        (with_columns(month(2.0, 1.0, 1.0), value=[100, 100, 500]), "value", 2),
    ],
)
def test_the_objective_is_the_furthest_that_the_report_can_bear(log, objective, raised):
    found = plan(log)
    assert (found.objective, by_name(found)[raised]) == (objective, 130)


@pytest.mark.parametrize("clicks", [(5, 12), (20, 23)])
def test_thin_evidence_moves_nothing(clicks):
    found = plan(as_log({"campaign": ["a", "b"], "clicks": clicks, "cost": [300, 300]}))
    assert by_name(found, "reason") == ["leave it: too little evidence"] * 2
    assert (found.lift, found.totals) == ((1, 1, 1), (20, 20))


def test_of_two_alike_the_less_known_is_preferred():
    spend = np.full((28, 3), 100.0)
    spend[:26, 0] = 0
    found = plan(month(0.2, 0.2, 0.1, spend=spend), max_change=1, elasticity=0.7)
    assert by_name(found, "current") == [100, 100, 100]
    merits = [each.outcome / each.proposed for each in found.campaigns]
    # At the best split for the means, all three would bring the same for their money.
    assert merits[0] < 0.995 * merits[1]


def test_no_rise_goes_to_a_campaign_that_does_not_reach_its_budget_or_shares_it():
    log = with_columns(month(3.0, 3.0, 2.0, 0.5), budget=[200, 100, 100, 100])
    log = replace(log, rows=log.rows.with_columns(shared_budget=pl.col("campaign") == "c01"))
    found = plan(log)
    assert by_name(found) == [100, 100, 130, 70]
    assert [reason[10:] for reason in by_name(found, "reason")[:2]] == [
        "it does not reach its budget",
        "its budget is shared",
    ]


def test_a_campaign_that_has_stopped_is_not_planned_for():
    spend = np.full((28, 4), 100.0)
    spend[14:, 0] = spend[25:, 1] = 0
    found = plan(month(3.0, 3.0, 2.0, 1.0, spend=spend))
    assert by_name(found, "name") == ["c01", "c02", "c03"]
    assert by_name(found, "new_budget") == [None, 130, 70]


def test_a_budget_always_moves_the_way_that_the_spend_should():
    spend = np.tile([[140.0, 100]] * 2 + [[0, 100]] * 2 + [[140, 100]] * 3, (4, 1))
    found = plan(with_columns(month(3.0, 1.0, spend=spend), budget=[140, 60]))
    assert by_name(found) == [130, 70]
    assert by_name(found, "new_budget") == [182, 42]


@pytest.mark.parametrize(
    ("budget", "proposed", "conflict"),
    [(170, [100, 70], None), (400, [130, 130], "1.01"), (100, [70, 70], "0.51")],
)
def test_a_new_total_is_met_or_its_conflict_is_said(budget, proposed, conflict):
    found = plan(budgeted(month(2.0, 1.0)), daily_budget=budget)
    assert by_name(found) == proposed
    assert [each.split()[-1] for each in found.warnings] == ([conflict] if conflict else [])
    assert found.lift_of_split.value >= 1


def test_yen_are_whole():
    found = plan(replace(month(2.0, 1.0, spend=[1003.4, 997.3]), currency="JPY"))
    assert (by_name(found, "current"), by_name(found)) == ([1003, 997], [1302, 698])


def test_a_stale_report_and_conversions_still_to_come_are_warned_of():
    log = with_sales(budgeted(month(2.0, 1.0)), 0.05)
    (fresh,), (stale,) = (plan(log, day).warnings for day in (TODAY, date(2026, 6, 1)))
    assert "still to come" in fresh
    assert "ended 124 days ago" in stale
    assert plan(replace(log, platform="meta")).warnings == []


def test_todays_part_of_a_day_is_not_taken_for_a_whole_one():
    spend = np.full((28, 2), 100.0)
    spend[-1] = 30
    assert plan(month(2.0, 1.0, spend=spend), date(2026, 1, 28)).totals == (200, 200)


def test_longer_rows_are_brought_to_money_a_day():
    log = month(2.0, 1.0)
    weekly = replace(log, rows=log.rows.filter(pl.col("time").dt.weekday() == 4), days_a_row=7)
    undated = replace(log, rows=log.rows.drop("time"))
    assert by_name(plan(weekly), "current") == [14.29, 14.29]
    assert by_name(plan(undated, days=14), "current") == [200, 200]


@pytest.mark.parametrize(
    ("log", "settings", "cause"),
    [
        (month(1.0, 2.0), {"objective": "value"}, "only --objective clicks"),
        (month(1.0, 2.0), {"max_change": float("nan")}, "--max-change"),
        (month(1.0, 2.0), {"daily_budget": 1e13}, "--daily-budget"),
        (month(1.0, 2.0), {"days": 7}, "--days"),
        (month(1.0, 2.0, spend=0), {}, "nothing was spent"),
        (as_log({"campaign": ["a"], "clicks": [5]}), {}, "--cost"),
    ],
)
def test_what_cannot_be_planned_is_refused(log, settings, cause):
    with pytest.raises(NextarmError, match=cause):
        plan(log, **settings)
