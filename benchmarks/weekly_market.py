"""Invented ad accounts that answer to daily budgets, and share none of the planner's assumptions.

A campaign spends its budget, give or take, or the day's demand if that is less. Its clicks level
off along a curve of its own, which is no power. Demand follows the week, rates drift, and orders
are reported up to some days late, under the day of their click.
"""

import csv
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

FIRST_DAY = date(2026, 1, 5)
DAYS_BEFORE, WEEKS, REPORT_DAYS = 35, 12, 30
DAYS = DAYS_BEFORE + 7 * WEEKS
_WEEKDAYS = np.array([1.1, 1.12, 1.08, 1.05, 1.0, 0.8, 0.85])
_CURVES = (lambda x: 1 - np.exp(-x), lambda x: x / (1 + x), np.log1p)
_ORDER = 60.0


@dataclass(frozen=True)
class Kind:
    campaigns: int = 6
    # The first campaign returns most, and its budget is twice its demand.
    has_brand: bool = True
    # The range of the others' demand, as a multiple of what they spend at first.
    headroom: tuple[float, float] = (1.5, 4.0)
    # Standard deviations, in logs: of a day's demand, and of its spend about the budget.
    demand_noise: float = 0.15
    delivery_noise: float = 0.03
    # How much demand follows the days of the week.
    weekdays: float = 1.0
    orders_a_week: float = 300.0
    # Whether the first budgets are already the best.
    is_tuned: bool = False
    # Whether the last campaign runs only from Monday to Friday.
    has_weekday_campaign: bool = False


KINDS = {
    "A brand that has run out of searches": Kind(),
    "The same, with demand that never varies": Kind(demand_noise=0.02, weekdays=0.0),
    "Ceilings just above most campaigns": Kind(campaigns=8, headroom=(1.05, 1.7)),
    "Room to grow everywhere": Kind(has_brand=False, headroom=(2.5, 5.0)),
    "Uneven delivery, and a weekday campaign": Kind(delivery_noise=0.15, has_weekday_campaign=True),
    "Twenty orders a week": Kind(orders_a_week=20),
    "Budgets that are already the best": Kind(is_tuned=True),
}


class Market:
    def __init__(self, kind: Kind, seed: int) -> None:
        self._rng = rng = np.random.default_rng(seed)
        count, shape = kind.campaigns, (DAYS, kind.campaigns)
        self.names = [f"Campaign {number}" for number in range(count)]
        self._usual = 100 * np.exp(rng.normal(0, 0.5, count))
        returns, headroom = np.exp(rng.normal(0, 0.5, count)), rng.uniform(*kind.headroom, count)
        self.budgets = self._usual.round(2)
        if kind.has_brand:
            returns[0], headroom[0], self.budgets[0] = 2 * returns.max(), 1, 2 * self.budgets[0]

        weekday = np.arange(DAYS)[:, np.newaxis] % 7
        traffic = _WEEKDAYS[weekday] ** kind.weekdays
        self._demand = headroom * self._usual * traffic
        self._demand *= np.exp(rng.normal(0, kind.demand_noise, shape))
        self._delivery = rng.uniform(0.95, 1.02, count) * np.exp(
            rng.normal(0, kind.delivery_noise, shape)
        )
        if kind.has_weekday_campaign:
            # As on Google, it spends a week's budgets on its five days.
            for grid in (self._demand, self._delivery):
                grid[:, -1:] *= np.where(weekday < 5, 7 / 5, 0)

        self._curve, self._crowding = rng.integers(3, size=count), rng.uniform(0.3, 1.5, count)
        drift = np.exp(rng.normal(0, 0.01, (2, *shape)).cumsum(axis=1))
        self._clicks = self._usual / rng.uniform(0.5, 2, count) * traffic**0.3 * drift[0]
        orders = returns * self._usual
        self._per_click = (
            orders / orders.sum() * kind.orders_a_week / 7 / self._clicks[0] * drift[1]
        )
        self._late = rng.uniform(0.1, 0.8, count)
        if kind.is_tuned:
            self.budgets = self.best_budgets(slice(0, DAYS_BEFORE)).round(2)
        self.first_budgets = self.budgets.copy()
        self._rows: list[tuple[int, int, float, int, np.ndarray, np.ndarray]] = []
        self.day = 0

    def spend(self, budgets: np.ndarray, days: slice) -> np.ndarray:
        return np.minimum(budgets * self._delivery[days], self._demand[days])

    def _expected_clicks(self, spend: np.ndarray, days: slice) -> np.ndarray:
        x, now = self._crowding * spend / self._usual, self._crowding
        return self._clicks[days] * np.choose(self._curve, [f(x) / f(now) for f in _CURVES])

    def expected(self, budgets: np.ndarray, days: slice) -> tuple[np.ndarray, np.ndarray]:
        """Each campaign's spend and expected revenue over these days."""
        spend = self.spend(budgets, days)
        revenue = self._expected_clicks(spend, days) * self._per_click[days] * _ORDER
        return spend.sum(axis=0), revenue.sum(axis=0)

    def best_budgets(self, days: slice) -> np.ndarray:
        """The fixed budgets that earn most for what the present ones spend, with hindsight."""
        tried = np.geomspace(0.02, 8, 400)[:, np.newaxis] * self._usual
        spend, revenue = np.stack([self.expected(each, days) for each in tried], axis=1)
        total, places = self.expected(self.budgets, days)[0].sum(), np.arange(len(self.names))
        low, high = 0.0, 1e4
        for _ in range(60):
            price = (low + high) / 2
            best = (revenue - price * spend).argmax(axis=0)
            low, high = (price, high) if spend[best, places].sum() > total else (low, price)
        return tried[best, places]

    def run(self, count: int) -> tuple[float, float]:
        """These days' spend, and the revenue to be expected of it."""
        days, rng = slice(self.day, self.day + count), self._rng
        spend = self.spend(self.budgets, days)
        clicks = rng.poisson(self._expected_clicks(spend, days))
        orders = rng.poisson(clicks * self._per_click[days])
        for (day, place), number in np.ndenumerate(orders):
            delays = rng.geometric(1 - self._late[place], number) - 1
            values = _ORDER * rng.lognormal(-0.18, 0.6, number)
            cost, clicked = spend[day, place], clicks[day, place]
            self._rows.append((self.day + day, place, cost, clicked, delays, values))
        self.day += count
        return spend.sum(), self.expected(self.budgets, days)[1].sum()

    @property
    def today(self) -> date:
        return FIRST_DAY + timedelta(self.day)

    def write_report(self, path: Path, *, with_budgets: bool = False) -> None:
        """The last 30 days as Google shows them today, which gives each day today's budget."""
        header = [
            "Day",
            "Campaign",
            "Currency code",
            "Clicks",
            "Cost",
            "Conversions",
            "Conv. value",
        ]
        with path.open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(header + ["Budget"] * with_budgets)
            for day, place, cost, clicks, delays, values in self._rows:
                if day >= self.day - REPORT_DAYS and cost:
                    known = values[day + delays < self.day]
                    figures = [clicks, f"{cost:.2f}", len(known), f"{known.sum():.2f}"]
                    figures += [f"{self.budgets[place]:.2f}"] * with_budgets
                    writer.writerow(
                        [FIRST_DAY + timedelta(day), self.names[place], "USD", *figures]
                    )

    def apply(self, editor_file: bytes) -> None:
        for row in csv.DictReader(editor_file.decode().splitlines()):
            self.budgets[self.names.index(row["Campaign"])] = float(row["Budget"])
