"""Whether a campaign spends its grants and reports them, and how often one that does not is tried.

Time is counted in the portfolio's decisions, so the rules hold at any rate of traffic.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from nextarm.bandit.arms import Arms, Floats
from nextarm.bandit.compiling import kernel, shared
from nextarm.ledger.rules.columns import Records, record_of

Status = Literal["ok", "silent", "no-fill"]

# A campaign is overdue when this many of its plays have gone by without a settlement, and they
# have waited `_PATIENCE` times as long as it has needed of late. A newcomer gets twice as many.
LEAST_UNANSWERED = 24
_PATIENCE = 2
# Shorter waits than this say more about the machine than about the campaign.
_SLACK_SECONDS = 5.0
# A portfolio that has never had a settlement may be one that reports only at the end.
_FIRST_REPORT_SECONDS = 3600.0
# The wait that it needs is mostly forgotten after this many times as many plays.
_MEMORY = 6
# The weight of each settlement in the means, and the fill below which a campaign is held back.
_WEIGHT, _GOOD_FILL = 0.1, 2 / 3
# Higher, or one that fills about that much would change its status at every other settlement.
_RECOVERED_FILL = 0.8
_FIRST_SHARE, _LEAST_SHARE = 1 / 8, 1 / 200
# Campaigns that fill badly sit out one play in this many together. Otherwise their turns could
# cover every play, and a rival that only seems to fill better would never be found out.
_FREE_PLAY = 3
# The guess that a campaign fills its grants, as a part of one campaign's record.
_GUESS_WEIGHT = 0.25
# Where plays are few, a probe is due by the clock: after this long for each play between probes.
_SECONDS_A_PLAY, _LEAST_SECONDS, _MOST_SECONDS = 1800.0, 60.0, 86_400.0


@dataclass(slots=True)
class Delivery:
    """What one campaign's settlements have shown. Times are seconds since 1970."""

    # Its grants since its last settlement, and the number and time of the first of them.
    unanswered: int = 0
    asked_number: int = 0
    asked_at: float = 0.0
    last_number: int = 0
    last_at: float = 0.0
    # How long its settlements usually take, as geometric means, and how long it has needed of late:
    # that, or the longest that it went without any.
    has_settled: bool = False
    usual_plays: float = 0.0
    usual_seconds: float = 0.0
    wait_plays: float = 0.0
    wait_seconds: float = 0.0
    is_silent: bool = False
    # The plays that it has had since it was found silent.
    probes: int = 0
    # The part of its recent grants that it delivered, and how much of that is the opening guess.
    fill: float = 1.0
    guessed: float = 1.0
    is_unfilled: bool = False

    @property
    def status(self) -> Status:
        if self.is_silent:
            return "silent"
        return "no-fill" if self.is_unfilled else "ok"

    def settled(
        self, number: int, now: float, wait_plays: int, wait_seconds: float, fill: float
    ) -> None:
        """A play that waited this long is settled when the portfolio has made `number`."""
        weight = _WEIGHT if self.has_settled else 1.0
        self.usual_plays = _drawn_toward(self.usual_plays, wait_plays, weight)
        self.usual_seconds = _drawn_toward(self.usual_seconds, max(wait_seconds, 0), weight)
        self.wait_plays = max(self.wait_plays, self.usual_plays)
        self.wait_seconds = max(self.wait_seconds, self.usual_seconds)
        # One straggler among prompt settlements must not excuse a long silence.
        if 2 * self.unanswered >= LEAST_UNANSWERED:
            self.wait_plays = max(self.wait_plays, min(wait_plays, number - self.asked_number))
            self.wait_seconds = max(self.wait_seconds, min(wait_seconds, now - self.asked_at))
        self.unanswered, self.probes, self.is_silent, self.has_settled = 0, 0, False, True
        self.fill = max(self.fill + _WEIGHT * (fill - self.fill), _LEAST_SHARE)
        self.guessed *= 1 - _WEIGHT
        self.is_unfilled = self.fill < (_RECOVERED_FILL if self.is_unfilled else _GOOD_FILL)

    def handed_back(self, number: int) -> None:
        if self.unanswered and number >= self.asked_number:
            self.unanswered -= 1


DELIVERY = record_of(Delivery)


def _drawn_toward(mean: float, value: float, weight: float) -> float:
    # Rounded, since the audit compares it exactly and logarithms differ between machines.
    return round(math.expm1((1 - weight) * math.log1p(mean) + weight * math.log1p(value)), 3)


@shared
def note_grant(own: Delivery, number: int, now: float) -> None:
    if not own.unanswered:
        own.asked_number, own.asked_at = number, now
    own.unanswered += 1
    own.last_number, own.last_at = number, now
    if own.is_silent:
        own.probes += 1
    elif own.has_settled:
        kept = 1 - 1 / (_MEMORY * max(own.wait_plays, LEAST_UNANSWERED))
        own.wait_plays, own.wait_seconds = own.wait_plays * kept, own.wait_seconds * kept


@shared
def is_doubtful(own: Delivery) -> bool:
    return own.unanswered >= LEAST_UNANSWERED or own.is_silent or own.is_unfilled


@shared
def is_overdue(own: Delivery, number: int, now: float) -> bool:
    """Whether it should have answered before the portfolio's decision `number` did."""
    least = LEAST_UNANSWERED * (1 if own.has_settled else _PATIENCE)
    return (
        own.unanswered >= least
        and number - own.asked_number >= max(least, _PATIENCE * own.wait_plays)
        and now - own.asked_at >= _PATIENCE * (own.wait_seconds - _SLACK_SECONDS)
    )


@shared
def probe_in(own: Delivery, now: float) -> float:
    """Seconds until a silent campaign is tried again, if no other can play meanwhile."""
    silence = own.last_at - own.asked_at
    return own.last_at + min(max(silence / 2, _LEAST_SECONDS), _MOST_SECONDS) - now


@shared
def has_turn(own: Delivery, share: float, number: int, now: float) -> bool:
    """Whether it may compete for decision `number`. A turn is kept until it wins one."""
    if not own.is_silent and number % _FREE_PLAY == 0:
        return False
    if math.floor(number * share) > math.floor(own.last_number * share):
        return True
    return now - own.last_at >= min(_SECONDS_A_PLAY / share, _MOST_SECONDS)


@kernel
def shares(rivals: Records) -> Floats:
    """The most of the plays that each may have. Those that are all as unwell compete as usual."""
    most = np.ones(len(rivals))
    silent, unwell, seen, known = 0, 0, 0.0, 0.0
    for each in rivals:
        silent, unwell = silent + each.is_silent, unwell + (each.is_silent or each.is_unfilled)
        seen, known = seen + (each.fill - each.guessed), known + (1 - each.guessed)
    if unwell == 0 or silent == len(rivals):
        return most
    usual, best = (seen + _GUESS_WEIGHT) / (known + _GUESS_WEIGHT), -math.inf
    for place, each in enumerate(rivals):
        most[place] = each.fill - each.guessed * (1 - usual)
        best = best if each.is_silent else max(best, most[place])
    for place, each in enumerate(rivals):
        if each.is_silent:
            most[place] = max(_FIRST_SHARE * 0.5**each.probes, _LEAST_SHARE)
        else:
            most[place] = most[place] / best if most[place] < _GOOD_FILL * best else 1.0
    return most


@shared
def witnesses(arms: Arms, rivals: Records, number: int, now: float) -> Records:
    """Whether to try each now, to learn whether anyone still reports; mostly none.

    An overdue campaign that wins every play would otherwise never be found silent. One play goes
    elsewhere each time its wait doubles. Only those whose arms compete are looked at.
    """
    tried, fewest, any_has_settled = 0, LEAST_UNANSWERED, False
    for place, each in enumerate(rivals):
        if arms[place].cap > 0:
            any_has_settled |= each.has_settled
            if not is_doubtful(each):
                tried, fewest = max(tried, each.last_number), min(fewest, each.unanswered)
    is_time = False
    for place, each in enumerate(rivals):
        if arms[place].cap > 0 and not each.is_silent and is_overdue(each, number, now):
            is_time |= (any_has_settled or now - each.asked_at >= _FIRST_REPORT_SECONDS) and (
                not is_overdue(each, tried, now) or number - tried >= tried - each.asked_number
            )
    is_tried = np.empty(len(rivals), np.bool_)
    for place, each in enumerate(rivals):
        is_tried[place] = is_time and not is_doubtful(each) and each.unanswered == fewest
    return is_tried
