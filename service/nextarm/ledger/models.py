"""The reward and cost models that a campaign can be given."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from nextarm.ledger.fields import NUMBER, Input, PositiveCount
from nextarm.ledger.money import Money, Price

# The range over which the kernels are tested to stay finite.
Prior = Annotated[float, Field(ge=1e-3, le=1e15), NUMBER]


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
