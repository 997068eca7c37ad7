"""How much the budgets and daily budgets allow a play."""

import math

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.bandit.compiling import kernel, shared
from nextarm.ledger.rules.columns import NO_END, UNLIMITED, Purse, Records, Row, Terms


@shared
def left_today(purse: Purse, terms: Terms) -> int:
    if purse.daily == UNLIMITED:
        return UNLIMITED
    return 0 if terms.is_forgotten else purse.daily - purse.today


@shared
def room(purse: Purse, terms: Terms) -> int:
    return min(purse.total, left_today(purse, terms))


@shared
def reach(purse: Purse, terms: Terms) -> int:
    """What can still be spent before the flight ends: the horizon that a policy plans for."""
    if purse.daily == UNLIMITED:
        return purse.total
    if terms.later_days == NO_END:
        return purse.total if purse.daily else 0
    if terms.later_days and purse.daily > purse.total // terms.later_days:
        return purse.total
    return min(purse.total, max(left_today(purse, terms), 0) + purse.daily * terms.later_days)


@shared
def cap_of(row: Row, terms: Terms) -> float:
    """A campaign's reach, as a policy takes it."""
    most = reach(row, terms)
    return math.inf if most == UNLIMITED else float(max(most, 0))


@shared
def still_owed(row: Row) -> int:
    """What the campaign lacks of today's minimum."""
    return max(row.minimum - row.today, 0) if row.minimum else 0


@shared
def grant_for(row: Row, terms: Terms) -> int:
    """What a play of this campaign would reserve, or zero if it does not fit."""
    common, owed = room(terms, terms), still_owed(row)
    grant = min(row.price, room(row, terms), common)
    if row.least < grant and 0 < owed < grant:
        # A play that would pass its own minimum takes nothing that the others' still need.
        grant = max(min(grant, common - (terms.owed - owed)), owed)
    return grant if grant >= row.least else 0


@kernel
def grant_at(rows: Records, place: int, terms: Records) -> int:
    return grant_for(rows[place], terms[0])


@kernel
def caps_of(rows: Records, terms: Records) -> Floats:
    caps = np.empty(len(rows))
    for place in range(len(rows)):
        caps[place] = cap_of(rows[place], terms[0])
    return caps
