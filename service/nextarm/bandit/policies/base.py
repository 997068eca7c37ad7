"""What every policy shares: which arms compete, how a winner is picked, and the Python interface.

A policy is a *rule*, a function in numba's subset of Python:

    def rule(arms, budget, horizon, rng, explain, scores) -> None

It is given its own copy of the playable arms, at least one, and writes a score for each. The top
score is played. Unless `explain` is set, the other scores need only be lower.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.extending import intrinsic

from nextarm.bandit.arms import ARM, POISSON, Arms, Floats, Integers
from nextarm.bandit.compiling import callback, kernel
from nextarm.bandit.draws import Stream, draw_uniform, open_stream
from nextarm.bandit.models import draw_mean_cost, fix_cost
from nextarm.errors import NextarmError

Rule: TypeAlias = Callable[[Arms, float, float, Stream, bool, Floats], None]

_RULE = types.void(
    from_dtype(ARM)[::1],
    types.float64,
    types.float64,
    types.uint64[::1],
    types.boolean,
    types.float64[::1],
)
_NO_SCORES = np.empty(0)


def _one_pass(arms: Arms, budget: float, horizon: float) -> float:
    return 0.1 * len(arms)


@dataclass(frozen=True)
class Policy:
    """A rule, and what its callers need to know about it.

    `horizon` is the most plays to look ahead, or infinity, and `seed` is in [0, 2^63). The methods
    are pure, and safe to call from several threads.
    """

    rule: Rule
    # Whether scores are clicks per unit of money.
    score_is_rate: bool = True
    # Whether the rule is shown a sampled mean cost as if it were a fixed price (S-EXT).
    samples_costs: bool = False
    # Whether the rule expects arms from `tally`, which hold counts and no priors.
    reads_tallies: bool = False
    # Why the rule cannot serve these playable arms with bounded work, for a rule with a limit.
    refusal: Callable[[Arms, float, float], str | None] | None = None
    # Roughly the microseconds of a decision. Forecasts size their work by this and not by a clock,
    # so that a seed always gives the same result.
    effort: Callable[[Arms, float, float], float] = _one_pass
    # A policy much like this one whose scores are rates and are quick to find, if its own are not.
    # It stands in where a forecast cannot afford to ask for each grant.
    stand_in: str | None = None
    # Whether a score is one draw from the belief, where an index would sum the belief up.
    draws_scores: bool = False

    def choose(self, arms: Arms, budget: float, horizon: float, seed: int) -> int:
        """The position of the arm to play, or -1 when none can be played."""
        return self._decide(arms, budget, horizon, seed, _NO_SCORES)

    def scores(self, arms: Arms, budget: float, horizon: float, seed: int) -> Floats:
        """Each arm's score, or NaN if it cannot be played. `choose` takes one of the highest."""
        scores = np.full(len(arms), math.nan)
        self._decide(arms, budget, horizon, seed, scores)
        return scores

    def limit(self, arms: Arms, budget: float, horizon: float) -> str | None:
        """Why the policy cannot serve these arms with bounded work, or None if it can."""
        if self.refusal is None:
            return None
        playable, _ = select_playable(np.ascontiguousarray(arms), float(budget))
        return self.refusal(playable, float(budget), float(horizon)) if len(playable) else None

    @property
    def address(self) -> int:
        """Where the compiled rule is, for `decide`. The first use compiles or loads it."""
        return int(self._compiled.address)

    @cached_property
    def _compiled(self) -> Any:
        return callback(self.rule, _RULE)

    def _decide(self, arms: Arms, budget: float, horizon: float, seed: int, scores: Floats) -> int:
        if self.refusal and (reason := self.limit(arms, budget, horizon)):
            raise NextarmError(f"the policy cannot decide, because {reason}")
        # Other types than these would each compile another copy.
        arms, budget, horizon = np.ascontiguousarray(arms), float(budget), float(horizon)
        address = self._compiled.address
        return decide(address, self.samples_costs, arms, budget, budget, horizon, int(seed), scores)


@kernel
def select_playable(arms: Arms, allowance: float) -> tuple[Arms, Integers]:
    """Copies of the arms whose next play fits in `allowance` and their caps, and their positions.

    A divisible play that does not fit is cut down to what is left.
    """
    playable, positions = np.empty_like(arms), np.empty(len(arms), np.int64)
    count = 0
    for position in range(len(arms)):
        playable[count], positions[count] = arms[position], position
        arm = playable[count]
        room = min(allowance, arm.cap)
        if arm.reward_model == POISSON and 0 < room < arm.price:
            arm.exposure *= room / arm.price
            arm.pending *= arm.price / room
            arm.price = room
        count += arm.price <= room
    return playable[:count], positions[:count]


@kernel
def decide(
    address: int,
    samples_costs: bool,
    arms: Arms,
    allowance: float,
    budget: float,
    horizon: float,
    seed: int,
    explained: Floats,
) -> int:
    """One decision by the rule at `address`. Scores go to `explained`, unless it is empty.

    `allowance` is the most that the play may reserve. It is the budget, except under the paper's
    stop rule, where any arm may be chosen.
    """
    playable, positions = select_playable(arms, allowance)
    explain = len(explained) > 0
    if len(playable) == 0:
        return -1
    if len(playable) == 1 and not explain:
        return int(positions[0])

    rng = open_stream(seed)
    tie_break = draw_uniform(rng)
    if samples_costs:
        for arm in playable:
            fix_cost(arm, draw_mean_cost(arm, rng))
    scores = np.zeros(len(playable))
    _call_rule(address, playable, budget, horizon, rng, explain, scores)
    if explain:
        for a in range(len(playable)):
            explained[positions[a]] = scores[a]
    return int(positions[_find_top(scores, tie_break)])


@kernel
def _find_top(scores: Floats, tie_break: float) -> int:
    top, ties = -math.inf, 0
    for score in scores:
        if score > top:
            top, ties = score, 0
        ties += score == top
    skip = int(tie_break * ties)
    for a in range(len(scores)):
        if scores[a] == top:
            if skip == 0:
                return a
            skip -= 1
    return 0


def _type_rule_call(
    typing: Any,
    address: Any,
    arms: Any,
    budget: Any,
    horizon: Any,
    rng: Any,
    explain: Any,
    scores: Any,
) -> Any:
    """Call a rule through its address, so that one compiled `decide` serves every policy.

    numba can pass functions as arguments, but that adds microseconds to each call from Python.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        parameters = [context.get_value_type(kind) for kind in _RULE.args]
        function = ir.FunctionType(context.get_value_type(_RULE.return_type), parameters)
        builder.call(builder.inttoptr(values[0], function.as_pointer()), values[1:])
        return context.get_dummy_value()

    return types.void(types.int64, *_RULE.args), generate


_call_rule = intrinsic(_type_rule_call)
