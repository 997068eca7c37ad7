"""Which campaigns that fit may compete: the unwell wait their turn, and minimums go first.

Each step gives a cap of zero to the arms that must sit this play out.
"""

import numpy as np

from nextarm.bandit.arms import Arms, Floats
from nextarm.bandit.compiling import kernel, shared
from nextarm.ledger.rules import delivery, pace
from nextarm.ledger.rules.budgets import cap_of, grant_for, room, still_owed
from nextarm.ledger.rules.columns import UNLIMITED, Records, Row, Terms


@shared
def may_start(row: Row, terms: Terms, day: Floats) -> bool:
    return grant_for(row, terms) > 0 and pace.own_wait(row, terms, day, row.daily) <= 0


@kernel
def screen(arms: Arms, rows: Records, deliveries: Records, terms: Terms, day: Floats) -> None:
    """Give each arm the most that it can still take, or zero if it does not compete."""
    has_doubts = False
    for a in range(len(arms)):
        row = rows[a]
        fits = grant_for(row, terms) > 0 if still_owed(row) else may_start(row, terms, day)
        arms[a].cap = cap_of(row, terms) if fits else 0.0
        has_doubts |= delivery.is_doubtful(deliveries[a])
    if has_doubts:
        _hold_back(arms, deliveries, terms)
    if terms.owed and _keep_only(arms, _owed(arms, rows, terms, day)):
        return
    # Only a minimum that is due may run ahead of its campaign's own cap.
    for a in range(len(arms) if terms.owed and terms.paces_campaigns else 0):
        if not may_start(rows[a], terms, day):
            arms[a].cap = 0.0
    if has_doubts and terms.seeks_witnesses:
        _keep_only(arms, delivery.witnesses(arms, deliveries, terms.number, terms.now))


@shared
def _hold_back(arms: Arms, deliveries: Records, terms: Terms) -> None:
    """With no other to play, a silent one waits by the clock and an unfilled one goes."""
    shares = delivery.shares(deliveries)
    has_turn = np.empty(len(arms), np.bool_)
    for a in range(len(arms)):
        has_turn[a] = shares[a] >= 1 or delivery.has_turn(
            deliveries[a], shares[a], terms.number, terms.now
        )
    if not _keep_only(arms, has_turn):
        for a in range(len(arms)):
            if deliveries[a].is_silent and delivery.probe_in(deliveries[a], terms.now) > 0:
                arms[a].cap = 0.0


@shared
def _owed(arms: Arms, rows: Records, terms: Terms, day: Floats) -> Records:
    """Minimums keep to the pace, until one more play elsewhere could leave too little."""
    needed = dearest = 0
    for a, row in enumerate(rows):
        if arms[a].cap > 0:
            dearest = max(dearest, row.price)
            if still_owed(row):
                needed = min(needed + still_owed(row) + row.price, UNLIMITED)
    is_tight = room(terms, terms) < needed + dearest
    is_tight |= terms.is_paced and terms.pace_allowance - terms.pace_spent < needed + dearest
    is_due = np.empty(len(rows), np.bool_)
    for a, row in enumerate(rows):
        is_due[a] = still_owed(row) > 0 and (
            is_tight or pace.own_wait(row, terms, day, row.minimum) <= 0
        )
    return is_due


@shared
def _keep_only(arms: Arms, is_kept: Records) -> bool:
    """False, and nothing changed, if that would leave no arm to play."""
    leaves_one = False
    for a in range(len(arms)):
        leaves_one |= is_kept[a] and arms[a].cap > 0
    for a in range(len(arms) if leaves_one else 0):
        if not is_kept[a]:
            arms[a].cap = 0.0
    return leaves_one
