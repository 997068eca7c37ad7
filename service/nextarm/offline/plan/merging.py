"""Adding an account's report to those before it, so that a day which both have counts once."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.fit.history import WEEK_DAYS, as_date
from nextarm.offline.logs.notes import quote
from nextarm.offline.plan.accounts import FIGURES, QUIET_DAYS, Account, Campaign, Reports

# Platforms restate a day's cost only a little. Costs that differ by more than this share are a sign
# of another account or campaign.
_RESTATED = 0.01
_GAP = (pl.col("cost") - pl.col("cost_right")).abs().sum() / pl.sum("cost")

# From a campaign's place in the new report to its place among those known.
Places = dict[int, int]


def merge(known: Reports, fresh: Iterable[Reports], warn: Callable[[str], None]) -> Reports:
    """Each of `fresh` holds one account. Where two have a day, the one given later stands."""
    given_now: set[int] = set()
    for report in fresh:
        old = _same_account(known, report, given_now)
        account = replace(report.accounts[0], number=len(known.accounts))
        places: Places = {}
        if old:
            account = _updated(known, old, account, warn)
            places = _same_campaigns(known, old, report)
            if (gap := _gap(known, report, places)) > 5 * _RESTATED:
                warn(
                    f"{quote(report.accounts[0].file)} restates the cost of {known.title(old)} by "
                    f"{gap:.0%}; if it is another account's, download both with the account's id"
                )
        known = _with_report(known, account, report, places)
        given_now.add(account.number)
    return known


def _same_account(known: Reports, report: Reports, given_now: set[int]) -> Account | None:
    """By id or by name. Without those, the one that has its campaigns and is nearest in cost."""
    new, alike = report.accounts[0], {}
    for old in known.accounts:
        if _differ(old.platform, new.platform) or _differ(old.id, new.id):
            continue
        if new.id and new.id == old.id:
            return old
        if _differ(old.currency, new.currency) or _differ(old.name, new.name):
            continue
        is_same_platform = old.platform == new.platform
        if new.name and new.name == old.name and is_same_platform:
            return old
        places = _same_campaigns(known, old, report)
        # Campaigns that were built anew have new ids, and mostly their old names.
        names = {each.name for each in known.campaigns if each.account == old}
        is_rebuilt = old.number not in given_now and any(c.name in names for c in report.campaigns)
        if places or (is_rebuilt and is_same_platform):
            gap = _gap(known, report, places)
            signs = gap > _RESTATED, not is_same_platform, old.number in given_now
            if sum(signs) < 2:
                alike[old] = not places, not is_same_platform, gap
    return min(alike, key=alike.__getitem__, default=None)


def _differ(one: str | None, other: str | None) -> bool:
    return bool(one and other and one != other)


def _same_campaigns(known: Reports, account: Account, report: Reports) -> Places:
    """By id, or by name where either report has no id."""
    own = {place: each for place, each in enumerate(known.campaigns) if each.account == account}
    by_id = {each.id: place for place, each in own.items() if each.id}
    places = {n: by_id[each.id] for n, each in enumerate(report.campaigns) if each.id in by_id}
    taken = set(places.values())
    by_name = {each.name: place for place, each in own.items() if place not in taken}
    for new, each in enumerate(report.campaigns):
        old = by_name.get(each.name)
        if new not in places and old is not None and not _differ(each.id, own[old].id):
            places[new] = by_name.pop(each.name)
    return places | _renamed(known, report, places, list(own.keys() - places.values()))


def _renamed(known: Reports, report: Reports, places: Places, gone: list[int]) -> Places:
    """Without ids, a new name that has the very days of a name which is gone."""
    pairs = (
        _paid(report.days)
        .filter(~pl.col("campaign").is_in(list(places)))
        .join(_paid(known.days).filter(pl.col("campaign").is_in(gone)), on=["day", "length"])
        .group_by("campaign", "campaign_right")
        .agg(gap=_GAP, clicks=(pl.col("clicks") - pl.col("clicks_right")).abs().sum())
        .filter(pl.col("gap") < _RESTATED)
        .sort("gap", "clicks", "campaign", "campaign_right")
    )
    found: Places = {}
    for new, old, *_ in pairs.iter_rows():
        has_other_id = _differ(report.campaigns[new].id, known.campaigns[old].id)
        if not has_other_id and new not in found and old not in found.values():
            found[new] = old
    return found


def _paid(days: pl.DataFrame) -> pl.DataFrame:
    return days.filter(pl.col("cost") > 0)


def _gap(known: Reports, report: Reports, places: Places) -> float:
    """How far the two differ in cost on the days that they share, as a share of it."""
    shared = (
        _paid(report.days)
        .with_columns(
            pl.col("campaign").replace_strict(places, default=None, return_dtype=pl.Int64)
        )
        .join(known.days, on=["campaign", "day", "length"])
    )
    return float(shared.select(_GAP).item()) if len(shared) else 0.0


def _updated(known: Reports, old: Account, new: Account, warn: Callable[[str], None]) -> Account:
    title = known.title(old)
    if _differ(old.currency, new.currency):
        raise NextarmError(
            f"the earlier reports of {title} are in {old.currency}, and {quote(new.file)} is in "
            f"{new.currency}; download it in {old.currency}"
        )
    if old.has_stand_ins != new.has_stand_ins:
        raise NextarmError(
            f"only one of the reports of {title} is by campaign, so their spend would count twice; "
            "download them alike"
        )
    for figure in {"conversions", "value"} & set(old.figures) - set(new.figures):
        raise NextarmError(
            f"the earlier reports of {title} have {figure} and {quote(new.file)} has none, which "
            f"would erase it on the days they share; name the column with --{figure}"
        )
    if new.last_day < old.last_day:
        warn(
            f"{quote(new.file)} ends on {as_date(new.last_day)}, before the last day known of "
            f"{title}; its days were restated, and the plan follows {as_date(old.last_day)}"
        )
        return old
    return replace(
        new,
        number=old.number,
        file=old.file,
        platform=new.platform or old.platform,
        id=new.id or old.id,
        name=new.name or old.name,
        currency=new.currency or old.currency,
    )


def _with_report(known: Reports, account: Account, report: Reports, places: Places) -> Reports:
    first, last = report.days["day"].min(), report.last_day
    assert isinstance(first, int)
    in_span = (pl.col("day") + pl.col("length") > first) & (pl.col("day") <= last)
    # A report leaves out campaigns that spent nothing. If it leaves out one that was running on its
    # days, it was filtered, and says nothing of that campaign's later days.
    had_spent = set(_paid(known.days).filter(in_span)["campaign"]) & _running(known)
    campaigns = [
        replace(
            each,
            account=account,
            last_day=each.last_day if place in had_spent else max(each.last_day, last),
        )
        if each.account.number == account.number
        else each
        for place, each in enumerate(known.campaigns)
    ]
    places = dict(places)
    # A campaign that only a much older report has is one that has ended since.
    running = _running(report) if last > account.last_day - WEEK_DAYS else set()
    for place, each in enumerate(report.campaigns):
        if place in places:
            old = campaigns[places[place]]
            campaigns[places[place]] = _latest(old, replace(each, account=account))
        else:
            places[place] = len(campaigns)
            last_day = last if place in running else account.last_day
            campaigns.append(replace(each, account=account, last_day=last_day))

    is_restated = in_span & pl.col("campaign").is_in(list(places.values()))
    days = [
        known.days.filter(~is_restated),
        _outside(known.days.filter(is_restated), first, last),
        report.days.with_columns(pl.col("campaign").replace_strict(places, return_dtype=pl.Int64)),
    ]
    return Reports(campaigns, pl.concat(days).sort("day", "campaign"))


def _running(reports: Reports) -> set[int]:
    """The places of the campaigns that spent in their last days."""
    ends = _paid(reports.days).group_by("campaign").agg((pl.col("day") + pl.col("length")).max())
    return {
        place
        for place, end in ends.iter_rows()
        if reports.campaigns[place].last_day - end + 1 < QUIET_DAYS
    }


def _latest(old: Campaign, new: Campaign) -> Campaign:
    if new.last_day < old.last_day:
        return old
    named = new if new.has_name else old
    return replace(new, id=new.id or old.id, name=named.name, has_name=named.has_name)


def _outside(rows: pl.DataFrame, first: int, last: int) -> pl.DataFrame:
    """What is left of weeks and months that reach beyond these days, with its share of each."""
    day, length = pl.col("day"), pl.col("length")
    parts = [(day, first - day), (pl.lit(last + 1, pl.Int64), day + length - last - 1)]
    return pl.concat(
        rows.with_columns(pl.col(FIGURES) * left / length, day=start, length=left).filter(
            length > 0
        )
        for start, left in parts
    )
