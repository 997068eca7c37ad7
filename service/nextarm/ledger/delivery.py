"""Whether a campaign spends its grants and reports them, and how often one that does not is tried.

Time is counted in the portfolio's decisions, so the rules hold at any rate of traffic.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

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
    # that, or the longest that it went without any. None before the first.
    usual_plays: float = 0.0
    usual_seconds: float = 0.0
    wait_plays: float | None = None
    wait_seconds: float = 0.0
    # The plays that it has had since it was found silent. None while it is not.
    probes: int | None = None
    # The part of its recent grants that it delivered, and how much of that is the opening guess.
    fill: float = 1.0
    guessed: float = 1.0
    is_unfilled: bool = False

    @property
    def status(self) -> Status:
        if self.probes is not None:
            return "silent"
        return "no-fill" if self.is_unfilled else "ok"

    @property
    def is_doubtful(self) -> bool:
        return self.unanswered >= LEAST_UNANSWERED or self.probes is not None or self.is_unfilled

    def granted(self, number: int, now: float) -> None:
        if not self.unanswered:
            self.asked_number, self.asked_at = number, now
        self.unanswered += 1
        self.last_number, self.last_at = number, now
        if self.probes is not None:
            self.probes += 1
        elif self.wait_plays is not None:
            kept = 1 - 1 / (_MEMORY * max(self.wait_plays, LEAST_UNANSWERED))
            self.wait_plays, self.wait_seconds = self.wait_plays * kept, self.wait_seconds * kept

    def settled(
        self, number: int, now: float, wait_plays: int, wait_seconds: float, fill: float
    ) -> None:
        """A play that waited this long is settled when the portfolio has made `number`."""
        weight = 1.0 if self.wait_plays is None else _WEIGHT
        self.usual_plays = _drawn_toward(self.usual_plays, wait_plays, weight)
        self.usual_seconds = _drawn_toward(self.usual_seconds, max(wait_seconds, 0), weight)
        self.wait_plays = max(self.wait_plays or 0.0, self.usual_plays)
        self.wait_seconds = max(self.wait_seconds, self.usual_seconds)
        # One straggler among prompt settlements must not excuse a long silence.
        if 2 * self.unanswered >= LEAST_UNANSWERED:
            self.wait_plays = max(self.wait_plays, min(wait_plays, number - self.asked_number))
            self.wait_seconds = max(self.wait_seconds, min(wait_seconds, now - self.asked_at))
        self.unanswered, self.probes = 0, None
        self.fill = max(self.fill + _WEIGHT * (fill - self.fill), _LEAST_SHARE)
        self.guessed *= 1 - _WEIGHT
        self.is_unfilled = self.fill < (_RECOVERED_FILL if self.is_unfilled else _GOOD_FILL)

    def handed_back(self, number: int) -> None:
        if self.unanswered and number >= self.asked_number:
            self.unanswered -= 1

    def is_overdue(self, number: int, now: float) -> bool:
        """Whether it should have answered before the portfolio's decision `number` did."""
        least = LEAST_UNANSWERED * (_PATIENCE if self.wait_plays is None else 1)
        return (
            self.unanswered >= least
            and number - self.asked_number >= max(least, _PATIENCE * (self.wait_plays or 0))
            and now - self.asked_at >= _PATIENCE * (self.wait_seconds - _SLACK_SECONDS)
        )

    def probe_in(self, now: float) -> float:
        """Seconds until a silent campaign is tried again, if no other can play meanwhile."""
        silence = self.last_at - self.asked_at
        return self.last_at + min(max(silence / 2, _LEAST_SECONDS), _MOST_SECONDS) - now

    def has_turn(self, share: float, number: int, now: float) -> bool:
        """Whether it may compete for decision `number`. A turn is kept until it wins one."""
        if self.probes is None and number % _FREE_PLAY == 0:
            return False
        if math.floor(number * share) > math.floor(self.last_number * share):
            return True
        return now - self.last_at >= min(_SECONDS_A_PLAY / share, _MOST_SECONDS)


def _drawn_toward(mean: float, value: float, weight: float) -> float:
    # Rounded, since the audit compares it exactly and logarithms differ between machines.
    return round(math.expm1((1 - weight) * math.log1p(mean) + weight * math.log1p(value)), 3)


def shares(rivals: Sequence[Delivery]) -> list[float]:
    """The most of the plays that each may have. Those that are all as unwell compete as usual."""
    if {each.status for each in rivals} in ({"ok"}, {"silent"}, set()):
        return [1.0] * len(rivals)
    seen = sum(each.fill - each.guessed for each in rivals) + _GUESS_WEIGHT
    usual = seen / (sum(1 - each.guessed for each in rivals) + _GUESS_WEIGHT)
    fills = [each.fill - each.guessed * (1 - usual) for each in rivals]
    best = max(fill for each, fill in zip(rivals, fills, strict=True) if each.probes is None)

    def share(each: Delivery, fill: float) -> float:
        if each.probes is not None:
            return max(_FIRST_SHARE * 0.5**each.probes, _LEAST_SHARE)
        return fill / best if fill < _GOOD_FILL * best else 1.0

    return list(map(share, rivals, fills))


def witnesses(rivals: Sequence[Delivery], number: int, now: float) -> list[int]:
    """The places of those to try now, to learn whether anyone still reports; mostly none.

    An overdue campaign that wins every play would otherwise never be found silent. One play goes
    elsewhere each time its wait doubles.
    """
    overdue = [each for each in rivals if each.probes is None and each.is_overdue(number, now)]
    others = {place: each for place, each in enumerate(rivals) if not each.is_doubtful}
    if not overdue or not others:
        return []
    if all(each.wait_plays is None for each in rivals):
        overdue = [each for each in overdue if now - each.asked_at >= _FIRST_REPORT_SECONDS]
    tried = max(each.last_number for each in others.values())
    if not any(
        not each.is_overdue(tried, now) or number - tried >= tried - each.asked_number
        for each in overdue
    ):
        return []
    fewest = min(each.unanswered for each in others.values())
    return [place for place, each in others.items() if each.unanswered == fewest]
