"""What is believed before any outcome, and the settings that say how to read outcomes."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from nextarm.bandit.arms import Arms, Floats
from nextarm.beliefs.memory import Memory

Objective = Literal["clicks", "conversions", "value"]


class FunnelPriors(NamedTuple):
    """Each strength is in conversions. A mean of NaN stands for the portfolio's own."""

    conversions_per_click: Floats
    conversion_strength: Floats
    value_per_conversion: Floats
    value_strength: Floats
    dispersion: Floats


@dataclass(frozen=True, slots=True)
class Priors:
    # The priors on clicks and costs. A `beta` of NaN stands for the portfolio's pooled rate.
    arms: Arms
    objective: Objective
    funnel: FunnelPriors
    elasticity: Floats
    # The day's spend at which the priors on clicks hold, under a curve.
    reference_micros: float
    # A typical price, as the scale of whatever has no other, and the same in the unit of value.
    play_micros: float
    play_value: float
    # Dated evidence from before the portfolio, which fades like its own.
    head_start: Memory | None = None

    @property
    def is_curved(self) -> bool:
        return bool((self.elasticity < 1).any())
