"""A portfolio's holdout so far: the sums that each play adds, and the lift that they give."""

from datetime import datetime

import numpy as np

from nextarm.beliefs import lift
from nextarm.beliefs.arms import awaited_exposure
from nextarm.ledger.book import Book, Campaign
from nextarm.ledger.decision import Decision
from nextarm.ledger.money import MICROS

_LEAST_ARRIVED = 0.05


def post(campaign: Campaign, before: Decision | None, after: Decision) -> None:
    """At a share of 0 or 1 there is no other side, so such plays are left out."""
    if 0 < after.holdout_share < 1:
        old = _sums(before) if before else [0.0] * lift.WIDTH
        sums = zip(campaign.trial or [0.0] * lift.WIDTH, _sums(after), old, strict=True)
        campaign.trial = [total + (new - taken) for total, new, taken in sums]


def measure(book: Book, now: datetime) -> lift.Lift:
    rows = [each.trial or [0.0] * lift.WIDTH for each in book.campaigns.values()]
    sums = np.array(rows).reshape(-1, lift.WIDTH)
    awaited = awaited_exposure(book.priors, book.memory, now.timestamp()).share
    # What is awaited comes from the latest plays. While the holdout runs, those are all its own.
    if is_running := 0 < book.settings.holdout < 1:
        plays = np.array([each.totals.plays for each in book.campaigns.values()])
        awaited = awaited * np.maximum(plays / np.maximum(lift.reported_plays(sums), 1), 1)
    measured = lift.measure(sums, book.settings.objective, np.clip(1 - awaited, _LEAST_ARRIVED, 1))
    if not is_running and not sums.any():
        return measured._replace(reason="there has been no holdout; set one between 0 and 1")
    return measured


def _sums(decision: Decision) -> list[float]:
    figures = decision.figures()
    outcomes = figures.clicks, figures.conversions_micros / MICROS, figures.value_micros / MICROS
    is_known = decision.has_outcome or decision.expired_as == "release"
    cost = figures.cost_micros / MICROS if is_known else None
    return lift.play_sums(decision.holdout_share, decision.is_held_out, cost, outcomes)
