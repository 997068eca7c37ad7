"""A log as the periods that its rows stand for, and as the evidence that the service would hold."""

from dataclasses import dataclass
from datetime import UTC, date, datetime

import numpy as np

from nextarm.bandit.arms import Floats, Integers
from nextarm.beliefs import curve
from nextarm.beliefs.memory import CURVE, DAY_SECONDS, Memory, decays
from nextarm.ledger.money import MICROS
from nextarm.offline.fit.pace import UNDATED_DAYS
from nextarm.offline.logs.daily import Daily
from nextarm.offline.logs.log import Log
from nextarm.offline.logs.periods import MONTH

WEEK_DAYS = 7
# Saturday and Sunday, as a day's number modulo seven. Day 0 was a Thursday.
WEEKEND = (2, 3)
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class History:
    """A `Daily` whose rows last `lengths` days. A figure that the log lacks is zero."""

    campaigns: list[str]
    days: Integers
    lengths: Integers
    cost: Floats
    clicks: Floats
    conversions: Floats
    value: Floats

    @property
    def last_day(self) -> int:
        return int(self.days[-1] + self.lengths[-1] - 1)

    @property
    def figures(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.cost, self.clicks, self.conversions, self.value

    @property
    def a_day(self) -> Floats:
        """The cost of one day of each row."""
        return self.cost / self.lengths[:, np.newaxis]

    @property
    def orders(self) -> Floats:
        """As the service counts them: a day's value without conversions is one order."""
        counts = np.where(self.conversions > 0, self.conversions, self.lengths[:, np.newaxis])
        return np.where(self.value > 0, counts, 0.0)

    def outcome(self, objective: str) -> Floats:
        return {"clicks": self.clicks, "conversions": self.conversions}.get(objective, self.value)

    def count(self, objective: str) -> Floats:
        """The events behind an outcome, which say how far it can be believed."""
        return self.orders if objective == "value" else self.outcome(objective)

    def rows(self, start: int, stop: int | None) -> "History":
        rows = slice(start, stop)
        figures = (each[rows] for each in self.figures)
        return History(self.campaigns, self.days[rows], self.lengths[rows], *figures)

    def last(self, days: int) -> "History":
        """The rows that reach into the last `days` days."""
        ends = self.days + self.lengths - 1
        return self.rows(int(np.searchsorted(ends, self.last_day - days, side="right")), None)

    def exposed(self, elasticity: float, reference: float) -> Daily:
        """The clicks against what the spend is worth under the curve, in place of its cost."""
        exposure = reference * (self.a_day / reference) ** elasticity
        return Daily(self.campaigns, self.days, self.clicks, exposure * self.lengths[:, np.newaxis])


def history_of(log: Log, today: date | None = None) -> History:
    """An undated log is one row, for the period that it names or the month before `today`."""
    daily, today = log.daily(), today or datetime.now(UTC).date()
    days, lengths = row_spans(log, daily.days, today)
    conversions, value = (
        np.zeros_like(daily.cost) if each is None else each
        for each in (daily.conversions, daily.value)
    )
    return History(daily.campaigns, days, lengths, daily.cost, daily.clicks, conversions, value)


def row_spans(log: Log, days: Integers, today: date) -> tuple[Integers, Integers]:
    """The first day and the length of the rows filed under `days`, within the log's period."""
    if not log.has("time"):
        first, length = day_number(today) - UNDATED_DAYS, UNDATED_DAYS
        if log.period:
            first, length = day_number(log.period[0]), (log.period[1] - log.period[0]).days + 1
            length = min(length, max(day_number(today) - first, 1))
        return np.full_like(days, first), np.full_like(days, length)
    lengths = period_lengths(days, log.days_a_row, today)
    if not log.period:
        return days, lengths
    first, last = map(day_number, log.period)
    starts = np.maximum(days, first)
    return starts, np.maximum(np.minimum(days + lengths, last + 1) - starts, 1)


def period_lengths(days: Integers, days_a_row: int, today: date) -> Integers:
    """The days that each row lasts, for rows that start on `days`."""
    lengths = np.full_like(days, days_a_row)
    if days_a_row == MONTH:
        months = days.astype("datetime64[D]").astype("datetime64[M]")
        lengths = ((months + 1).astype("datetime64[D]") - months).astype(np.int64)
    # A report that starts in mid-period has a short first row.
    lengths[:-1] = np.minimum(lengths[:-1], np.diff(days))
    # The last may not be over yet.
    ages = day_number(today) - days
    return np.where(ages >= 0, np.clip(ages, 1, lengths), lengths)


def day_number(day: date) -> int:
    return day.toordinal() - _EPOCH


def as_date(day: int) -> date:
    return date.fromordinal(day + _EPOCH)


def noon(day: float) -> float:
    """The time at which a day's outcomes are filed."""
    return (day + 0.5) * DAY_SECONDS


def remember(history: History, half_life_days: float | None, elasticity: float) -> Memory:
    """What the service holds at noon of the last day, once `load` has sent it these days."""
    memory = Memory(len(history.campaigns), half_life_days)
    learn(memory, history, elasticity)
    return memory


def learn(memory: Memory, history: History, elasticity: float) -> None:
    """Add later days to a memory, each row of the history as equal days."""
    row, column = np.nonzero(history.cost)
    a_day = (each[row, column] / history.lengths[row] for each in history.figures)
    amounts = day_evidence(*a_day, elasticity=elasticity)
    amounts *= _weights(history, memory.half_life_days)[row]
    sums = [np.bincount(column, each, len(history.campaigns)) for each in amounts.T]
    memory.add_rows(slice(None), np.array(sums, float).T, noon(history.last_day))


def day_evidence(
    cost: Floats, clicks: Floats, conversions: Floats, value: Floats, *, elasticity: float
) -> Floats:
    """`reported_evidence` and the curve's sums, for many poisson campaigns' days at once."""
    micros, none = cost * MICROS, np.zeros(len(cost))
    orders = np.where(value > 0, np.where(conversions > 0, conversions, 1.0), 0.0)
    each = np.divide(value, orders, out=np.ones(len(cost)), where=value > 0)
    logs = np.log(each)
    return np.column_stack(
        [
            *(clicks, none, micros, none, none, none, none, micros, clicks, conversions),
            *(orders, value, value * each, orders * logs, orders * logs**2),
            curve.day_sums(micros, micros, elasticity),
        ]
    )


def _weights(history: History, half_life_days: float | None) -> Floats:
    """What is left of each row's days on the last day, summed, for each column of a memory."""
    lengths = history.lengths[:, np.newaxis].astype(float)
    if half_life_days is None:
        return lengths
    rates = decays(half_life_days)[: CURVE.stop] * DAY_SECONDS
    ages = history.last_day - (history.days[:, np.newaxis] + lengths - 1)
    weights: Floats = np.exp(-rates * ages) * np.expm1(-rates * lengths) / np.expm1(-rates)
    return weights
