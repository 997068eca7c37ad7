"""The limits that a user sets on single campaigns."""

from dataclasses import replace

import numpy as np

from nextarm.errors import NextarmError
from nextarm.offline.logs.names import look_of
from nextarm.offline.logs.notes import quote
from nextarm.offline.plan.accounts import Campaign, Reports
from nextarm.offline.plan.memory import CampaignLimits, Memory
from nextarm.offline.plan.moves import Limits
from nextarm.offline.plan.settings import PlanSettings

_NAMES_SHOWN = 5


def campaign_limits(
    reports: Reports, settings: PlanSettings, memory: Memory
) -> list[CampaignLimits]:
    """Those remembered, less those freed, with those given now."""
    limits = [line.limits for plan in memory.plans[:1] for line in plan.lines]
    limits += [CampaignLimits()] * (len(reports.campaigns) - len(limits))
    for name in settings.free:
        limits[_find(reports, name, "--free")] = CampaignLimits()
    for name in settings.hold:
        place = _find(reports, name, "--hold")
        limits[place] = replace(limits[place], hold=True)
    for name, amount in settings.least.items():
        place = _find(reports, name, "--min")
        limits[place] = replace(limits[place], least=amount)
    for name, amount in settings.most.items():
        place = _find(reports, name, "--max")
        limits[place] = replace(limits[place], most=amount)
    for campaign, own in zip(reports.campaigns, limits, strict=True):
        if own.least and own.most and own.least > own.most:
            raise NextarmError(
                f"the --min of {quote(campaign.name)}, {own.least:g}, is above its --max of "
                f"{own.most:g}; change one, or drop those from before with --free"
            )
    return limits


def as_limits(own: list[CampaignLimits], max_change: float, unit: float) -> Limits:
    least = np.array([each.least or 0.0 for each in own])
    return Limits(max_change, unit, least, np.array([each.most or np.inf for each in own]))


def _find(reports: Reports, name: str, flag: str) -> int:
    """A name that a stopped campaign shares with a running one means the running one."""
    campaigns = list(enumerate(reports.campaigns))
    found = [(place, each) for place, each in campaigns if look_of(name) in _names(each)]
    found = [(place, each) for place, each in found if not each.is_stopped] or found
    if not found:
        some = ", ".join(quote(each.name) for _, each in campaigns[:_NAMES_SHOWN])
        raise NextarmError(f"{flag}: no campaign is called {quote(name)}; there are such as {some}")
    if len(found) > 1:
        ways = [_longer_name(reports, each, [other for _, other in found]) for _, each in found]
        raise NextarmError(
            f"{flag}: {len(found)} campaigns are called {quote(name)}; say "
            f"{' or '.join(map(quote, ways[:_NAMES_SHOWN]))}"
        )
    return found[0][0]


def _names(campaign: Campaign) -> set[str]:
    account = campaign.account
    own = [look_of(each) for each in (campaign.name, campaign.id) if each]
    owners = [each for each in (account.name, account.id, account.platform, account.file) if each]
    return {*own, *(f"{look_of(owner)}/{each}" for owner in owners for each in own)}


def _longer_name(reports: Reports, campaign: Campaign, namesakes: list[Campaign]) -> str:
    account = campaign.account
    if campaign.id and sum(each.account == account for each in namesakes) > 1:
        return campaign.id
    return f"{reports.labels[account.number] or account.platform}/{campaign.name}"
