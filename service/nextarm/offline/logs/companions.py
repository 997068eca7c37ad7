"""Columns that say more of a row than its figures: whose it is, its status, and its period.

No flag names these, and a log can do without any of them.
"""

from nextarm.offline.logs.date_parts import find_parts
from nextarm.offline.logs.days import split_period
from nextarm.offline.logs.status import STATUSES, read_status
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import is_among

# These serve only the reader, so it does not list them among the columns that it chose.
UNLISTED = ("first_day", "last_day", "group", "part")
COMPANIONS = (
    *("end", "account", "budget_type", "total_budget", "budget_id", "budget_link"),
    *("budget_currency", "converted_currency", *STATUSES, *UNLISTED),
)
WITHIN_A_CAMPAIGN = ("group", "ad", "keyword", "search_term", "detail")
_ENDS = {"report_start": "report_end", "period": "period_end", "start": "end"}


def find_companions(table: Table, positions: dict[str, int], *, stand_in: bool) -> dict[str, int]:
    """More positions, beside those of the main roles."""
    found = _of_the_period(table, positions.get("date")) | _of_the_budget(table, positions)
    found |= dict(zip(STATUSES, _statuses(table, positions, stand_in=stand_in), strict=False))
    found["part"] = next(iter(table.find_all("search_term", "keyword", "ad", "group")), None)
    found["converted_currency"] = table.find("converted_currency")
    for role, term in (("account", "account"), ("account_id", "other_account_id")):
        if role not in positions:
            found[role] = next(
                (at for at in table.find_all(term) if at != positions["campaign"]), None
            )
    return {role: place for role, place in found.items() if place is not None}


def _of_the_period(table: Table, date: int | None) -> dict[str, int | None]:
    found: dict[str, int | None] = {}
    if date is not None:
        found |= find_parts(table, date) or {}
        for start, end in _ENDS.items():
            if is_among(table.header[date], start):
                found["end"] = table.find(end)
    spans = [(table.find(start), table.find(_ENDS[start])) for start in ("report_start", "period")]
    for first, last in (*spans, (date, found.get("end"))):
        if first is not None and (last is not None or _holds_periods(table, first)):
            return found | {"first_day": first, "last_day": last}
    return found


def _holds_periods(table: Table, position: int) -> bool:
    return any(split_period(cell[:100].strip())[1] for cell in table.cells(position))


def _of_the_budget(table: Table, positions: dict[str, int]) -> dict[str, int | None]:
    found = {role: table.find(role) for role in ("total_budget", "budget_id", "budget_link")}
    if (currency := table.find("budget_currency")) != positions.get("currency"):
        found["budget_currency"] = currency
    found["budget_type"] = table.find("budget_type")
    if (budget := positions.get("budget")) is None:
        if found["budget_type"] is None:
            found["budget_type"] = table.find("group_budget_type")
        return found
    if is_among(table.header[budget], "group_budget"):
        found["budget_type"] = table.find("group_budget_type")
    if found["total_budget"] == budget:
        del found["total_budget"]
    return found | {"group": table.find("group")}


def _statuses(table: Table, positions: dict[str, int], *, stand_in: bool) -> list[int]:
    """Google gives two: whether the campaign is switched on, and whether it has ended."""
    own = table.find_all("campaign_status", "serving_status")
    are_campaigns = "level" in positions or table.find(*WITHIN_A_CAMPAIGN) is None
    bare = table.find_all("status") if are_campaigns and not stand_in else []
    # A "State" may be Ohio.
    return own + [at for at in bare if any(read_status(c) is not None for c in table.cells(at))]
