"""The plays in hand, and the bids against them. Time is an argument, and the caller locks."""

import math
from collections import Counter, OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import takewhile

from nextarm.client.calls.base import is_id
from nextarm.client.spending.figures import Figures
from nextarm.client.spending.outbox import Outbox
from nextarm.client.spending.play import Eligible, Hold, Play
from nextarm.client.spending.terms import Terms
from nextarm.errors import NextarmError

MOST_AUDIENCES = 256
# Refused bids may come by the thousand, and each could start a round of asking.
_SECONDS_BETWEEN_WAKES = 0.02


@dataclass(slots=True, eq=False)
class Audience:
    """The impressions that the same campaigns may serve."""

    eligible: Eligible
    price_nanos: int = 0
    seen_at: float = -math.inf
    missed_at: float = -math.inf
    asked_at: float = -math.inf
    busy_until: float = -math.inf
    # Why the service last gave it less than it asked for, and when to ask again.
    reason: str | None = None
    ask_after: float = -math.inf
    # The open plays that can serve it, best first, as of the stock's `version`.
    plays: list[Play] = field(default_factory=list)
    version: int = -1


class Stock:
    def __init__(self, terms: Terms, wake: Callable[[], None]) -> None:
        self._terms, self._wake, self._woken_at = terms, wake, -math.inf
        self.outbox = Outbox(terms.portfolio)
        # The least recently seen first.
        self.audiences: OrderedDict[Eligible, Audience] = OrderedDict({None: Audience(None)})
        # The plays that take bids, oldest first; and those with the ones that await notices.
        self.open: dict[Play, None] = {}
        self.unsettled: dict[str, Play] = {}
        self.reason: str | None = None
        self._version = 0
        # By campaign: when its latest winning bid was made, and how many it has lost since.
        self._won_at: dict[str, float] = {}
        self._losses: Counter[str] = Counter()

    def add(self, play: Play) -> None:
        self.open[play], self.unsettled[play.decision_id] = None, play
        self._version += 1

    def retire(self, play: Play) -> None:
        if play in self.open:
            # A signal's handler may have retired it since the line above.
            self.open.pop(play, None)
            self._version += 1
            self._wake()

    def plays_for(self, audience: Audience) -> list[Play]:
        """A play that was chosen among fewer campaigns comes last.

        Otherwise a poor campaign, funded for the impressions that only it can serve, would take
        everyone's.
        """
        if audience.version != self._version:
            eligible = audience.eligible
            plays = [each for each in self.open if eligible is None or each.campaign in eligible]
            plays.sort(key=lambda each: not each.was_chosen_over(eligible))
            audience.plays, audience.version = plays, self._version
        return audience.plays

    def bid(self, price_nanos: int, eligible: Eligible, now: float) -> Hold | None:
        audience = self._audience(eligible)
        audience.seen_at, audience.price_nanos = now, price_nanos
        plays = self.plays_for(audience)
        for play in plays:
            if now < play.ends_at and play.fits(price_nanos):
                hold = Hold(play, price_nanos, now)
                play.holds[hold] = None
                play.held_nanos += price_nanos
                if play.is_half_taken:
                    self._note_busy(audience, now)
                return hold
            if now >= play.ends_at or play.is_spent_for(price_nanos):
                self.retire(play)
        has_plays = any(play in self.open for play in plays)
        if has_plays:
            self._note_busy(audience, now)
        audience.missed_at = now
        self.reason = audience.reason or ("no_room" if has_plays else "asking")
        if now >= max(audience.ask_after, self._woken_at + _SECONDS_BETWEEN_WAKES):
            self._woken_at = now
            self._wake()
        return None

    def resolve(self, hold: Hold, paid_nanos: int | None) -> None:
        """Count a bid as won at this price, or as lost, in place of what was assumed of it."""
        play, before, hold.paid_nanos = hold.play, hold.paid_nanos, paid_nanos
        impressions = (paid_nanos is not None) - (before is not None)
        cost_nanos = (paid_nanos or 0) - (before or 0)
        if play.decision_id not in self.unsettled:
            self.outbox.adjust(play.decision_id, Figures(impressions, cost_nanos=cost_nanos))
            return
        play.used.impressions += impressions
        play.used.cost_nanos += cost_nanos
        was_open = hold in play.holds
        if was_open:
            del play.holds[hold]
            play.held_nanos -= hold.price_nanos
        won_at = self._won_at.get(play.campaign, -math.inf)
        if paid_nanos is not None:
            self._won_at[play.campaign] = max(hold.made_at, won_at)
            self._losses.pop(play.campaign, None)
            # Wins may be told later than losses, and then show that there was no streak.
            play.is_given_up = False
            if play.is_spent_for(paid_nanos):
                self.retire(play)
        # Losses may be learned of in a heap, long after the wins that came between them.
        elif was_open and hold.made_at >= won_at:
            self._note_loss(play)
        if not play.holds and play not in self.open:
            self._wake()

    def report(self, decision_id: str, figures: Figures, event_id: str | None) -> bool:
        if event_id is None and (play := self.unsettled.get(decision_id)):
            play.used.add(figures)
        elif self.outbox.has_room(decision_id, event_id):
            self.outbox.adjust(decision_id, figures, event_id)
        else:
            return False
        return True

    def settle(self, now: float) -> bool:
        """Settle the plays that are over. True if that gives back money worth asking for."""
        gives_back = False
        for play in list(self.unsettled.values()):
            self._assume_notices(play, now - self._terms.notice_seconds)
            if now >= play.ends_at:
                self.retire(play)
            if not play.holds and play not in self.open:
                del self.unsettled[play.decision_id]
                play.settle(self.outbox)
                gives_back |= not play.is_filled
        return gives_back

    def _assume_notices(self, play: Play, made_by: float) -> None:
        is_won = self._terms.without_notice == "won"
        for hold in list(takewhile(lambda each: each.made_at <= made_by, play.holds)):
            self.resolve(hold, hold.price_nanos if is_won else None)

    def _audience(self, eligible: Eligible) -> Audience:
        if (audience := self.audiences.get(eligible)) is not None:
            self.audiences.move_to_end(eligible)
            return audience
        for name in eligible or ():
            if not (isinstance(name, str) and is_id(name)):
                raise NextarmError(f"campaigns must be campaigns' ids, and {name!r} is not one")
        if len(self.audiences) >= MOST_AUDIENCES:
            self.audiences.popitem(last=False)
        return self.audiences.setdefault(eligible, Audience(eligible))

    def _note_busy(self, audience: Audience, now: float) -> None:
        if now >= audience.busy_until:
            self._wake()
        audience.busy_until = now + self._terms.hold_seconds

    def _note_loss(self, play: Play) -> None:
        """Counted by campaign, since under slow traffic no one play sees many bids."""
        self._losses[play.campaign] += 1
        if self._losses[play.campaign] >= self._terms.give_up_after:
            del self._losses[play.campaign]
            play.is_given_up = True
            self.retire(play)
