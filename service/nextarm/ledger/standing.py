"""The campaigns as the columns that the rules read. Only rows that change are written again."""

import math
from collections.abc import Iterable
from datetime import date
from operator import attrgetter

import numpy as np

from nextarm.bandit.arms import Integers
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.models import PoissonReward
from nextarm.ledger.rules.columns import ROW, UNLIMITED, Row
from nextarm.ledger.rules.delivery import DELIVERY

_row_values, _delivery_values = (attrgetter(*each.names or ()) for each in (ROW, DELIVERY))


class Standing:
    """As of one local day, and of the campaigns' settings at the time."""

    def __init__(self, campaigns: Iterable[Campaign], today: date) -> None:
        self.campaigns, self.today = list(campaigns), today
        self.stale: set[int] = set()
        self.rows = np.array([self._row(each) for each in self.campaigns], ROW)
        self.deliveries = np.array([_delivery_values(c.delivery) for c in self.campaigns], DELIVERY)
        self.active: Integers = np.flatnonzero([c.settings.is_active for c in self.campaigns])
        self._with_minimums = np.flatnonzero(self.rows["minimum"])

    def refresh(self) -> None:
        while self.stale:
            campaign = self.campaigns[position := self.stale.pop()]
            self.rows[position] = self._row(campaign)
            self.deliveries[position] = _delivery_values(campaign.delivery)

    def owed(self) -> int:
        """What the campaigns lack of today's minimums."""
        if not len(self._with_minimums):
            return 0
        rows = self.rows.take(self._with_minimums)
        return min(sum(np.maximum(rows["minimum"] - rows["today"], 0).tolist()), UNLIMITED)

    def _row(self, campaign: Campaign) -> tuple[float, ...]:
        settings, totals = campaign.settings, campaign.totals
        budget, daily = settings.budget_micros, settings.daily_budget_micros
        price = settings.cost.price_micros
        marked_at, marked = campaign.pace_from or (-math.inf, 0)
        row = Row(
            total=UNLIMITED if budget is None else budget - totals.committed_micros,
            daily=UNLIMITED if daily is None else daily,
            today=campaign.days.get(self.today, 0),
            price=price,
            least=1 if type(settings.reward) is PoissonReward else price,
            minimum=(settings.daily_minimum_micros or 0) if settings.is_active else 0,
            pending=totals.pending,
            marked_at=marked_at,
            marked=marked,
            weight=settings.baseline_weight,
        )
        return tuple(_row_values(row))
