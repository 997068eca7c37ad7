from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

from benchmarks.sample_logs import daily_log, with_columns
from nextarm.beliefs.evidence import Evidence, reported_evidence
from nextarm.offline.fit.history import (
    day_evidence,
    day_number,
    history_of,
    period_lengths,
    remember,
)


@pytest.mark.parametrize(("conversions", "value"), [(0, 0), (2.5, 0), (0, 70), (2.5, 70)])
def test_a_days_evidence_is_that_of_one_outcome(conversions, value):
    figures = np.array([[12.0], [30], [conversions], [value]])
    found = day_evidence(*figures, elasticity=1.0)[0, : len(Evidence._fields)]
    assert found == pytest.approx(reported_evidence(0, 30, 12e6, conversions, value))


def test_a_week_teaches_what_its_seven_equal_days_would():
    log = with_columns(daily_log(np.tile([1.0, 0.5], (21, 1)), spend=[40, 100]), value=[0, 30])
    starts = log.rows.filter(pl.col("time").dt.weekday() == 4)
    weekly = replace(log, rows=starts.with_columns(pl.selectors.float() * 7), days_a_row=7)
    ours, theirs = (remember(history_of(each), 5, 0.6).sums for each in (weekly, log))
    assert ours == pytest.approx(theirs)


def test_months_have_their_own_lengths_and_end_today():
    firsts = np.array([day_number(date(2026, month, 1)) for month in (1, 2, 3)])
    assert period_lengths(firsts, 30, date(2026, 3, 11)).tolist() == [31, 28, 10]


def test_an_undated_report_lasts_as_long_as_its_title_says():
    log = daily_log(np.ones((1, 2)))
    log = replace(log, rows=log.rows.drop("time"), period=(date(2026, 1, 1), date(2026, 3, 31)))
    history = history_of(log, date(2026, 6, 1))
    assert (history.lengths.tolist(), history.last_day) == ([90], day_number(log.period[1]))
    assert history_of(log, date(2026, 1, 11)).lengths.tolist() == [10]


def test_the_reports_period_cuts_its_first_and_last_week():
    log = daily_log(np.ones((21, 2)))
    starts = log.rows.filter(pl.col("time").dt.weekday() == 4)
    period = (starts["time"].min().date() + timedelta(2), starts["time"].max().date())
    history = history_of(replace(log, rows=starts, days_a_row=7, period=period))
    assert (history.lengths.tolist(), history.days[0]) == ([5, 7, 1], day_number(period[0]))
