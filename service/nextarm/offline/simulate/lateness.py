"""How long after its play an outcome is reported, as `--late` writes it."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.beliefs.memory import DAY_SECONDS
from nextarm.errors import NextarmError

_SECONDS = {"s": 1, "m": 60, "h": 3_600, "d": DAY_SECONDS, "w": 7 * DAY_SECONDS}
_DELAY = re.compile(r"(mean:)?([0-9]{1,9}(?:\.[0-9]{1,9})?)([smhdw])")
# In Criteo's attribution data, these shares of the conversions had come after these many days.
_CRITEO_SHARES = (0, 0.39, 0.52, 0.63, 0.74, 0.86, 1)
_CRITEO_DAYS = (0, 1 / 24, 1, 3, 7, 14, 30)


class Lateness(NamedTuple):
    shape: Literal["fixed", "mean", "criteo"] = "fixed"
    seconds: float = 0.0

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        if self.shape == "criteo":
            return np.interp(rng.random(count), _CRITEO_SHARES, _CRITEO_DAYS) * DAY_SECONDS
        if self.shape == "mean":
            return rng.exponential(self.seconds, count)
        return np.full(count, self.seconds)


AT_ONCE = Lateness()


def read_lateness(texts: Sequence[str], campaigns: Sequence[str]) -> list[Lateness]:
    """Each campaign's, from `CAMPAIGN=DELAY`, or else from a bare `DELAY`, or else none."""
    given: dict[str, Lateness] = {}
    for text in texts:
        campaign, _, delay = text.rpartition("=")
        if campaign and campaign not in campaigns:
            raise NextarmError(f"--late {text}: the portfolio has no campaign {campaign}")
        if campaign in given:
            raise NextarmError(f"--late {text}: {campaign or 'every campaign'} already has a delay")
        if delay in ("0", "criteo"):
            given[campaign] = AT_ONCE if delay == "0" else Lateness("criteo")
        elif found := _DELAY.fullmatch(delay):
            seconds = float(found[2]) * _SECONDS[found[3]]
            given[campaign] = Lateness("mean" if found[1] else "fixed", seconds)
        else:
            raise NextarmError(
                f"--late {text}: a delay is 0, a time such as 90s, 5m, 2h, 3d or 1w, "
                "a mean such as mean:3d, or criteo"
            )
    return [given.get(campaign, given.get("", AT_ONCE)) for campaign in campaigns]
