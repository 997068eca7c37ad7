"""The one loop that grants plays. A single request is a batch of one.

It works on copies of the candidates' records, which it moves on with each grant. `fresh` has their
arms as if nothing were pending and the day had just begun.
"""

import numpy as np

from nextarm.bandit.arms import Arms, Floats
from nextarm.bandit.compiling import kernel, shared
from nextarm.bandit.curves import crowd
from nextarm.bandit.policies.base import decide
from nextarm.ledger.rules import delivery, holdout, pace
from nextarm.ledger.rules.budgets import grant_for, reach, still_owed
from nextarm.ledger.rules.columns import UNLIMITED, Purse, Records, Row, Terms
from nextarm.ledger.rules.screening import screen

# `share` and `chance` are those of `holdout.draw`.
PLAY = np.dtype(
    [("place", np.int64), ("micros", np.int64), ("share", np.float64), ("chance", np.float64)]
)


@kernel
def grant_plays(
    fresh: Arms,
    rows: Records,
    deliveries: Records,
    all_terms: Records,
    day: Floats,
    rule: int,
    samples_costs: bool,
    first_seed: int,
    plays: Records,
) -> int:
    """Fill `plays` by the policy at the address `rule`, and return how many could be granted."""
    terms, no_scores = all_terms[0], np.empty(0)
    arms = show(fresh, rows, deliveries, all_terms, day)
    for count, play in enumerate(plays):
        if pace.portfolio_wait(terms, day) > 0:
            return count
        if count:
            screen(arms, rows, deliveries, terms, day)
        seed, budget = first_seed + count, float(reach(terms, terms))
        place, play.share, play.chance = holdout.draw(terms.holdout, rows, arms, seed)
        if place < 0:
            place = decide(
                rule, samples_costs, arms, budget, budget, terms.horizon, seed, no_scores
            )
        if place < 0:
            return count
        # The policy compares floats; what is reserved is settled here, in integers.
        play.place, play.micros = place, grant_for(rows[place], terms)
        _reserve(rows[place], terms, play.micros)
        delivery.note_grant(deliveries[place], terms.number, terms.now)
        _bring_up(arms, fresh, rows, place)
        # Nothing can have been reported since the first play of a batch.
        terms.number, terms.seeks_witnesses = terms.number + 1, False
    return len(plays)


@kernel
def show(fresh: Arms, rows: Records, deliveries: Records, terms: Records, day: Floats) -> Arms:
    """The arms as the policy meets them at the next play."""
    arms = np.empty_like(fresh)
    for place in range(len(arms)):
        _bring_up(arms, fresh, rows, place)
    screen(arms, rows, deliveries, terms[0], day)
    return arms


@shared
def _bring_up(arms: Arms, fresh: Arms, rows: Records, place: int) -> None:
    # From the day's start and not from the last play, or rounding would break ties otherwise than
    # when the decision is made again.
    arms[place] = fresh[place]
    arms[place].pending += rows[place].pending
    crowd(arms[place], float(rows[place].today))


@shared
def _reserve(row: Row, terms: Terms, micros: int) -> None:
    terms.owed -= min(still_owed(row), micros)
    _draw_on(row, micros)
    _draw_on(terms, micros)
    row.pending += 1
    terms.reserved += micros
    terms.pace_spent += micros


@shared
def _draw_on(purse: Purse, micros: int) -> None:
    purse.today += micros
    if purse.total != UNLIMITED:
        purse.total -= micros
