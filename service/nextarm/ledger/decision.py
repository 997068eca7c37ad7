"""A granted play, and what it adds to the totals and beliefs in each state of its life."""

import re
from dataclasses import dataclass, fields
from datetime import datetime
from operator import attrgetter
from typing import Literal

from nextarm.beliefs.evidence import NO_EVIDENCE, Evidence
from nextarm.ledger.settings import OnExpiry
from nextarm.ledger.totals import NO_FIGURES, Figures, Totals

State = Literal["pending", "settled", "expired"]

# The rules under which a decision or an event was logged. The first format knew no conversions,
# delays or delivery, so its plays say nothing of them.
FIRST_FORMAT, FORMAT = 1, 2

_is_id = re.compile(r"[0-9a-f]{28}").fullmatch


@dataclass(slots=True)
class Decision:
    number: int
    seed: int
    campaign: str
    policy: str
    request_id: str | None
    decided_at: datetime
    expires_at: datetime
    # The terms of the grant, which a later change of the campaign's settings must not touch.
    grant_micros: int
    planned_impressions: int | None
    cost_is_fixed: bool
    low_micros: int | None
    # What became of it.
    state: State = "pending"
    expired_as: OnExpiry | None = None
    settlement: Figures | None = None
    adjustments: Figures | None = None
    unused: bool = False
    format: int = FORMAT
    # As in `holdout.Draw`.
    holdout_share: float = 0.0
    holdout_chance: float | None = None
    # The version of the latest event that revised it. Those of the first format did not say.
    last_event: int = 0

    @property
    def id(self) -> str:
        """The number finds the row; the seed keeps another portfolio's id from matching it."""
        return f"{self.number:012x}{self.seed:016x}"

    @property
    def is_held_out(self) -> bool:
        return self.holdout_chance is not None

    @property
    def has_outcome(self) -> bool:
        return self.state == "settled" or self.expired_as == "no-clicks"

    @property
    def deferred_micros(self) -> int:
        """Cost from early adjustments, which is charged when the decision settles or expires."""
        if self.state == "pending" and self.adjustments:
            return max(self.adjustments.cost_micros, 0)
        return 0

    @property
    def fill(self) -> float:
        """The part of the grant that was delivered."""
        figures = self.figures()
        if self.planned_impressions is not None:
            return min(figures.impressions / self.planned_impressions, 1.0)
        # Figures without a cost show that it ran, and the cost may follow.
        return min(figures.cost_micros / self.grant_micros, 1.0) or float(any(figures))

    def settled(self, figures: Figures, unused: bool) -> "Decision":
        revised = self._copy()
        revised.state, revised.settlement, revised.unused = "settled", figures, unused
        return revised

    def adjusted(self, change: Figures) -> "Decision":
        revised = self._copy()
        revised.adjustments = change.plus(self.adjustments or NO_FIGURES)
        return revised

    def expired(self, rule: OnExpiry) -> "Decision":
        revised = self._copy()
        revised.state, revised.expired_as = "expired", rule
        return revised

    def _copy(self) -> "Decision":
        """`dataclasses.replace` would take a tenth of an outcome's time."""
        return Decision(*_values(self))

    def figures(self) -> Figures:
        """The settlement, or what expiry assumed in its place, plus the adjustments."""
        if self.state == "pending":
            return NO_FIGURES
        base = self.settlement or self._assumed()
        return base.plus(self.adjustments).at_least_zero() if self.adjustments else base

    def _assumed(self) -> Figures:
        if self.expired_as == "release":
            return NO_FIGURES
        impressions = self.planned_impressions if self.expired_as == "no-clicks" else None
        return Figures(impressions or 0, 0, self.grant_micros)

    def effect(self) -> tuple[Totals, Evidence]:
        """What it adds. This depends on which outcomes have come, never on their order."""
        if self.state == "pending":
            return Totals(pending=1, reserved_micros=self.grant_micros), NO_EVIDENCE
        if not any(figures := self.figures()):
            return Totals(), NO_EVIDENCE
        totals = Totals.of(figures, 1, max(figures.cost_micros - self.grant_micros, 0))
        if not self.has_outcome:
            return totals, NO_EVIDENCE
        two_point = None if self.low_micros is None else (self.low_micros, self.grant_micros, 1)
        evidence = figures.evidence(self.planned_impressions is not None, two_point)
        if self.format == FIRST_FORMAT and not (figures.conversions_micros or figures.value_micros):
            evidence = evidence.without_funnel()
        return totals, evidence if self.state == "settled" else evidence.without_prices()


_values = attrgetter(*[field.name for field in fields(Decision)])


def number_in(decision_id: str) -> int | None:
    return int(decision_id[:12], 16) if _is_id(decision_id) else None
