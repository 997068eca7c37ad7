"""The rounds over which a run spends its money. A curve starts afresh in each, as do round limits.

Every round gets the same money, counting what the present one has had. A play belongs to the round
in which it starts, and money that the limits keep out of a round goes on to the next.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nextarm.bandit.arms import POISSON, Arms, Floats, Integers
from nextarm.bandit.compiling import kernel
from nextarm.bandit.curves import crowd
from nextarm.bandit.models import ROUNDING

# An arm's limits in a round, and the money that it has had there.
ALLOWANCE = np.dtype([(name, np.float64) for name in ("cap", "minimum", "money")])
Allowances: TypeAlias = NDArray[Any]


class Schedule(NamedTuple):
    """The money of the present round and of each later one. Rounds are numbered from 0."""

    first: float
    later: float
    last: float


class Rounds(NamedTuple):
    # The first is the present one, and the last may be a part of one.
    number: float = 1.0
    # The money that the present round has had. Each arm's part of it is its `crowding`.
    spent: float = 0.0
    # The most and the least money that each arm gets in a round.
    caps: Floats | None = None
    minimums: Floats | None = None

    @property
    def begun(self) -> int:
        """How many rounds get any of the money."""
        return max(math.ceil(self.number - ROUNDING), 1)

    def of(self, positions: Integers) -> "Rounds":
        """For some of the arms."""
        limits = [each if each is None else each[positions] for each in (self.caps, self.minimums)]
        return Rounds(self.number, self.spent, *limits)

    def schedule(self, amount: float) -> Schedule:
        if self.begun == 1:
            return Schedule(float(amount), float(amount), 0.0)
        first = max((amount + self.spent) / self.number - self.spent, 0.0)
        return Schedule(first, (amount - first) / (self.number - 1), self.begun - 1.0)

    def allowances(self, arms: Arms) -> Allowances:
        allowances = np.zeros(len(arms), ALLOWANCE)
        allowances["cap"] = math.inf if self.caps is None else self.caps
        allowances["minimum"] = 0.0 if self.minimums is None else self.minimums
        allowances["money"] = arms["crowding"]
        return allowances

    def matter(self, arms: Arms, amount: float) -> bool:
        """Whether a run would go any differently without them."""
        each, (first, later, _) = self.allowances(arms), self.schedule(amount)
        binds = each["cap"] < np.maximum(each["money"] + first, later)
        return bool(np.any((arms["bend"] > 0) | (each["minimum"] > 0) | binds))

    def within_caps(self, arms: Arms) -> Arms:
        """The arms, each capped at what all its rounds can take."""
        each, capped = self.allowances(arms), arms.copy()
        is_poisson = arms["reward_model"] == POISSON
        first, later = (
            np.where(is_poisson | (room >= arms["price"]), np.maximum(room, 0.0), 0.0)
            for room in (each["cap"] - each["money"], each["cap"])
        )
        total = first + later * (self.begun - 1) if self.begun > 1 else first
        capped["cap"] = np.minimum(arms["cap"], total)
        return capped


ONE_ROUND = Rounds()


@kernel
def round_end(schedule: Schedule, number: float) -> float:
    """The money used by the end of a round. The last takes whatever is left."""
    return schedule.first + number * schedule.later if number < schedule.last else math.inf


@kernel
def round_at(schedule: Schedule, used: float) -> float:
    """The round of the play that comes after this much money."""
    ended = np.floor((used - schedule.first) / schedule.later + ROUNDING)
    return float(min(max(ended + 1, 0.0), schedule.last))


@kernel
def has_played(allowances: Allowances) -> bool:
    played = 0.0
    for allowance in allowances:
        played += allowance.money
    return played > 0


@kernel
def show_round(arms: Arms, allowances: Allowances, left: float, shown: Arms) -> None:
    """Fill `shown` with the arms as a policy meets them now. Those short of a minimum go first."""
    is_any_owed = False
    for a in range(len(arms)):
        shown[a] = arms[a]
        arm, allowance = shown[a], allowances[a]
        crowd(arm, allowance.money)
        room = min(allowance.cap - allowance.money, arm.cap, left)
        if room < arm.price * (ROUNDING if arm.reward_model == POISSON else 1.0):
            arm.cap = 0.0
        is_any_owed |= arm.cap > 0 and allowance.money < allowance.minimum
    for a in range(len(arms) if is_any_owed else 0):
        if allowances[a].money >= allowances[a].minimum:
            shown[a].cap = 0.0
