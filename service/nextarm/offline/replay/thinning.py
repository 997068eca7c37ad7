"""What a policy gets to see of a logged day of which it bought more or less than the log did."""

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.offline.fit.history import History


def thin(
    logged: History, row: int, part: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """The clicks, conversions and value for `part` times a row's.

    A small purchase must be as noisy as it would really be, so counts are kept at random. Value
    follows its conversions, or without them its clicks.
    """
    _, clicks, conversions, value = (each[row] for each in logged.figures)
    kept_clicks, kept_conversions = (_kept(each, part, rng) for each in (clicks, conversions))
    kept_value = np.where(conversions > 0, kept_conversions, kept_clicks)
    return clicks * kept_clicks, conversions * kept_conversions, value * kept_value


def _kept(counts: Floats, part: Floats, rng: np.random.Generator) -> Floats:
    """A multiple of `counts` whose mean is `part`."""
    trials = np.maximum(np.ceil(counts), 1)
    kept = rng.binomial(trials.astype(np.int64), np.minimum(part, 1))
    return kept / trials * np.maximum(part, 1)


def part_of(amount: Floats, whole: Floats, otherwise: float = 0.0) -> Floats:
    return np.divide(amount, whole, out=np.full_like(whole, otherwise), where=whole > 0)
