"""A portfolio's holdout so far: the sums that each play adds, and the lift that they give."""

import math
from datetime import datetime

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.beliefs import delays, lift
from nextarm.beliefs.arms import arrived_share
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.decision import Decision
from nextarm.ledger.money import MICROS

_DECAYS = delays.DECAYS[delays.EXPOSURE]
# A campaign's row has the sums of `lift`; what rounding has taken from their squares; each side's
# cost, fading as `delays` needs it to tell its age; and last the time to which those are faded.
_SUMS = slice(0, lift.WIDTH)
_LOST = slice(_SUMS.stop, _SUMS.stop + len(lift.SQUARES))
_AGES = slice(_LOST.stop, _LOST.stop + 2 * len(_DECAYS))
_EMPTY = [0.0] * (_AGES.stop + 1)
_LEAST_ARRIVED = 0.05


def post(campaign: Campaign, before: Decision | None, after: Decision, now: datetime) -> None:
    """At a share of 0 or 1 there is no other side, so such plays are left out."""
    if not 0 < after.holdout_share < 1:
        return
    row = np.array(campaign.trial or _EMPTY)
    if before:
        _add(row, [-each for each in _sums(before)])
    _add(row, _sums(after))
    if before and (cost := (_cost(after) or 0.0) - (_cost(before) or 0.0)):
        seconds, weight = now.timestamp(), lift.play_weight(after.holdout_share, after.is_held_out)
        ages, age = _ages(row, seconds), max(seconds - after.decided_at.timestamp(), 0.0)
        ages[int(after.is_held_out)] += weight * cost * np.exp(-_DECAYS * age)
        row[_AGES], row[-1] = ages.ravel(), seconds
    campaign.trial = row.tolist()


def measure(book: Book, now: datetime) -> lift.Lift:
    rows = np.array([each.trial or _EMPTY for each in book.campaigns.values()] or [_EMPTY])
    arrived, seconds = np.ones((2, len(rows))), now.timestamp()
    if book.memory.has_late_outcomes:
        for side, ages in enumerate(_ages(rows, seconds).swapaxes(0, 1)):
            arrived[side] = arrived_share(book.priors, book.memory, ages, seconds)
    arrived, elasticity = arrived.clip(_LEAST_ARRIVED), book.priors.elasticity
    rows[:, lift.SQUARES] += rows[:, _LOST]
    measured = lift.measure(rows[:, _SUMS], book.settings.objective, arrived, elasticity)
    if not 0 < book.settings.holdout < 1 and not rows.any():
        return measured._replace(reason="there has been no holdout; set one between 0 and 1")
    return measured


def _add(row: Floats, amounts: list[float]) -> None:
    """Keeps what rounding loses, so that a huge figure which is taken back leaves no trace."""
    for lost, column in enumerate(lift.SQUARES, _LOST.start):
        if amount := amounts[column]:
            so_far = row.item(column)
            row[lost] += math.fsum((so_far, amount, -(so_far + amount)))
    row[_SUMS] += amounts


def _ages(rows: Floats, now: float) -> Floats:
    """Of one row or of many, by side, faded to `now`."""
    since = np.maximum(now - rows[..., -1], 0.0)[..., np.newaxis, np.newaxis]
    kept: Floats = np.exp(-_DECAYS * since)
    return rows[..., _AGES].reshape(*rows.shape[:-1], 2, -1) * kept


def _cost(decision: Decision) -> float | None:
    is_known = decision.has_outcome or decision.expired_as == "release"
    return decision.figures().cost_micros / MICROS if is_known else None


def _sums(decision: Decision) -> list[float]:
    figures = decision.figures()
    outcomes = figures.clicks, figures.conversions_micros / MICROS, figures.value_micros / MICROS
    return lift.play_sums(decision.holdout_share, decision.is_held_out, _cost(decision), outcomes)
