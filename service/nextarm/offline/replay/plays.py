"""Replaying a log of single plays by rejection and, given propensities, by importance weights."""

import math
from collections import defaultdict
from functools import partial

import numpy as np
import polars as pl

from nextarm.bandit.arms import Floats
from nextarm.ledger.money import MICROS
from nextarm.offline.logs.log import Log
from nextarm.offline.replay import weighting
from nextarm.offline.replay.player import Rules
from nextarm.offline.replay.result import Bought, Interval, Replay
from nextarm.offline.replay.settings import ReplaySettings
from nextarm.offline.replay.walks import DRAWS, Plays, Walk, run_walk

_RUNS = 10
_STRETCHES = (4, 100)
# A stretch has room for every campaign this many times over, where the log is long enough.
_ROWS_A_CAMPAIGN = 5
_LEAST_EFFECTIVE_ROWS = 10
_LEAST_CLICKED_ROWS = 5
# Weights average 1 if the propensities are right and the log tried all that the policy would.
_MEAN_WEIGHTS = (0.8, 1.25)
_LEAST_SHARE_WITH_PROPENSITY = 0.95

_LIFT = "clicks for the money as a multiple of the log's own"
_REJECTION = (
    "clicks a play of the policy if it starts from nothing and learns only from the plays that "
    "rejection keeps, at most one in as many as there are campaigns"
)
_IMPORTANCE = {
    "lift": f"{_LIFT}, weighted as for snips",
    "ips": "clicks a play of the policy if it has seen every earlier row; unbiased but noisy",
    "snips": "the same, divided by the mean weight; steadier, with a little bias",
    "dr": "the same, from each campaign's earlier rate plus the weighted errors of that rate",
    "rejection": _REJECTION,
    "effective_sample_size": "how many equally weighted rows would be as precise",
}


def replay_plays(log: Log, share: float, settings: ReplaySettings) -> Replay:
    rows, caveats = _usable_rows(log)
    plays = _cut(log, rows)
    weighted = plays.propensity is not None
    method, budget = "importance" if weighted else "rejection", share * float(plays.cost.sum())
    mixed = (plays.by_stretch_and_arm(np.ones(len(rows))) > 0).sum(axis=1) > 1
    if mixed.mean() < 0.5:
        reason = "its campaigns ran one after another and seldom side by side"
        return Replay(
            log, method, budget, dict.fromkeys(settings.policies, Bought(unsupported=reason))
        )

    play_micros = max(round(float(plays.cost.mean()) * MICROS), 1)
    rules = Rules(
        play_micros, _horizon(plays, settings), settings.half_life_days, settings.dispersion
    )
    runs, walks = settings.runs or _RUNS, defaultdict(list)
    scores = 2 * DRAWS * len(plays.days) * plays.campaigns
    for policy, walk in settings.run_all(
        partial(run_walk, plays, rules), settings.policies, runs, scores
    ):
        walks[policy].append(walk)

    starts, logged = plays.edges[:-1], _scale_to_budget(plays, np.ones(len(rows)), budget)
    return Replay(
        log,
        method,
        budget,
        policies={name: _judge(plays, each, budget, settings.clip) for name, each in walks.items()},
        references={"logged": Bought(Interval(1.0, 1.0, 1.0), *logged)},
        periods=(
            rows["time"].gather(starts).dt.to_string("iso:strict").to_list()
            if log.has("time")
            else (starts + 1).tolist()
        ),
        settings={
            "budget_share": share,
            "half_life_days": settings.half_life_days,
            "dispersion": settings.dispersion,
            "clip": settings.clip,
            "runs": runs,
            "seed": settings.seed,
        },
        meanings=_IMPORTANCE
        if weighted
        else {"lift": f"{_LIFT}, by rejection", "rejection": _REJECTION},
        caveats=[
            *caveats,
            f"Policies learn {len(starts)} times, in the order of the log, and know nothing of "
            "the visitor or the placement. The budget only scales the clicks shown.",
        ],
    )


def _usable_rows(log: Log) -> tuple[pl.DataFrame, list[str]]:
    rows = log.priced().with_columns(pl.col("cost").clip(0)).collect()
    if log.has("time"):
        rows = rows.sort("time", maintain_order=True)
    confounded = (
        "Without propensities, the choice of campaign is taken to have had nothing to do with who "
        "was looking. If campaigns were aimed at different people, the lift is not to be trusted."
    )
    if not log.has("propensity"):
        return rows, [confounded]
    known = rows.filter(pl.col("propensity") > 0)
    missing = f"{len(rows) - len(known):,} plays have no propensity above zero"
    if len(known) < _LEAST_SHARE_WITH_PROPENSITY * len(rows):
        return rows.drop("propensity"), [f"{missing}, so none is used.", confounded]
    return known, [f"{missing} and are left out."] if len(known) < len(rows) else []


def _cut(log: Log, rows: pl.DataFrame) -> Plays:
    campaigns = len(log.campaigns)
    count = min(int(np.clip(len(rows) // (_ROWS_A_CAMPAIGN * campaigns), *_STRETCHES)), len(rows))
    edges = np.linspace(0, len(rows), count + 1).astype(np.int64)
    days = np.zeros(count)
    if log.has("time"):
        days = rows["time"].gather(edges[:-1]).dt.epoch("ms").to_numpy() / 86_400_000
    return Plays(
        campaigns,
        arm=rows.select(log.positions()).to_series().to_numpy().astype(np.int64),
        clicks=rows["clicks"].to_numpy(),
        cost=rows["cost"].to_numpy(),
        propensity=rows["propensity"].to_numpy() if "propensity" in rows.columns else None,
        edges=edges,
        days=days,
    )


def _horizon(plays: Plays, settings: ReplaySettings) -> float:
    """The logged plays of 1.44 half-lives."""
    span = float(plays.days[-1] - plays.days[0])
    if span == 0:
        return math.inf
    return max(int(plays.edges[-2]) / span * settings.half_life_days / math.log(2), 1.0)


def _judge(plays: Plays, walks: list[Walk], budget: float, clip: float | None) -> Bought:
    weights, luck = _rejection_weights(plays, walks)
    estimates = {"rejection": weighting.snips(plays, weights)}
    health = {"rejection_plays": float(np.mean([walk.kept for walk in walks]))}
    chances, unsupported = np.mean([walk.unaided for walk in walks], axis=0), None
    if plays.propensity is not None:
        chances = np.mean([walk.informed for walk in walks if walk.informed is not None], axis=0)
        raw = chances[plays.stretch, plays.arm] / plays.propensity
        weights, luck, unsupported = raw.clip(max=clip), 0.0, _lack_of_overlap(raw)
        health |= {
            "mean_weight": float(raw.mean()),
            "max_weight": float(raw.max()),
            "clipped": int((weights < raw).sum()),
        }
        if weights.any():
            estimates["ips"] = weighting.ips(plays, weights)
            estimates["snips"] = weighting.snips(plays, weights)
            estimates["dr"] = weighting.doubly_robust(plays, weights, chances)
    health["effective_sample_size"] = weighting.effective_sample_size(weights)

    if unsupported := unsupported or _lack_of_rows(plays, weights):
        return Bought(unsupported=unsupported, estimates=estimates, weights=health)
    lift = weighting.lift(plays, weights, luck)
    clicks, spend = _scale_to_budget(plays, weights, budget)
    # The policy's own chances show its split without the noise of the weights.
    prices = plays.by_arm(slice(None), plays.cost) / np.bincount(
        plays.arm, None, plays.campaigns
    ).clip(1)
    split = chances * prices / np.maximum(chances @ prices, 1 / MICROS)[:, np.newaxis]
    return Bought(lift, clicks, split * spend.sum(axis=1, keepdims=True), None, estimates, health)


def _rejection_weights(plays: Plays, walks: list[Walk]) -> tuple[Floats, float]:
    """Each row's chance of being kept, scaled so that every stretch counts for its length, and the
    variance of the lift between runs. Chances are steadier than the rows that happened to be kept.
    """
    inverse = plays.inverse_propensity(slice(None))
    totals = plays.by_stretch_and_arm(inverse)
    scale = np.diff(plays.edges)[:, np.newaxis] / np.where(totals > 0, totals, np.inf)
    tables = np.array([walk.unaided for walk in walks]) * scale
    clicks, cost = (
        (tables * plays.by_stretch_and_arm(inverse * each)).sum(axis=(1, 2)) / each.sum()
        for each in (plays.clicks, plays.cost)
    )
    luck = float(np.var(clicks / cost, ddof=1)) if len(walks) > 1 and cost.all() else 0.0
    return tables.mean(axis=0)[plays.stretch, plays.arm] * inverse, luck


def _lack_of_overlap(weights: Floats) -> str | None:
    mean, margin = weights.mean(), 3 * weights.std() / math.sqrt(len(weights))
    if mean + margin < _MEAN_WEIGHTS[0]:
        return f"the log hardly tried what the policy would play (the mean weight is {mean:.2f})"
    if mean - margin > _MEAN_WEIGHTS[1]:
        return f"its propensities are too small to be true (the mean weight is {mean:.2f})"
    return None


def _lack_of_rows(plays: Plays, weights: Floats) -> str | None:
    effective = weighting.effective_sample_size(weights)
    if effective < _LEAST_EFFECTIVE_ROWS:
        return f"too few plays are like the policy's (once weighted, {effective:.0f})"
    clicked = weighting.effective_sample_size(weights * (plays.clicks > 0))
    if clicked < _LEAST_CLICKED_ROWS or weights @ plays.cost == 0:
        return f"too few clicks fell on plays like the policy's (once weighted, {clicked:.0f})"
    return None


def _scale_to_budget(plays: Plays, weights: Floats, budget: float) -> tuple[Floats, Floats]:
    """The weighted clicks by stretch, and the weighted spend by stretch and campaign."""
    scaled = weights * (budget / float(weights @ plays.cost))
    clicks = plays.by_stretch_and_arm(scaled * plays.clicks).sum(axis=1)
    return clicks, plays.by_stretch_and_arm(scaled * plays.cost)
