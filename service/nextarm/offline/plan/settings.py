"""What a user asks of a plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from nextarm.beliefs.priors import Objective
from nextarm.errors import NextarmError
from nextarm.ledger.fields import MAX_COUNT


@dataclass(frozen=True)
class PlanSettings:
    # By default, the furthest down the funnel that the reports can bear.
    objective: Objective | None = None
    # By default, the total that was intended before, or else what is spent now.
    daily_budget: float | None = None
    max_change: float = 0.3
    elasticity: float | None = None
    # How many an undated report covers.
    days: int | None = None
    target_roas: float | None = None
    target_cpa: float | None = None
    # Campaigns, by NAME or ACCOUNT/NAME. Amounts are in the plan's currency, for a day.
    hold: Sequence[str] = ()
    least: Mapping[str, float] = field(default_factory=dict)
    most: Mapping[str, float] = field(default_factory=dict)
    free: Sequence[str] = ()
    # By currency, what a unit is worth in the first report's.
    rates: Mapping[str, float] = field(default_factory=dict)
    # Of the reports that do not show theirs.
    platform: str | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.max_change <= MAX_COUNT:
            raise NextarmError("--max-change must be zero or more, such as 0.3 for 30%")
        if self.target_roas is not None and self.target_cpa is not None:
            raise NextarmError("give --target-roas or --target-cpa, and not both")
        if self.objective and self.objective != self.wanted_objective:
            flag = "--target-cpa" if self.target_roas is None else "--target-roas"
            raise NextarmError(f"{flag} plans for --objective {self.wanted_objective}")
        amounts = {
            "--daily-budget": [self.daily_budget],
            "--target-roas": [self.target_roas],
            "--target-cpa": [self.target_cpa],
            "--min": self.least.values(),
            "--max": self.most.values(),
            "--rate": self.rates.values(),
        }
        for flag, given in amounts.items():
            if not all(each is None or 1e-12 <= each <= MAX_COUNT for each in given):
                raise NextarmError(f"{flag} must be above zero, and at most 10^12")

    @property
    def wanted_objective(self) -> Objective | None:
        if self.target_roas is not None:
            return "value"
        return self.objective if self.target_cpa is None else "conversions"

    @property
    def target(self) -> float | None:
        """The least outcome for a unit of money."""
        return self.target_roas if self.target_cpa is None else 1 / self.target_cpa
