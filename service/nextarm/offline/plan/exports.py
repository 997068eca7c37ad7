"""A plan as a file: a plain table, or one that an ad platform imports.

A platform finds a campaign by its exact name, so a name that a spreadsheet would run as a formula
cannot be escaped there. Such a campaign is left out and named.
"""

import csv
import io
from collections.abc import Callable
from typing import Literal, NamedTuple

import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs.notes import quote
from nextarm.offline.plan.result import CampaignPlan, Plan

Format = Literal["csv", "google", "microsoft"]

_FORMULA_STARTS = (*"=+-@\t\r\n", *"\uff1d\uff0b\uff0d\uff20")
_MICROSOFT_LEAST_BUDGETS = {"USD": 0.05, "EUR": 0.05, "GBP": 0.05}


class Export(NamedTuple):
    content: bytes
    warnings: list[str]


def export_plan(plan: Plan, form: Format, account_id: str | None = None) -> Export:
    if form == "csv":
        return Export(_as_csv(_plain_rows(plan), "utf-8"), [])
    if plan.log.campaign_is_stand_in:
        raise NextarmError(
            "the report has no column of campaigns, and a platform would take these names for new "
            "ones; download it by campaign, or use --format csv"
        )
    if not plan.knows_its_days:
        raise NextarmError("budgets for a day need the report's length; give it with --days")
    warnings = []
    if plan.log.platform not in (None, form):
        warnings.append(f"the report looks like one from {plan.log.platform}, and not {form}")
    changed = [each for each in plan.campaigns if each.new_budget is not None]
    if form == "google":
        return Export(_as_csv(_google_rows(plan, changed, warnings.append), "utf-8"), warnings)
    rows = _microsoft_rows(plan, changed, account_id, warnings.append)
    return Export(_as_csv(rows, "utf-8-sig"), warnings)


def _plain_rows(plan: Plan) -> list[list[str]]:
    return [["campaign", "current", "proposed", "reason"]] + [
        [
            f"'{each.name}" if _is_formula(each.name) else each.name,
            *(f"{amount:.{plan.places}f}" for amount in (each.current, each.proposed)),
            each.reason,
        ]
        for each in plan.campaigns
    ]


def _google_rows(
    plan: Plan, changed: list[CampaignPlan], warn: Callable[[str], None]
) -> list[list[str]]:
    rows, ids = [["Campaign", "Budget"]], _ids(plan, "campaign_id")
    for each in changed:
        if _is_formula(each.name):
            warn(_left_out(plan, each, "a spreadsheet would run its name as a formula"))
        elif len(ids.get(each.name, [])) > 1:
            warn(_left_out(plan, each, "several campaigns have that name"))
        else:
            rows.append([each.name, f"{each.new_budget:.{plan.places}f}"])
    return rows


def _microsoft_rows(
    plan: Plan, changed: list[CampaignPlan], account_id: str | None, warn: Callable[[str], None]
) -> list[list[str]]:
    if not plan.log.has("campaign_id"):
        raise NextarmError("a Microsoft bulk file needs ids; add Campaign ID to the report")
    if not account_id and not plan.log.has("account_id"):
        raise NextarmError(
            "a Microsoft bulk file needs the account's id; add Account ID to the report, or give "
            "--account-id"
        )
    rows = [
        ["Type", "Id", "Parent Id", "Campaign", "Budget", "Name"],
        ["Format Version", "", "", "", "", "6.0"],
    ]
    ids, accounts = _ids(plan, "campaign_id"), _ids(plan, "account_id")
    least = _MICROSOFT_LEAST_BUDGETS.get(plan.log.currency or "USD", 0.0)
    for each in changed:
        own, parents = ids.get(each.name, []), accounts.get(each.name, [])
        pair = [*own, *([account_id] if account_id else parents)]
        if len(own) != 1 or len(pair) != 2 or not all(n.isascii() and n.isdigit() for n in pair):
            warn(_left_out(plan, each, "it has no single numeric id and account id"))
        elif _is_formula(each.name):
            warn(_left_out(plan, each, "a spreadsheet would run its name as a formula"))
        else:
            budget = f"{max(each.new_budget or 0, least):.{plan.places}f}"
            rows.append(["Campaign", *pair, each.name, budget, ""])
    return rows


def _ids(plan: Plan, column: str) -> dict[str, list[str]]:
    """Each name's distinct values of a column."""
    if not plan.log.has(column):
        return {}
    pairs = plan.log.rows.select("campaign", column).drop_nulls().unique().cast(pl.String)
    return dict(pairs.group_by("campaign").agg(column).iter_rows())


def _is_formula(name: str) -> bool:
    return name.startswith(_FORMULA_STARTS) or name.lstrip().startswith(_FORMULA_STARTS)


def _left_out(plan: Plan, campaign: CampaignPlan, why: str) -> str:
    budget = plan.money(campaign.new_budget or 0)
    return f"left out {quote(campaign.name)}, since {why}; set its budget to {budget} by hand"


def _as_csv(rows: list[list[str]], encoding: str) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode(encoding)
