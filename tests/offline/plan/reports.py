"""Reports as files, written from each campaign's spend by day."""

import csv
from datetime import date, timedelta

import numpy as np

from nextarm.offline.logs.reading import read_log
from nextarm.offline.plan.memory import Memory
from nextarm.offline.plan.planning import plan_week
from nextarm.offline.plan.settings import PlanSettings

MONDAY = date(2026, 3, 2)
ROAS = {"Brand": 8.0, "Generic": 4.0, "Promo": 2.0}
_COMMON = {"day": "Day", "name": "Campaign", "clicks": "Clicks", "orders": "Conversions"}
HEADERS = {
    "google": _COMMON | {"cost": "Cost", "value": "Conv. value"},
    "plain": _COMMON | {"cost": "Spend", "value": "Revenue"},
    "microsoft": _COMMON | {"day": "TimePeriod", "cost": "Spend", "value": "Revenue"},
    "amazon": _COMMON | {"cost": "Spend", "value": "7 Day Total Sales"},
    "meta": {
        "day": "Reporting starts",
        "name": "Campaign name",
        "clicks": "Link clicks",
        "cost": "Amount spent",
        "orders": "Purchases",
        "value": "Purchases conversion value",
    },
}


def steady(days=28, **spend):
    """100 a day for each of three campaigns, unless told. A list of weeks gives each its spend."""
    return {
        name: np.repeat(each, days // len(each))
        if isinstance(each, list)
        else np.resize(each, days)
        for name, each in (dict.fromkeys(ROAS, 100.0) | spend).items()
        if each is not None
    }


def swinging(days=28, mean=100):
    """What demand does. Every week has the same mean."""
    return mean * np.resize([1.2, 0.85, 1.15, 0.8, 1.1, 0.9, 1.0], days)


def write(path, spend, *, skip=0, roas=ROAS, platform="google", currency="USD", **columns):
    """Without the first `skip` days. A column is a value, a dict by name, or one of (name, day)."""
    header = HEADERS[platform]
    code = "Currency code" if platform == "google" else "Currency"
    columns = {code: currency} | {name.replace("_", " "): each for name, each in columns.items()}
    columns = {name: each for name, each in columns.items() if each is not None}
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow([*header.values(), *columns])
        for name, costs in spend.items():
            for day, cost in list(enumerate(costs))[skip:]:
                value = round(cost * roas.get(name, 4.0), 2)
                row = {"day": MONDAY + timedelta(day), "name": name, "cost": round(cost, 2)}
                row |= {"clicks": round(2 * cost), "orders": round(value / 50, 2), "value": value}
                more = [_cell(each, name, day) for each in columns.values()]
                if cost:
                    writer.writerow([*(row[key] for key in header), *more])
    return path


def _cell(column, name, day):
    if callable(column):
        return column(name, day)
    return column[name] if isinstance(column, dict) else column


def by_name(plan, field="proposed"):
    return {each.name: getattr(each, field) for each in plan.campaigns}


class Weeks:
    """A portfolio that is kept in memory."""

    def __init__(self, folder):
        self.folder, self.memory = folder, Memory()

    def plan_files(self, *paths, **settings):
        logs = [read_log(path) for path in paths]
        plan, self.memory, _ = plan_week(logs, PlanSettings(**settings), self.memory, None)
        return plan

    def plan(self, spend, settings=None, **report):
        """From a report of the last four weeks of `spend`."""
        skip = max(len(next(iter(spend.values()))) - 28, 0)
        path = write(self.folder / "report.csv", spend, **{"skip": skip} | report)
        return self.plan_files(path, **settings or {})
