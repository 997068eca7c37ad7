"""Which campaigns that fit may compete: the unwell wait their turn, and minimums go first."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.ledger import delivery
from nextarm.ledger.book import Book, Campaign
from nextarm.ledger.limits import Limits, Room


class Screen:
    def __init__(
        self, book: Book, limits: Limits, candidates: Sequence[Campaign], now: datetime
    ) -> None:
        self._book, self._limits, self._candidates = book, limits, candidates
        self._now = now.timestamp()
        self._has_minimums = any(each.settings.daily_minimum_micros for each in candidates)
        self._has_doubts = any(each.delivery.is_doubtful for each in candidates)
        self._held_back = self._find_held_back() if self._has_doubts else []

    def granted(self, campaign: Campaign) -> None:
        if campaign.delivery.status == "silent":
            self._held_back = self._find_held_back()

    def _find_held_back(self) -> list[tuple[Campaign, float]]:
        shares = delivery.shares([each.delivery for each in self._candidates])
        return [pair for pair in zip(self._candidates, shares, strict=True) if pair[1] < 1]

    def apply(self, caps: Floats, room: Room, is_first: bool) -> Floats:
        """`caps` by position, with zero for those that must sit this play out."""
        number = self._book.decision_count + 1
        if self._held_back:
            caps = self._hold_back(caps, number)
        if self._has_minimums and (owed := self._owed(self._open(caps), room)):
            return _only(caps, owed)
        # Nothing can have been reported since the first play of a batch.
        if self._has_doubts and is_first and self._book.settings.on_expiry != "no-clicks":
            rivals = self._open(caps)
            if places := delivery.witnesses([each.delivery for each in rivals], number, self._now):
                return _only(caps, [rivals[place] for place in places])
        return caps

    def without_silent(self) -> Sequence[Campaign]:
        """The candidates whose limits are the reason that nothing is funded."""
        reporting = [each for each in self._candidates if each.delivery.status != "silent"]
        return reporting or self._candidates

    def _open(self, caps: Floats) -> list[Campaign]:
        return [each for each in self._candidates if caps[each.position]]

    def _hold_back(self, caps: Floats, number: int) -> Floats:
        """An unfilled play costs nothing, so such a campaign waits only while another can play."""
        heard, filled = caps.copy(), caps.copy()
        for campaign, share in self._held_back:
            if not campaign.delivery.has_turn(share, number, self._now):
                filled[campaign.position] = 0
                if campaign.delivery.status == "silent":
                    heard[campaign.position] = 0
        return filled if filled.any() else heard

    def _owed(self, rivals: Sequence[Campaign], room: Room) -> list[Campaign]:
        """Minimums keep to the pace, until one more play elsewhere could leave too little."""
        limits = self._limits
        short = [each for each in rivals if limits.still_owed(each)]
        needed = sum(limits.still_owed(each) + each.settings.cost.price_micros for each in short)
        dearest = max([each.settings.cost.price_micros for each in rivals], default=0)
        if min(room.today_micros, room.total_micros) < needed + dearest:
            return short
        return [each for each in short if limits.wait_for_minimum(each) <= 0]


def _only(caps: Floats, campaigns: Sequence[Campaign]) -> Floats:
    kept, positions = np.zeros_like(caps), [each.position for each in campaigns]
    kept[positions] = caps[positions]
    return kept
