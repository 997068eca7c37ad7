"""The size of a play and how far to look ahead. `fit` writes what `replay` uses."""

import math
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.ledger.fields import MAX_COUNT
from nextarm.ledger.money import MICROS

HALF_LIFE_DAYS = 7.0
PLAYS_A_DAY = 20
# What a log without dates is taken to span.
UNDATED_DAYS = 30

# Under a curve, a day's money has to be split, and not only given to the best.
PLAYS_A_CAMPAIGN = 4
LEAST_CURVED_PLAYS = 50
# A policy takes every play ahead to be as good as the next, and under a curve few of them are.
CURVED_HORIZON_PLAYS = 20
# Beside the median campaign. Smaller plays would be very many if the campaign turned out well.
_LEAST_SIZE = 0.25


class Pace(NamedTuple):
    play_micros: int
    horizon_plays: int


def choose_pace(budget: float, days: float, half_life_days: float) -> Pace:
    """A lesson is worth having for the mean life of evidence, which is 1.44 half-lives."""
    horizon = PLAYS_A_DAY * half_life_days / math.log(2)
    return Pace(_in_micros(budget / days / PLAYS_A_DAY), min(max(round(horizon), 1), MAX_COUNT))


def choose_curved_plays(daily_budget: float, shares: Floats) -> list[int]:
    """Each campaign's play in micros, from its share of a day's spend, or NaN if it has had none.

    One price for all would give a small campaign nothing or far too much.
    """
    usual = float(np.nanmedian(shares))
    parts = np.maximum(np.nan_to_num(shares, nan=usual), usual * _LEAST_SIZE) / PLAYS_A_CAMPAIGN
    return [_in_micros(daily_budget * min(part, 1 / LEAST_CURVED_PLAYS)) for part in parts.tolist()]


def _in_micros(play: float) -> int:
    return max(round(float(f"{play:.3g}") * MICROS), 1)
