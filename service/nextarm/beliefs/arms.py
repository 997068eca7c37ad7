"""The one place where priors and evidence become the arms that policies see."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nextarm.bandit.arms import POISSON, Arms, Floats
from nextarm.beliefs import clicks, costs, curve, funnel
from nextarm.beliefs.delays import Delays
from nextarm.beliefs.memory import FUNNEL_HALF_LIVES, TIMING, Memory, Seen, as_seen, decay
from nextarm.beliefs.priors import Priors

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
    is_curved = bool((priors.elasticity < 1).any())
    if priors.objective == "clicks" and not is_curved and not memory.has_late_outcomes:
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
    if is_curved:
        arms["exposure"] *= to_theta * curve.first_yield(priors, arms)
        arms["bend"] = 1 - priors.elasticity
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
    clicks.learn(arms, seen, counted, priors.play_micros)
    costs.learn(arms, seen)
    return arms
