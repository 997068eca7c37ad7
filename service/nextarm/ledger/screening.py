"""Which campaigns that fit may compete: the unwell wait their turn, and minimums go first."""

import math
from collections.abc import Sequence
from datetime import datetime

import numpy as np

from nextarm.bandit.arms import Floats
from nextarm.ledger import delivery
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.limits import Limits, Room, Shortfall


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

    def shortfall(self, caps: Floats) -> Shortfall:
        """Why nothing is funded, by the limits of those that report, and when a probe may be."""
        reporting = [each for each in self._candidates if each.delivery.status != "silent"]
        reason, seconds = self._limits.shortfall(reporting or self._candidates)
        silent = [each.delivery for each in self._open(caps) if each.delivery.status == "silent"]
        if silent and reason == "no_eligible_campaign":
            seconds = max(math.ceil(min(each.probe_in(self._now) for each in silent)), 1)
        return Shortfall(reason, seconds)

    def _open(self, caps: Floats) -> list[Campaign]:
        return [each for each in self._candidates if caps[each.position]]

    def _hold_back(self, caps: Floats, number: int) -> Floats:
        """With no other to play, a silent one waits by the clock and an unfilled one goes."""
        heard, filled = caps.copy(), caps.copy()
        for campaign, share in self._held_back:
            if not campaign.delivery.has_turn(share, number, self._now):
                filled[campaign.position] = 0
                if (
                    campaign.delivery.status == "silent"
                    and campaign.delivery.probe_in(self._now) > 0
                ):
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
