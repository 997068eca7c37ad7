"""What the service answers. The OpenAPI document describes these, and the client returns them."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

Amount = Annotated[
    Decimal, WithJsonSchema({"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]{1,6})?$"})
]
State = Literal["pending", "settled", "expired"]


class Answer(BaseModel):
    # A newer service may say more than this client knows.
    model_config = ConfigDict(extra="ignore", frozen=True, use_attribute_docstrings=True)


class Problem(Answer):
    """An error, as RFC 9457 describes it."""

    type: str
    """Stable: programs may match on it."""
    title: str
    status: int
    detail: str
    field: str | None = None


class Decision(Answer):
    """A granted play; or, when `campaign` is null, the `reason` that nothing is funded."""

    decision_id: str | None
    """Null in a dry run."""
    portfolio: str
    campaign: str | None
    max_spend: Amount | None
    """What is reserved for the play."""
    impressions: int | None
    """What the play is planned to buy, where the reward is binomial."""
    expires_at: datetime | None
    remaining: Amount
    policy: str
    state: State | None
    holdout: bool
    """Whether it followed the campaigns' fixed weights, and not the policy."""
    reason: str | None
    """One of paused, outside_flight, budget_exhausted, budget_reserved, daily_budget_reached,
    paced and no_eligible_campaign. Expect others in later releases."""
    retry_after_seconds: int | None
    scores: dict[str, float | None] | None = None
    """With `explain`: each campaign's score, or null if it did not compete. A retry has none."""


class Decisions(Answer):
    decisions: list[Decision]
    reason: str | None
    """Why there are fewer than were asked for: as for one decision, or time_limit."""
    retry_after_seconds: int | None
    remaining: Amount


class Receipt(Answer):
    status: Literal["recorded", "duplicate"]
    remaining: Amount
    revision: int | None = None
    """For outside spend that has been revised: the revision that stands."""


class Result(Answer):
    status: Literal["recorded", "duplicate", "rejected"]
    remaining: Amount | None = None
    revision: int | None = None
    problem: Problem | None = None


class Results(Answer):
    results: list[Result]


class TopUpReceipt(Receipt):
    budget: Amount


class Figures(Answer):
    impressions: int
    clicks: int
    cost: Amount
    conversions: float
    value: Amount


class Totals(Answer):
    plays: int
    """Decisions that settled or expired with anything to their name."""
    pending: int
    impressions: int
    clicks: int
    conversions: float
    value: Amount
    spent: Amount
    reserved: Amount
    overrun: Amount
    """The sum by which costs exceeded their own grants."""


class Interval(Answer):
    """A mean, and the ends of its 95% interval."""

    mean: float
    low: float
    high: float


class Posterior(Answer):
    """`alpha` and `beta` for a binomial reward; `shape` and `rate` for a poisson one."""

    alpha: float | None = None
    beta: float | None = None
    shape: float | None = None
    rate: float | None = None
    expected_cost: float
    """Of the next play."""
    clicks_per_cost: Interval
    """Like the parameters above, from the clicks reported so far and the money that bought them."""
    next_per_cost: Interval
    """What the policy sees: the objective that the next play should bring for a unit of money,
    allowing for the curve and for late outcomes."""
    reported_share: float
    """The share of the objective, from settled plays, that has had time to be reported."""


class Campaign(Totals):
    id: str
    name: str | None
    status: Literal["active", "paused", "archived"]
    reward: dict[str, str | int | float | None]
    cost: dict[str, str | float]
    budget: Amount | None
    daily_budget: Amount | None
    daily_minimum: Amount | None
    baseline_weight: float
    dispersion: float
    elasticity: float | None
    funnel: dict[str, float | None] | None
    head_start: dict[str, str | float | None] | None
    delivery: Literal["ok", "silent", "no-fill"]
    remaining: Amount | None
    """Null without a budget of its own."""
    committed_today: Amount
    history: Figures
    """Outside spend that was reported with `charge: false`."""
    posterior: Posterior


class Portfolio(Totals):
    id: str
    name: str | None
    status: Literal["active", "paused"]
    budget: Amount
    currency: str
    policy: str
    objective: Literal["clicks", "conversions", "value"]
    elasticity: float
    reference_spend: Amount | None
    funnel: dict[str, float | None] | None
    holdout: float
    half_life_days: float | None
    horizon_plays: int | None
    reservation_ttl_seconds: int
    on_expiry: Literal["charge", "no-clicks", "release"]
    retention_days: float | None
    starts_at: datetime | None
    ends_at: datetime | None
    timezone: str
    daily_budget: Amount | None
    pacing: Literal["asap", "even", "traffic"]
    traffic_curve: list[float] | None
    version: int
    """Rises with every event."""
    etag: str
    """As in the ETag header. It changes only with the settings."""
    created_at: datetime
    updated_at: datetime
    remaining: Amount
    committed_today: Amount
    """Spent and reserved on the present local day."""
    campaign_count: int
    campaigns: list[Campaign] = Field(default_factory=list)


class Page(Answer):
    next_cursor: str | None
    """Send it as `cursor` for the next page. Only null marks the end: a page may be short."""


class Portfolios(Page):
    portfolios: list[Portfolio]


class LoggedDecision(Answer):
    decision_id: str
    number: int
    """Its place among the portfolio's decisions, from 1."""
    portfolio: str
    campaign: str
    policy: str
    request_id: str | None
    decided_at: datetime
    expires_at: datetime
    max_spend: Amount
    planned_impressions: int | None
    state: State
    impressions: int | None
    """Like `clicks` and `cost`: what counts in the totals, or null while it is pending."""
    clicks: int | None
    cost: Amount | None
    conversions: float | None
    value: Amount | None
    holdout: bool
    unused: bool
    settlement: Figures | None
    adjustments: Figures | None
    """Their sum."""


class LoggedDecisions(Page):
    decisions: list[LoggedDecision]


class Period(Totals):
    starts_at: datetime
    campaigns: dict[str, Totals]


class History(Answer):
    interval: str
    timezone: str
    since: datetime | None
    """Send it as `until` for the periods before these."""
    periods: list[Period]
    """Oldest first, without those in which nothing happened."""


class Side(Answer):
    """The plays on one side of a holdout that have reported."""

    plays: int
    spent: Amount
    outcome: float


class Sides(Answer):
    policy: Side
    holdout: Side


class Lift(Answer):
    """The policy's outcome for its money over the holdout's, where 1 is no gain."""

    portfolio: str
    objective: Literal["clicks", "conversions", "value"]
    holdout: float
    lift: float | None
    low: float | None
    """With `high`, a 95% interval that stays valid however often it is read."""
    high: float | None
    reason: str | None
    """Why it is too early to say, if it is."""
    lift_if_curve_holds: float | None
    """Under a curve the sides share their campaigns' returns, which pulls `lift` toward 1. This is
    what all the plays brought over what the fixed weights alone would have, by the curve. It is an
    estimate and no measurement."""
    sides: Sides


class Bound(Answer):
    value: float
    stderr: float
    certified: bool
    """False where an approximation may have taken the value below the true bound."""


class Forecast(Answer):
    """What the present policy expects, in the objective's unit."""

    policy: str
    value: float
    stderr: float
    """The error of sampling in `value`."""
    low: float | None = None
    """With `high`, the middle 95% of what will really come. A half-life widens it for drift."""
    high: float | None = None
    clicks: float | None = None
    """The clicks that come with `value`."""
    approximate: bool


class Headroom(Answer):
    """The tightest certified bound minus the forecast: the most that any policy could add."""

    bound: str
    value: float | None = None
    """In the objective's unit, as `stderr` is."""
    clicks: float
    """The clicks that the forecast's mix would bring with that much."""
    stderr: float
    money: Amount | None
    """What that much would cost at the forecast's mean return."""


class Share(Answer):
    """A campaign's chance of being the best, and what the policy expects to give it."""

    id: str
    chance_best: float
    """That it gives the most for the money; under a curve, for an even share of a day's money."""
    spend: Amount | None
    plays: float | None
    clicks: float | None
    outcome: float | None = None
    """In the objective's unit."""


class Analysis(Answer):
    portfolio: str
    version: int
    computed_at: datetime
    objective: str = "clicks"
    remaining: Amount
    spendable: Amount
    """The part of `remaining` that can be spent before the flight ends."""
    days: float | None = None
    """Over how many local days the money is taken to go, counted from the start of today."""
    forecast: Forecast | None
    no_forecast: str | None
    """Why `forecast` is null, if it is."""
    campaigns: list[Share]


class Bounds(Analysis):
    """Upper limits on the objective that any policy can expect from the remaining budget.

    Under a curve they hold for spending that ends within `days`, rounded up.
    """

    age_seconds: float
    stale: bool
    """Whether the portfolio has moved on since `version`."""
    bounds: dict[str, Bound]
    skipped: dict[str, str]
    headroom: Headroom | None


class Plan(Analysis):
    amount: Amount
    """What was planned for: the amount asked, or what is spendable if that is less."""


class Health(Answer):
    status: Literal["ok"]


class Inspection(Answer):
    """How a report was read."""

    header: list[str]
    reading: dict[str, Any] | None
    """As `nextarm inspect --json` prints it, or null if it could not be read."""
    refusal: str | None
    """Why it cannot be read or fitted, and what to correct."""
    objectives: list[str]
    """Those that it can bear."""
    objective: str | None
    """The furthest down the funnel of which it has enough."""
    daily_spend: float | None
    """On a recent day."""


class FittedReport(Answer):
    portfolio: dict[str, Any]
    """For `POST /portfolios`. It lacks the evidence that `history` brings."""
    history: list[dict[str, Any]]
    """For `POST /observe/batch`, once each is given its `portfolio`."""
    warnings: list[str]


class ReplayedMarket(Answer):
    elasticity: float
    lifts: dict[str, Interval]
    """By objective. 1.0 equals the logged mix."""


class ReplayedReport(Answer):
    headlines: list[str]
    markets: list[ReplayedMarket]
    """With the whole budget. Empty for a report that has too few days."""
    caveats: list[str]


class PlannedCampaign(Answer):
    name: str
    current: float
    """Like `proposed`, in money a day."""
    proposed: float
    reason: str


class PlannedReport(Answer):
    headlines: list[str]
    currency: str | None
    campaigns: list[PlannedCampaign]
    """Those that spend now, the largest first."""
    warnings: list[str]
