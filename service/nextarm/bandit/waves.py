"""Runs with too many arms or rounds to ask a policy for each grant.

A wave scores every arm once, and funds the best scores first, each as far down its curve as the
others. It at most doubles what is known of an arm, so it stops at the price that the best of the
arms held back would still earn. Later rounds are played several at a time, all alike.
"""

import math

import numpy as np

from nextarm.bandit.arms import POISSON, Arms, Floats, Integers
from nextarm.bandit.compiling import kernel
from nextarm.bandit.curves import crowd_all, fresh
from nextarm.bandit.draws import Stream, child_seed, open_stream
from nextarm.bandit.models import (
    ROUNDING,
    draw_evidence,
    draw_spend,
    draw_world,
    learn_cost,
    learn_pending,
)
from nextarm.bandit.policies import Policy
from nextarm.bandit.rollout import TOTAL, Terms, Totals
from nextarm.bandit.rounds import Rounds, round_end
from nextarm.bandit.sharing import LEAST_BEND, find_price, gains
from nextarm.bandit.summary import expected_cost, expected_ratio

_TINY = 1e-300
_BISECTIONS = 14
# The first look at an arm takes at most this part of an even share of the money.
_FIRST_LOOK = 1 / 8
# A round gets at least this many waves, so that it can learn and sample as it goes.
_WAVES_A_ROUND = 4
# Past this many times the waves asked for, a run stops holding arms back, and so soon ends.
_PATIENCE = 3


def run_in_waves(
    policy: Policy, arms: Arms, terms: Terms, rounds: Rounds, waves: int, seed: int
) -> Totals:
    """One run's totals, in about this many waves. The policy's scores must be rates."""
    run, schedule = _Run(policy, arms, terms, rounds, seed), rounds.schedule(terms.amount)
    steps = min(rounds.begun, max(waves // _WAVES_A_ROUND, 2))
    # The present round stands alone, and so does the last, which may be a part of one.
    starts = np.unique(np.round([0, *np.geomspace(1, max(schedule.last, 1), steps)]))
    starts = starts[starts <= schedule.last]
    for start, stop in zip(starts, [*starts[1:], rounds.begun], strict=True):
        end = min(round_end(schedule, stop - 1.0), terms.amount)
        wave = min(terms.amount / waves, (end - run.used) / _WAVES_A_ROUND)
        run.begin_rounds(stop - start, start == 0, end)
        while end - run.used > ROUNDING * terms.amount:
            is_hurried = run.waves > _PATIENCE * waves
            if not run.play_wave(end - run.used if is_hurried else wave, end, is_hurried):
                break
    return run.totals


class _Run:
    def __init__(self, policy: Policy, arms: Arms, terms: Terms, rounds: Rounds, seed: int) -> None:
        self._policy, self._terms, self._seed = policy, terms, seed
        self._arms, self._allowed = fresh(arms), rounds.allowances(arms)
        self._rng, self._order = open_stream(seed), np.random.default_rng(seed)
        self._rates, self._costs = draw_world(self._arms, self._rng)
        _learn_pending(self._arms, self._rates, self._costs, self._rng)
        self._units, self._bends = expected_cost(arms), arms["bend"].copy()
        self._is_divisible = arms["reward_model"] == POISSON
        self.totals = np.zeros(len(arms), TOTAL)
        self.totals["ratio"] = self._rates * arms["exposure"] / self._costs
        self.used, self.waves = 0.0, 0

    def begin_rounds(self, count: float, is_present: bool, end: float) -> None:
        """Start `count` rounds that will be played alike, and pay their minimums."""
        had, arms = self._allowed["money"] * is_present, self._arms
        self._count, self._before, self._made = count, had / self._costs, np.zeros(len(arms))
        self._round_room = count * self._fitting(self._allowed["cap"] - had, slice(None))
        owed = np.ceil(np.maximum(self._allowed["minimum"] - had, 0.0) / self._costs - ROUNDING)
        if len(at := np.flatnonzero(owed > 0)) and end > self.used:
            wanted = np.minimum(count * owed[at], self._room(at))
            self._play(at, self._in_turn(at, wanted, end - self.used, 0.0))

    def play_wave(self, money: float, end: float, is_hurried: bool) -> bool:
        """Spend up to about `money`, and say whether any arm could be played."""
        self.waves += 1
        at, scores, means = self._score()
        if len(at) == 0:
            return False
        arms, bends, costs = self._arms, self._bends[at], self._costs[at]
        made, before, room = self._made[at], self._before[at], self._room(at)
        known = (arms["beta"][at] + arms["alpha"][at] * ~self._is_divisible[at]) * (
            arms["dispersion"][at] / arms["exposure"][at]
        )
        done = before + np.floor(made / self._count)
        next_gain = gains(bends, done, 1.0)
        tried = self.totals["plays"][at] + _FIRST_LOOK * self._terms.amount / len(arms) / costs
        # An index drops an arm at its first failures, where a draw picks arms by luck.
        most = np.minimum(known / next_gain, math.inf if self._policy.draws_scores else tried)
        most = np.maximum(np.floor(most), 1.0)
        most = room if is_hurried else np.minimum(room, most)
        after = means * gains(bends, before + np.floor((made + most) / self._count), 1.0)
        floor = min(np.max(after, where=most < room, initial=_TINY), scores.max())

        keep = self._order.permutation(np.flatnonzero(scores >= floor))
        at, bends, costs, made, before, most, done = (
            each[keep] for each in (at, bends, costs, made, before, most, done)
        )
        logs, slopes = np.log(scores[keep]), 1 / np.maximum(bends, LEAST_BEND)
        at_one = logs + np.log((1 - bends) / next_gain[keep])

        def demand(price: Floats) -> Floats:
            # A play earns about what the curve does at its middle.
            level = np.exp(np.minimum((at_one - price) * slopes, 200.0)) + 0.5
            plays = np.floor(np.maximum(level, done + 1) - before + ROUNDING) * self._count - made
            return np.asarray(np.where(logs >= price, np.minimum(plays, most) * costs, 0.0))

        # No price need be below that at which the best arm alone takes all that it may.
        lowest = np.min(at_one - np.log(done + 1 + most) / slopes) - 1e-6
        low, high = np.array([max(math.log(floor) - 1e-6, lowest)]), np.array([logs.max() + 1e-6])
        money = min(money, end - self.used)
        sure, wanted = find_price(demand, low, high, money, _BISECTIONS)
        more = self._in_turn(at, (wanted - sure) / costs, money - sure.sum(), sure.sum())
        return self._play(at, sure / costs + more)

    def _score(self) -> tuple[Integers, Floats, Floats]:
        """The arms that can be played, their scores, and the mean ratios of their first plays."""
        shown, terms = self._arms.copy(), self._terms
        left, means = terms.amount - self.used, expected_ratio(shown)
        crowd_all(shown, (self._before + np.floor(self._made / self._count)) * self._costs)
        shown["cap"][self._room(slice(None)) <= ROUNDING] = 0.0
        seed = child_seed(self._seed, self.waves)
        scores = self._policy.scores(
            shown, max(terms.budget - self.used, left), terms.horizon, seed
        )
        at = np.flatnonzero(scores >= 0)
        return at, np.maximum(scores[at], _TINY), means[at]

    def _room(self, at: Integers | slice) -> Floats:
        """The most plays that the caps and the amount leave."""
        money = np.minimum(self._arms["cap"][at], self._terms.amount - self.used)
        return np.minimum(self._fitting(money, at), self._round_room[at] - self._made[at])

    def _fitting(self, money: Floats, at: Integers | slice) -> Floats:
        costs = self._costs[at]
        whole = np.floor((money - self._arms["price"][at]) / costs + ROUNDING) + 1
        whole = np.where(money >= self._arms["price"][at] * (1 - ROUNDING), whole, 0.0)
        return np.maximum(np.where(self._is_divisible[at], money / costs, whole), 0.0)

    def _in_turn(self, at: Integers, wanted: Floats, money: float, promised: float) -> Floats:
        """Grant what each wants until `money` is used up, by a play that may pass it."""
        costs = self._costs[at]
        earlier = np.cumsum(wanted * costs) - wanted * costs
        plays = np.clip(np.ceil((money - earlier) / costs - ROUNDING), 0.0, wanted)
        if not promised:
            first = np.argmax(wanted > 0)
            plays[first] = max(plays[first], min(wanted[first], 1.0))
        left = self._terms.amount - self.used - promised
        return np.asarray(np.minimum(plays, self._fitting(left - earlier, at)))

    def _play(self, at: Integers, plays: Floats) -> bool:
        at, plays = at[plays > 0], plays[plays > 0]
        earlier, spend = self._bought(at), plays * self._costs[at]
        self._made[at] += plays
        bought = np.maximum(self._bought(at) - earlier, 0.0)
        _learn(self._arms, at, plays, bought, self._rates, self._costs, self._rng)
        self._arms["cap"][at] -= spend
        self.totals["plays"][at] += plays
        self.totals["spend"][at] += spend
        self.totals["clicks"][at] += bought * self._rates[at] * self._arms["exposure"][at]
        self.used += float(spend.sum())
        return len(at) > 0

    def _bought(self, at: Integers) -> Floats:
        """The exposure of the plays made in these rounds, in first plays."""
        each, extra = np.divmod(self._made[at], self._count)
        bends, scale = self._bends[at], self._costs[at] / self._units[at]
        before = self._before[at] * scale
        steps = self._count * gains(bends, before, each * scale)
        return np.asarray((steps + extra * gains(bends, before + each * scale, scale)) / scale)


@kernel
def _learn_pending(arms: Arms, rates: Floats, costs: Floats, rng: Stream) -> None:
    for a, arm in enumerate(arms):
        learn_pending(arm, rates[a], costs[a], rng)


@kernel
def _learn(
    arms: Arms,
    at: Integers,
    plays: Floats,
    bought: Floats,
    rates: Floats,
    costs: Floats,
    rng: Stream,
) -> None:
    for n, a in enumerate(at):
        arm = arms[a]
        more_alpha, more_beta = draw_evidence(arm, rates[a], bought[n], rng)
        arm.alpha, arm.beta = arm.alpha + more_alpha, arm.beta + more_beta
        learn_cost(arm, plays[n], draw_spend(arm, costs[a], plays[n], rng))
