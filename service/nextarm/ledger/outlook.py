"""What lies ahead of a portfolio: the input to bounds, forecasts and plans."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from nextarm.bandit.arms import Arms, Floats
from nextarm.bandit.rounds import Rounds
from nextarm.bandit.summary import expected_cost
from nextarm.beliefs.arms import clicks_per_outcome
from nextarm.beliefs.priors import Objective
from nextarm.ledger.book import Book
from nextarm.ledger.contest import serving_policy
from nextarm.ledger.lasting import Pace, expected_pace, rounds_of
from nextarm.ledger.limits import Limits
from nextarm.ledger.rules import delivery
from nextarm.ledger.spending import recent_pace


@dataclass(frozen=True, slots=True)
class Outlook:
    """A copy that stays true to one version while the book moves on."""

    portfolio: str
    created_at: datetime
    taken_at: datetime
    version: int
    settings_version: int
    campaigns: list[str]
    # Campaigns that are not active have a cap of zero.
    arms: Arms
    remaining_micros: int
    # The part of what remains that can be spent before the flight ends.
    reach_micros: int
    policy: str
    horizon: float
    objective: Objective
    half_life_days: float | None
    pace: Pace
    # The rest are by campaign. The clicks that come with one unit of the objective:
    clicks_per_outcome: Floats
    daily_limits: Rounds
    # The most of the plays that it may have while it is silent or does not fill them.
    play_shares: Floats
    # The part of the money that it gets through the holdout.
    held_out: Floats

    def rounds(self, amount_micros: float, days: float | None = None) -> Rounds:
        """The local days over which an amount is spent: these many, or those of the pace."""
        if days is None:
            days, spent = self.pace.days_for(amount_micros), self.pace.gone_micros
        else:
            spent = float(self.arms["crowding"].sum())
        rounds = self.daily_limits._replace(number=days, spent=spent)
        if not self.held_out.any():
            return rounds
        # The holdout funds its campaigns whatever is believed, as a minimum does.
        costs = expected_cost(self.arms)
        held = np.round(self.held_out * rounds.schedule(amount_micros).later / costs) * costs
        held += self.arms["crowding"] * (rounds.begun == 1) * (held > 0)
        return rounds._replace(minimums=np.maximum(rounds.allowances(self.arms)["minimum"], held))


def outlook(book: Book, now: datetime) -> Outlook:
    limits = Limits(book, now)
    arms = book.beliefs(now)
    arms["cap"], standing = limits.caps(), limits.standing
    has_ended = book.settings.ends_at is not None and book.settings.ends_at <= now
    reach = 0 if has_ended else max(limits.reach_micros(), 0)
    horizon = book.settings.horizon
    arms["crowding"] = np.maximum(standing.rows["today"], 0)
    active = [each for each in book.campaigns.values() if each.settings.is_active]
    shares = np.ones(len(arms))
    shares[standing.active] = delivery.shares(standing.deliveries.take(standing.active))
    weights = np.array([each.settings.baseline_weight for each in book.campaigns.values()], float)
    weights *= arms["cap"] > 0
    today, recent = max(book.days[limits.today], 0), recent_pace(book, limits.today)
    pace = expected_pace(
        book.settings, [each.settings for each in active], reach, now, today, recent
    )
    return Outlook(
        portfolio=book.settings.id,
        created_at=book.created_at,
        taken_at=now,
        version=book.version,
        settings_version=book.settings_version,
        campaigns=list(book.campaigns),
        arms=arms,
        remaining_micros=book.remaining_micros,
        reach_micros=reach,
        policy=serving_policy(book.settings.policy, arms, float(reach), horizon),
        horizon=horizon,
        objective=book.settings.objective,
        half_life_days=book.settings.half_life_days,
        pace=pace,
        clicks_per_outcome=clicks_per_outcome(book.priors, book.memory, now.timestamp()),
        daily_limits=rounds_of([each.settings for each in book.campaigns.values()]),
        play_shares=shares,
        held_out=book.settings.holdout * weights / (weights.sum() or 1.0),
    )
