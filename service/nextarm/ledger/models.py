"""The models that a campaign can be given: of its reward, its cost and its funnel."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from nextarm.ledger.fields import MAX_COUNT, NUMBER, Input, Moment, PositiveCount
from nextarm.ledger.money import Money, Price

# The range over which the kernels are tested to stay finite.
Prior = Annotated[float, Field(ge=1e-3, le=1e15), NUMBER]
Dispersion = Annotated[float, Field(ge=1e-3, le=1e6), NUMBER]
Elasticity = Annotated[float, Field(gt=0, le=1), NUMBER]
_Mean = Annotated[float, Field(ge=1e-12, le=MAX_COUNT), NUMBER]
_Sum = Annotated[float, Field(ge=0, le=MAX_COUNT), NUMBER]


class PoissonReward(Input):
    """Learns clicks per unit of money. With no prior, one click at the portfolio's pooled rate."""

    model: Literal["poisson"] = "poisson"
    shape: Prior | None = None
    rate: Annotated[float, Field(ge=1e-9, le=1e15), NUMBER] | None = None

    @model_validator(mode="after")
    def _whole_prior(self) -> Self:
        if (self.shape is None) != (self.rate is None):
            raise ValueError("give both shape and rate, or neither for the pooled prior")
        return self


class BinomialReward(Input):
    """Learns the click-through rate of a play that buys `impressions`."""

    model: Literal["binomial"] = "binomial"
    impressions: PositiveCount = 1
    alpha: Prior = 1.0
    beta: Prior = 1.0


class FixedCost(Input):
    """Every play costs `amount`."""

    model: Literal["fixed"] = "fixed"
    price_micros: Price = Field(alias="amount")


class TwoPointCost(Input):
    """A play costs `low` or `high`, and the chance of `high` is Beta(alpha, beta)."""

    model: Literal["two-point"] = "two-point"
    low_micros: Money = Field(alias="low")
    price_micros: Price = Field(alias="high")
    alpha: Prior = 1.0
    beta: Prior = 1.0

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not 0 < self.low_micros < self.price_micros:
            raise ValueError("low must be above zero and below high")
        return self


class GammaCost(Input):
    """Costs are Gamma with a known `cv`; the guess at their `mean` is worth `strength` plays."""

    model: Literal["gamma"] = "gamma"
    mean_micros: Price = Field(alias="mean")
    cv: Annotated[float, Field(ge=1e-3, le=10), NUMBER] = 0.5
    strength: Prior = 1.0
    price_micros: Price = Field(alias="max")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.mean_micros > self.price_micros:
            raise ValueError("max must be at least mean")
        return self


class Funnel(Input):
    """Priors on what clicks lead to. A campaign takes its portfolio's for those it leaves out."""

    conversions_per_click: _Mean | None = Field(None, description="Default: the pooled rate.")
    conversion_strength: Prior | None = Field(None, description="In conversions. Default: 3.")
    value_per_conversion: _Mean | None = Field(None, description="Default: the pooled mean.")
    value_strength: Prior | None = Field(None, description="In conversions. Default: 5.")
    dispersion: Dispersion | None = Field(None, description="Divides the evidence. Default: 1.")


class HeadStart(Input):
    """Evidence from before the portfolio, as it stood at `as_of`. Unlike a prior, it fades."""

    as_of: Moment
    impressions: _Sum = 0.0
    clicks: _Sum
    cost: _Sum
    daily_spend: _Mean | None = Field(
        None, description="The spend a day at which it was seen. Default: reference_spend."
    )
    funnel_clicks: _Sum = Field(0.0, description="The clicks that led to `conversions`.")
    funnel_cost: _Sum = Field(0.0, description="What those clicks cost.")
    conversions: _Sum = 0.0
    value: _Sum = 0.0


def _full_reward(value: Any) -> Any:
    return {"model": "poisson", **value} if isinstance(value, dict) else value


def _full_cost(value: Any) -> Any:
    if isinstance(value, Input):
        return value
    return {"model": "fixed", **(value if isinstance(value, dict) else {"amount": value})}


AnyReward = Annotated[PoissonReward | BinomialReward, Field(discriminator="model")]
AnyCost = Annotated[FixedCost | TwoPointCost | GammaCost, Field(discriminator="model")]

Reward = Annotated[AnyReward, BeforeValidator(_full_reward)]
Cost = Annotated[AnyCost, BeforeValidator(_full_cost, json_schema_input_type=AnyCost | Price)]
