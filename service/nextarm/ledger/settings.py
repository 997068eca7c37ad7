"""What an operator chooses for a portfolio and its campaigns."""

import math
from collections import Counter
from functools import cache
from typing import Annotated, Literal, Self
from zoneinfo import available_timezones

from pydantic import Field, StringConstraints, field_validator, model_validator

from nextarm.beliefs.priors import Objective
from nextarm.ledger.fields import (
    MAX_CAMPAIGNS,
    MAX_COUNT,
    NUMBER,
    Id,
    Input,
    Moment,
    Name,
    PositiveCount,
)
from nextarm.ledger.models import (
    Cost,
    Dispersion,
    Elasticity,
    FixedCost,
    Funnel,
    HeadStart,
    PoissonReward,
    Reward,
)
from nextarm.ledger.money import Money, Price

OnExpiry = Literal["charge", "no-clicks", "release"]

_Weight = Annotated[float, Field(ge=0, le=MAX_COUNT), NUMBER]

_time_zones = cache(available_timezones)


class CampaignSettings(Input):
    """Something to fund."""

    id: Id
    name: Name | None = None
    status: Literal["active", "paused", "archived"] = "active"
    reward: Reward = Field(default_factory=PoissonReward)
    cost: Cost
    budget_micros: Money | None = Field(None, alias="budget")
    daily_budget_micros: Money | None = Field(None, alias="daily_budget")
    daily_minimum_micros: Money | None = Field(
        None,
        alias="daily_minimum",
        description="Money that it gets each day, whatever is believed.",
    )
    baseline_weight: _Weight = Field(1.0, description="Its part of the money that is held out.")
    dispersion: Dispersion = 1.0
    elasticity: Elasticity | None = Field(None, description="Default: the portfolio's.")
    funnel: Funnel | None = None
    head_start: HeadStart | None = None

    @property
    def is_active(self) -> bool:
        return self.status == "active"

    @model_validator(mode="after")
    def _models_pair(self) -> Self:
        if isinstance(self.reward, PoissonReward) and not isinstance(self.cost, FixedCost):
            raise ValueError("a poisson reward needs a fixed cost; use binomial with random costs")
        return self


class PortfolioSettings(Input):
    """One budget, one policy, and the limits on spending it."""

    id: Id
    name: Name | None = None
    status: Literal["active", "paused"] = "active"
    budget_micros: Money = Field(alias="budget")
    currency: Annotated[str, StringConstraints(pattern=r"^[A-Z]{3}$")] = "USD"
    policy: Id = "irs-index"
    objective: Objective = "clicks"
    elasticity: Elasticity = Field(
        1.0, description="Doubling a day's spend multiplies its outcome by 2 to this power."
    )
    reference_micros: Price | None = Field(
        None,
        alias="reference_spend",
        description="A campaign's spend a day at which the priors hold. Default: the mean play.",
    )
    funnel: Funnel | None = None
    holdout: Annotated[float, Field(ge=0, le=1), NUMBER] = Field(
        0.0, description="The share of plays that follow the campaigns' baseline_weight."
    )
    half_life_days: Annotated[float, Field(ge=1e-6, le=1e6), NUMBER] | None = None
    horizon_plays: PositiveCount | None = None
    reservation_ttl_seconds: Annotated[int, Field(ge=1, le=10**9), NUMBER] = 172_800
    on_expiry: OnExpiry = "charge"
    retention_days: Annotated[float, Field(ge=1e-6, le=1e5), NUMBER] | None = Field(
        None, description="How long finished decisions and their events are kept. Default: always."
    )
    starts_at: Moment | None = None
    ends_at: Moment | None = None
    timezone: str = "UTC"
    daily_budget_micros: Money | None = Field(None, alias="daily_budget")
    pacing: Literal["asap", "even", "traffic"] = "asap"
    traffic_curve: Annotated[tuple[_Weight, ...], Field(max_length=168, fail_fast=True)] | None = (
        Field(
            None,
            description="Weights for 24 local hours, or 168 from Monday. Default: learned.",
        )
    )

    @property
    def learns_traffic(self) -> bool:
        return self.pacing == "traffic" and self.traffic_curve is None

    @property
    def horizon(self) -> float:
        """`horizon_plays` as policies take it: infinite when there is none."""
        return float(self.horizon_plays or math.inf)

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        # Some systems list "localtime", on which two replicas need not agree.
        if name not in _time_zones() or name == "localtime":
            raise ValueError("must be an IANA time zone, such as Europe/Paris")
        return name

    @field_validator("traffic_curve")
    @classmethod
    def _whole_curve(cls, weights: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if weights is not None and (len(weights) not in (24, 168) or not any(weights)):
            raise ValueError("must have 24 or 168 weights, and not all of them zero")
        return weights

    @model_validator(mode="after")
    def _flight_makes_sense(self) -> Self:
        if self.starts_at and self.ends_at and self.ends_at <= self.starts_at:
            raise ValueError("ends_at must be after starts_at")
        if self.pacing != "asap" and self.ends_at is None and self.daily_budget_micros is None:
            raise ValueError(f"pacing: {self.pacing} needs ends_at or daily_budget to pace against")
        return self


class Portfolio(PortfolioSettings):
    """A portfolio with its campaigns: the body of `POST /portfolios`, and a portfolio file."""

    campaigns: list[CampaignSettings] = Field(
        default_factory=list, max_length=MAX_CAMPAIGNS, fail_fast=True
    )

    @field_validator("campaigns")
    @classmethod
    def _distinct_ids(cls, campaigns: list[CampaignSettings]) -> list[CampaignSettings]:
        for campaign_id, uses in Counter(campaign.id for campaign in campaigns).items():
            if uses > 1:
                raise ValueError(f"the id {campaign_id} is used more than once")
        return campaigns
