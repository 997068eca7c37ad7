from dataclasses import replace
from datetime import date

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
