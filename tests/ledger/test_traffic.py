"""Pacing by traffic: the forecast, and whole days of random requests."""

from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest

from benchmarks.pacing import MONDAY, OFFICE_HOURS, avito, run
from nextarm.ledger.rules.pace import between
from nextarm.ledger.shapes import Shape
from nextarm.ledger.traffic import Call, Count, Meter, forecast
from tests.offline.samples import real


def test_even_pacing_leaves_money_that_pacing_by_traffic_spends_by_the_third_day():
    assert run(OFFICE_HOURS, 3, range(1), plays_a_day=200, pacing="even").delivered < 0.8
    result = run(OFFICE_HOURS, 3, range(2, 3), plays_a_day=300)
    assert (result.delivered >= 0.99, result.gap < 0.05) == (True, True), result


def test_a_given_curve_shares_a_flight_among_its_days_at_once():
    curve = OFFICE_HOURS.tolist()
    result = run(OFFICE_HOURS, 3, range(7), plays_a_day=200, flight=True, traffic_curve=curve)
    assert (result.delivered >= 0.99, result.gap < 0.05) == (True, True), result


@pytest.mark.slow
@pytest.mark.parametrize(("surplus", "retry"), [(1.5, "same"), (1.5, "new"), (3, None)])
@pytest.mark.parametrize("shape", ["office", "avito"])
def test_after_a_week_all_is_delivered_along_the_curve(shape, surplus, retry):
    week = OFFICE_HOURS if shape == "office" else real("avito_traffic_share.csv") and avito()
    result = run(week, surplus, range(7, 12), retry=retry)
    assert (result.delivered >= 0.99, result.gap < 0.05) == (True, True), result


@pytest.mark.parametrize("keeps_id", [True, False])
def test_retries_are_not_traffic(keeps_id):
    meter, start = Meter(), MONDAY.timestamp()
    for minute in range(48 * 60):
        at, is_morning = start + 60 * minute + 0.5, minute // 60 % 24 < 12
        meter.note(Call(at, str(minute), 1, not is_morning, 10 if is_morning else None))
        # Under its own id a caller may come back whenever it likes.
        for retry in range(1, 4 * is_morning):
            later = at + (3 if keeps_id else 10) * retry + 0.1
            meter.note(Call(later, str(minute) if keeps_id else None, 1, False, 10))
    weights = forecast(meter.take(), date(2026, 6, 3), "UTC").weights
    assert sum(weights[:12]) / sum(weights[:24]) == pytest.approx(0.5, abs=0.05)


def test_hours_are_local_and_a_quiet_weekend_has_its_own_level():
    start = datetime(2026, 5, 31, 18, 30, tzinfo=UTC)
    moments = [int((start + timedelta(hours=hour)).timestamp()) for hour in range(-1, 168)]
    counts = [
        Count(at, 1000 * each, 0, 0) for at, each in zip(moments, [1, *OFFICE_HOURS], strict=True)
    ]
    weights = np.array(forecast(counts, date(2026, 6, 8), "Asia/Kolkata").weights)
    assert weights / weights.max() == pytest.approx(OFFICE_HOURS, abs=0.002)
    assert forecast(counts[:20], date(2026, 6, 1), "Asia/Kolkata").weights is None


def test_a_day_on_which_the_clocks_change_follows_its_local_hours():
    shape = Shape(date(2026, 3, 8), "America/New_York", (0,) * 9 + (1,) * 8 + (0,) * 7)
    one_in_the_afternoon = datetime(2026, 3, 8, 17, tzinfo=UTC).timestamp()
    half_way = between(shape.by(shape.closes) / 2, *shape.knots[::-1])
    assert half_way == pytest.approx(one_in_the_afternoon, abs=1)
    assert shape.by(one_in_the_afternoon + 9 * 86_400) == pytest.approx(9.5 * 8 * 3600, rel=1e-4)
