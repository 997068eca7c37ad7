"""A plan as files, one for each account: a plain table, a checklist, or what a platform imports.

A platform finds a campaign by its exact name, so a name that a spreadsheet would run as a formula
cannot be escaped there. Such a campaign is left out and named, as is any other that is not safe.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from nextarm.errors import NextarmError
from nextarm.offline.logs.notes import quote
from nextarm.offline.plan.accounts import Account
from nextarm.offline.plan.lines import why_no_budget
from nextarm.offline.plan.platforms import decimal_places, least_budget
from nextarm.offline.plan.result import CampaignPlan, Plan
from nextarm.offline.plan.wording import change, label

Format = Literal["csv", "google", "microsoft", "checklist", "platform"]
Rows = list[list[str]]

_FORMULA_STARTS = (*"=+-@\t\r\n", *"\uff1d\uff0b\uff0d\uff20")
_RUNS_AS_FORMULA = "a spreadsheet would run its name as a formula"
_IMPORTED = ("google", "microsoft")
_LONGEST_TAG = 40


class Export(NamedTuple):
    # Its platform and account, such as ".google.US". Empty if the plan has one account.
    tag: str
    content: bytes
    warnings: list[str]

    def path(self, output: Path) -> Path:
        return output.with_name(f"{output.stem}{self.tag}{output.suffix}")


def export_plan(plan: Plan, form: Format, account_id: str | None = None) -> list[Export]:
    accounts = plan.reports.accounts
    forms = [_form_of(each, form, accounts) for each in accounts]
    lack_ids = [
        a for a, own in zip(accounts, forms, strict=True) if own == "microsoft" and not a.id
    ]
    if account_id and len(lack_ids) > 1:
        raise NextarmError("--account-id is for one account; add Account ID to the reports")
    exports = []
    for account, own, tag in zip(accounts, forms, _tags(plan), strict=True):
        given = account_id if len(accounts) == 1 or not account.id else None
        try:
            exports.append(Export(tag, *_export(plan, account, own, given)))
        except NextarmError as error:
            where = f"{plan.reports.title(account)}: " if tag else ""
            raise NextarmError(f"{where}{error}") from None
    return exports


def _form_of(account: Account, form: Format, accounts: list[Account]) -> str:
    """Among several platforms, each gets the kind of file that it takes."""
    is_mixed = form in _IMPORTED and len({each.platform for each in accounts}) > 1
    if form == "platform" or (is_mixed and account.platform):
        return account.platform if account.platform in _IMPORTED else "checklist"
    return form


def _tags(plan: Plan) -> Iterator[str]:
    reports, seen = plan.reports, Counter[str]()
    for account, name in zip(reports.accounts, reports.labels, strict=True):
        parts = (re.sub(r"\W+", "-", each or "").strip("-") for each in (account.platform, name))
        tag = "".join(f".{each[:_LONGEST_TAG]}" for each in parts if each) or ".account"
        seen[tag.casefold()] += 1
        again = f".{seen[tag.casefold()]}" * (seen[tag.casefold()] > 1)
        yield tag + again if len(reports.accounts) > 1 else ""


def _export(
    plan: Plan, account: Account, form: str, account_id: str | None
) -> tuple[bytes, list[str]]:
    campaigns = [each for each in plan.campaigns if each.source.account == account]
    if form == "csv":
        return _as_csv(_plain_rows(plan, account, campaigns), "utf-8"), []
    if account.has_stand_ins and form != "checklist":
        raise NextarmError(
            "the report has no column of campaigns, and a platform would take these names for new "
            "ones; download it by campaign, or use --format csv"
        )
    if not account.knows_length:
        raise NextarmError("budgets for a day need the report's length; give it with --days")
    warnings = []
    if form in _IMPORTED and account.platform not in (None, form):
        warnings.append(f"the report looks like one from {account.platform}, and not {form}")

    def leave_out(each: CampaignPlan, why: str) -> None:
        step = f"set its budget to {_amount(each.new_budget, account)}"
        if each.new_budget is None:
            step = f"change its budget by {change(each.proposed / each.current, '.0%')}"
        name = quote(label(plan, each.source))
        warnings.append(f"left out {name}, since {why}; {step} by hand")

    for each in campaigns:
        if each.proposed != each.current and (why := why_no_budget(each.source)):
            leave_out(each, why)
    changed = [each for each in campaigns if each.new_budget is not None]
    if form == "google":
        return _as_csv(_google_rows(plan, account, changed, leave_out), "utf-8"), warnings
    if form == "microsoft":
        rows = _microsoft_rows(plan, account, changed, account_id or account.id, leave_out)
        return _as_csv(rows, "utf-8-sig"), warnings
    return _as_csv(_checklist_rows(account, changed), "utf-8-sig"), warnings


def _plain_rows(plan: Plan, account: Account, campaigns: list[CampaignPlan]) -> Rows:
    rate = plan.exchange.rate(account)
    return [["campaign", "current", "proposed", "reason"]] + [
        [
            _as_text(each.name),
            *(_amount(amount / rate, account) for amount in (each.current, each.proposed)),
            each.reason,
        ]
        for each in campaigns
    ]


def _checklist_rows(account: Account, changed: list[CampaignPlan]) -> Rows:
    unit = f" ({account.currency})" if account.currency else ""
    return [["Campaign", f"Set the daily budget to{unit}", "It is now", "Why", "Done"]] + [
        [
            _as_text(each.name),
            *(_amount(amount, account) for amount in (each.new_budget, each.budget)),
            each.reason.partition("; that takes")[0],
            "",
        ]
        for each in changed
    ]


def _google_rows(
    plan: Plan,
    account: Account,
    changed: list[CampaignPlan],
    leave_out: Callable[[CampaignPlan, str], None],
) -> Rows:
    # Google lets a name be used again only once its campaign is removed, so old ones do not count.
    names = Counter(c.name for c in plan.campaigns if c.source.account == account)
    rows = [["Campaign", "Budget"]]
    for each in changed:
        if not each.source.has_name:
            leave_out(each, "the report has only its id, which Editor would take for a new name")
        elif _is_formula(each.name):
            leave_out(each, _RUNS_AS_FORMULA)
        elif names[each.name] > 1:
            leave_out(each, "several campaigns have that name")
        else:
            rows.append([each.name, _amount(each.new_budget, account)])
    return rows


def _microsoft_rows(
    plan: Plan,
    account: Account,
    changed: list[CampaignPlan],
    account_id: str | None,
    leave_out: Callable[[CampaignPlan, str], None],
) -> Rows:
    if not any(each.id for each in plan.reports.campaigns if each.account == account):
        raise NextarmError("a Microsoft bulk file needs ids; add Campaign ID to the report")
    if not account_id:
        raise NextarmError(
            "a Microsoft bulk file needs the account's id; add Account ID to the report, or give "
            "--account-id"
        )
    rows = [
        ["Type", "Id", "Parent Id", "Campaign", "Budget", "Name"],
        ["Format Version", "", "", "", "", "6.0"],
    ]
    least = least_budget("microsoft", account.currency)
    for each in changed:
        ids = [each.id or "", account_id]
        if not all(number.isascii() and number.isdigit() for number in ids):
            leave_out(each, "it has no single numeric id and account id")
        elif _is_formula(each.name):
            leave_out(each, _RUNS_AS_FORMULA)
        else:
            # A blank leaves the name as it is. An id there would rename the campaign.
            name = each.name if each.source.has_name else ""
            budget = _amount(max(each.new_budget or 0, least), account)
            rows.append(["Campaign", *ids, name, budget, ""])
    return rows


def _amount(amount: float | None, account: Account) -> str:
    return "" if amount is None else f"{amount:.{decimal_places(account.currency)}f}"


def _is_formula(name: str) -> bool:
    return name.startswith(_FORMULA_STARTS) or name.lstrip().startswith(_FORMULA_STARTS)


def _as_text(name: str) -> str:
    return f"'{name}" if _is_formula(name) else name


def _as_csv(rows: Rows, encoding: str) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode(encoding)
