"""What is expected of the money that remains: bounds, forecasts and plans."""

from datetime import datetime

from nextarm.answers.base import Amount, Answer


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
