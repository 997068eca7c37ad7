"""The one place where priors and evidence become the arms that policies see."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import POISSON, Arms, Floats, Integers
from nextarm.beliefs import clicks, costs, curve, funnel
from nextarm.beliefs.delays import Delays
from nextarm.beliefs.memory import FUNNEL_HALF_LIVES, TIMING, Memory, Seen, as_seen, decay
from nextarm.beliefs.priors import Priors

_POOLED = [Seen._fields.index(name) for name in ("clicks", "cost_micros")]
_KINDS = {"clicks": 0, "conversions": 1, "value": 2}
# So that a play which has only just been made still gives a finite rate.
_LEAST_SHARE = 1e-6


class Reported(NamedTuple):
    """The share that has had time to come."""

    clicks: Floats
    # Over the funnel's longer memory.
    funnel_clicks: Floats
    objective: Floats


def believe(priors: Priors, memory: Memory, now: float) -> Arms:
    """The arms for the objective, before the first play of a day, and without caps.

    `pending` has the plays whose outcomes are still awaited; the caller adds those not yet settled.
    """
    seen, arms = recall(priors, memory, now), priors.arms.copy()
    if stand_alone(priors, memory):
        return _learn(arms, priors, seen, 1.0)

    reported, past = reported_shares(priors, memory, seen, now), curve.past_yield(priors, seen)
    exposure, is_poisson = clicks.exposure(arms, seen), arms["reward_model"] == POISSON
    _learn(arms, priors, seen, reported.clicks * np.where(is_poisson, past, 1.0))
    to_theta = curve.rebase(arms, priors, exposure * reported.clicks, past)
    if priors.objective != "clicks":
        mature = seen.funnel_exposure * reported.objective
        arms["pending"] = (seen.funnel_exposure - mature) / arms["exposure"]
        chances = funnel.Chances(
            seen.funnel_clicks * reported.objective / reported.funnel_clicks,
            mature * past * to_theta * arms["alpha"] / clicks.weight(arms),
        )
        funnel.apply(arms, priors, seen, chances)
    else:
        arms["pending"] = exposure * (1 - reported.clicks) / arms["exposure"]
    if priors.is_curved:
        arms["exposure"] *= to_theta * curve.first_yield(priors, arms)
        arms["bend"] = 1 - priors.elasticity
    return arms


def stand_alone(priors: Priors, memory: Memory) -> bool:
    """Whether each arm owes nothing to the other campaigns but their pooled rate."""
    return priors.objective == "clicks" and not priors.is_curved and not memory.has_late_outcomes


def believe_some(priors: Priors, memory: Memory, now: float, rows: Integers) -> Arms:
    """`believe` for these rows only, where arms `stand_alone`."""
    memories = [memory] if priors.head_start is None else [memory, priors.head_start]
    seen = as_seen(np.sum([each.as_of(now, rows=rows) for each in memories], axis=0))
    clicked, cost = np.sum([each.totals(now, _POOLED) for each in memories], axis=0)
    arms = priors.arms.take(rows)
    clicks.learn(arms, seen, 1.0, clicks.pooled_rate(clicked, cost, priors.play_micros))
    costs.learn(arms, seen)
    return arms


def believe_clicks(priors: Priors, memory: Memory, now: float) -> Arms:
    """The clicks reported so far for the money spent so far, with no curve and no delays."""
    return _learn(priors.arms.copy(), priors, recall(priors, memory, now), 1.0)


def clicks_per_outcome(priors: Priors, memory: Memory, now: float) -> Floats:
    """The clicks that each campaign is expected to bring with one unit of the objective."""
    if priors.objective == "clicks":
        return np.ones(len(priors.arms))
    both = [believe(each, memory, now) for each in (replace(priors, objective="clicks"), priors)]
    of_clicks, of_objective = (
        arms["exposure"] * arms["alpha"] / clicks.weight(arms) for arms in both
    )
    return np.asarray(of_clicks / of_objective)


def recall(priors: Priors, memory: Memory, now: float) -> Seen:
    sums = memory.as_of(now)
    return as_seen(sums if priors.head_start is None else sums + priors.head_start.as_of(now))


def reported_shares(priors: Priors, memory: Memory, seen: Seen, now: float) -> Reported:
    if not memory.has_late_outcomes:
        return Reported(*np.ones((3, len(priors.arms))))
    delays, fading = Delays(memory.as_of(now, TIMING)), decay(memory.half_life_days)

    def share(kind: str, decay: float, exposure: Floats) -> Floats:
        return np.maximum(1 - delays.awaited(_KINDS[kind], decay).share_of(exposure), _LEAST_SHARE)

    recent = share("clicks", fading, clicks.exposure(priors.arms, seen))
    if priors.objective == "clicks":
        return Reported(recent, recent, recent)
    slowly = fading / FUNNEL_HALF_LIVES, seen.funnel_exposure
    return Reported(recent, share("clicks", *slowly), share(priors.objective, *slowly))


def arrived_share(priors: Priors, memory: Memory, exposure_sums: Floats, now: float) -> Floats:
    """The share of the objective that has come, for the plays that `exposure_sums` cover."""
    return Delays(memory.as_of(now, TIMING)).arrived(_KINDS[priors.objective], exposure_sums)


def _learn(arms: Arms, priors: Priors, seen: Seen, counted: Floats | float) -> Arms:
    pooled = seen.clicks.sum(), (seen.cost_micros * counted).sum()
    clicks.learn(arms, seen, counted, clicks.pooled_rate(*pooled, priors.play_micros))
    costs.learn(arms, seen)
    return arms
