"""The draw that gives a share of the plays to the campaigns' fixed weights."""

import hashlib
import struct
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import Floats

_TWO_WORDS = struct.Struct("<2Q")


class Draw(NamedTuple):
    """How a play came to its side."""

    # The chance that it had of being held out.
    share: float = 0.0
    # For one that was: the chance of its campaign among the weights.
    chance: float | None = None


NO_DRAW = Draw()


def draw(share: float, weights: Floats, seed: int) -> tuple[int | None, Draw]:
    """The position that the weights choose, or None if the policy is to choose.

    `weights` is zero for campaigns that do not compete. If all are, there is nothing to compare the
    policy with, and the play belongs to neither side.
    """
    sums = weights.cumsum()
    if sums[-1] <= 0:
        return None, NO_DRAW
    # A hash, so that the side says nothing of what the policy would draw from the same seed.
    digest = hashlib.blake2b(seed.to_bytes(8), digest_size=_TWO_WORDS.size).digest()
    side, place = ((word >> 11) / 2**53 for word in _TWO_WORDS.unpack(digest))
    if side >= share:
        return None, Draw(share)
    position = int(np.searchsorted(sums / sums[-1], place, side="right"))
    return position, Draw(share, float(weights[position] / sums[-1]))
