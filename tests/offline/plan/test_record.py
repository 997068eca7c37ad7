from dataclasses import replace

import numpy as np
import pytest

from benchmarks.sample_logs import account_log, daily_log, with_columns
from nextarm.offline.logs.reading import read_log
from nextarm.offline.plan.planning import make_plan
from tests.offline.samples import real


def test_the_record_is_what_arithmetic_gives():
    record = make_plan(daily_log(np.tile([3.0, 1.0], (30, 1)))).record
    assert len(record.weeks) == 3
    assert record.lifts == pytest.approx({e: (3 * 1.3**e + 0.7**e) / 4 for e in (0.5, 0.7, 0.9)})


def test_a_week_is_planned_without_its_own_outcomes():
    rates = np.tile([3.0, 1.0], (28, 1))
    rates[21:] = [1.0, 30.0]
    last = make_plan(daily_log(rates)).record.weeks[-1]
    assert last.planned[1] == pytest.approx(700 * (1.3**0.7 + 30 * 0.7**0.7))
    assert (last.expected.value, last.at_last_weeks_rate) == pytest.approx((2800, 2800), rel=0.01)


def test_the_record_has_the_plan_that_the_earlier_days_would_have_given():
    # Budgets that every campaign reaches.
    log = with_columns(account_log(3, 5, 14, 500), budget=1)
    earlier = make_plan(replace(log, rows=log.rows.head(5 * 7))).campaigns
    changes = {each.name: each.proposed / each.current for each in earlier}
    week = replace(log, rows=log.rows.tail(5 * 7)).by_campaign()
    moved = np.array([changes.get(name, 1.0) for name in week["campaign"]])
    moved *= week["cost"].sum() / (week["cost"].to_numpy() @ moved)
    expected = week["value"].to_numpy() @ moved**0.7 / week["value"].sum()
    assert make_plan(log).record.lifts[0.7] == pytest.approx(expected)
    assert expected != pytest.approx(1)


def test_ranges_widen_to_hold_an_account_that_swings_from_week_to_week():
    swings = np.exp(np.random.default_rng(0).normal(0, 0.6, (100, 1))).repeat(7, axis=0)
    record = make_plan(daily_log(swings * [2.0, 1.0, 1.5], seed=1)).record
    assert 0.7 < record.held / len(record.weeks) < 0.9


def test_a_real_account_gains_and_its_ranges_hold():
    record = make_plan(read_log(real("google_au_daily.csv"))).record
    assert record.lifts[0.7] == pytest.approx(1.013, abs=0.005)
    assert 0.7 < record.held / len(record.weeks) < 0.9
