"""Arms whose returns fall within a round: money x in one round buys an exposure that goes as x^e.

e is 1 − `bend`. A policy sees only the next play's exposure, and takes the arm as straight.
"""

import math

import numpy as np

from nextarm.bandit.arms import Arm, Arms, Floats
from nextarm.bandit.compiling import kernel
from nextarm.bandit.models import mean_cost


@kernel
def gain(bend: float, before: float, plays: float) -> float:
    """The exposure of `plays` more plays after `before` in a round, whose first play has 1."""
    e = 1 - bend
    if before <= 0:
        return float(plays**e)
    return float(before**e * math.expm1(e * math.log1p(plays / before)))


def is_curved(arms: Arms) -> bool:
    return bool((arms["bend"] > 0).any())


@kernel
def crowd(arm: Arm, money: float) -> None:
    """Set the money that the arm has had in this round, and with it the next play's exposure."""
    if arm.bend > 0:
        cost = mean_cost(arm)
        arm.exposure *= gain(arm.bend, money / cost, 1.0) / gain(arm.bend, arm.crowding / cost, 1.0)
        arm.crowding = money


@kernel
def crowd_all(arms: Arms, money: Floats) -> None:
    for a, arm in enumerate(arms):
        crowd(arm, money[a])


def fresh(arms: Arms) -> Arms:
    """Copies of the arms as a new round finds them. What is pending buys the same as before."""
    copies = arms.copy()
    crowd_all(copies, np.zeros(len(arms)))
    copies["pending"] *= arms["exposure"] / copies["exposure"]
    return copies
