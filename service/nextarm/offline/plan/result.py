"""What a plan proposes."""

from dataclasses import dataclass
from datetime import date

from nextarm.beliefs.priors import Objective
from nextarm.offline.fit.history import as_date
from nextarm.offline.plan.accounts import Campaign, Reports
from nextarm.offline.plan.currencies import Exchange
from nextarm.offline.plan.outlook import Range
from nextarm.offline.plan.platforms import decimal_places
from nextarm.offline.plan.record import Record
from nextarm.offline.plan.review import Review
from nextarm.offline.plan.settings import PlanSettings
from nextarm.offline.plan.totals import Outcome, Total


@dataclass(frozen=True)
class CampaignPlan:
    """Money and outcomes are for a day, and money is in the plan's currency."""

    source: Campaign
    name: str
    id: str | None
    platform: str | None
    account: str | None
    current: float
    proposed: float
    reason: str
    outcome_now: float
    outcome: float
    # As the last four weeks had them.
    roas: float | None
    cpa: float | None
    # What one more unit of money is expected to bring now.
    marginal_return: float
    buys_nearly_nothing: bool
    # In its own currency: as the report gave it, and what to set it to, unless it is to be left.
    currency: str | None
    budget: float | None
    new_budget: float | None


@dataclass(frozen=True)
class Plan:
    reports: Reports
    settings: PlanSettings
    objective: Objective
    exchange: Exchange
    elasticity: float
    # Those that have spent in the last week, the largest first.
    campaigns: list[CampaignPlan]
    # Whether a campaign that returns more than the average cannot be given more.
    has_full_campaigns: bool
    total: Total
    # At several totals, the least first.
    outcomes: list[Outcome]
    # Over the present plan, and over the present split of the proposed total.
    lift: Range
    lift_of_split: Range
    next_week: Range
    record: Record
    review: Review | None
    reading_warnings: list[str]
    warnings: list[str]

    @property
    def last_day(self) -> date | None:
        known = [each.last_day for each in self.reports.accounts if each.knows_last_day]
        return as_date(max(known)) if known else None

    @property
    def currency(self) -> str | None:
        return self.exchange.currency

    @property
    def places(self) -> int:
        return decimal_places(self.currency)

    @property
    def totals(self) -> tuple[float, float]:
        """A day's spend now, and as proposed."""
        current, proposed = zip(*((c.current, c.proposed) for c in self.campaigns), strict=True)
        return round(sum(current), self.places), round(sum(proposed), self.places)

    def money(self, amount: float) -> str:
        return f"{amount:,.{self.places}f}"
