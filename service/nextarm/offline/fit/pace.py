"""The size of a play and how far to look ahead. `fit` writes what `replay` uses."""

import math
from typing import NamedTuple

from nextarm.ledger.fields import MAX_COUNT
from nextarm.ledger.money import MICROS

HALF_LIFE_DAYS = 7.0
PLAYS_A_DAY = 20
# What a log without dates is taken to span.
UNDATED_DAYS = 30


class Pace(NamedTuple):
    play_micros: int
    horizon_plays: int


def choose_pace(budget: float, days: float, half_life_days: float) -> Pace:
    """A lesson is worth having for the mean life of evidence, which is 1.44 half-lives."""
    play = float(f"{budget / days / PLAYS_A_DAY:.3g}")
    horizon = PLAYS_A_DAY * half_life_days / math.log(2)
    return Pace(max(round(play * MICROS), 1), min(max(round(horizon), 1), MAX_COUNT))
