"""What one plan leaves for the next.

A portfolio stores these as they are, so a new field needs a default. Money is for a day, in the
plan's currency, and days count from 1970.
"""

from dataclasses import dataclass, field

from nextarm.beliefs.priors import Objective
from nextarm.offline.plan.accounts import Reports


@dataclass(frozen=True)
class CampaignLimits:
    hold: bool = False
    least: float | None = None
    most: float | None = None


@dataclass(frozen=True)
class Learned:
    """What is known of a campaign beyond its reports."""

    # As a report last gave it, or as a plan that was applied set it.
    budget: float | None = None
    # The day on which it was last found unable to spend more, and what it spent then.
    full_on: int | None = None
    full_at: float = 0.0
    # Whether its last raise went unspent when nothing showed if the plan had been applied.
    is_suspect: bool = False


@dataclass(frozen=True)
class Response:
    """How a campaign's clicks have answered the changes that were made to its spend."""

    # When it was first planned.
    first_spend: float | None
    # In the week before the plan.
    cost: float
    clicks: float
    # Sums over those changes. Their ratio is by what share its elasticity is above the assumed one.
    weight: float = 0.0
    excess: float = 0.0


@dataclass(frozen=True)
class PlannedLine:
    """One campaign's part of a plan."""

    last_day: int
    current: float
    proposed: float
    outcome: float
    new_budget: float | None
    # What it would spend if it used all of its new budget, as it did the old.
    at_budget: float
    # False while the total has no money for it, since it was stopped when its account came.
    is_counted: bool
    limits: CampaignLimits
    learned: Learned
    response: Response


@dataclass(frozen=True)
class PastPlan:
    last_day: int
    objective: Objective
    currency: str | None
    # The total to keep to, and whether the user chose it, by amount or by a target.
    total: float
    total_was_chosen: bool
    had_target: bool
    rates: dict[str, float]
    # For a week: the expected outcome, and the ends of its range.
    forecast: tuple[float, float, float]
    # In the order of the campaigns that were known then.
    lines: list[PlannedLine]


@dataclass(frozen=True)
class Memory:
    currency: str | None = None
    reports: Reports = field(default_factory=Reports)
    # The latest first, and one for a day.
    plans: list[PastPlan] = field(default_factory=list)

    def before(self, day: int) -> list[PastPlan]:
        return [each for each in self.plans if each.last_day < day]
