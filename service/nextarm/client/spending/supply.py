"""Which plays to ask for and when, and what to do with the answer. The caller locks."""

from collections import Counter
from typing import NamedTuple
from uuid import uuid4

from nextarm.answers import Decisions
from nextarm.client.spending.figures import to_nanos
from nextarm.client.spending.play import Play
from nextarm.client.spending.stock import Audience, Stock
from nextarm.client.spending.terms import Terms

# In multiples of `ahead`. The service suspects a campaign once 24 of its plays are unsettled.
_MOST_PLAYS, _MOST_OF_A_CAMPAIGN = 16, 2
_IDLE_SECONDS = 86_400.0
# For a refusal that names no time: a top-up or a change of settings may end it at any moment.
_RETRY_SECONDS = 10.0
_REPORTING_SECONDS = 5.0
_CLOSED = ("paused", "outside_flight")


class Ask(NamedTuple):
    """It is sent unchanged until it is answered, since it may have been granted."""

    audience: Audience
    plays: int
    request_id: str
    first_sent_at: float


class Supply:
    def __init__(self, terms: Terms, stock: Stock) -> None:
        self._terms, self._stock = terms, stock

    def queue(self, now: float) -> list[Audience]:
        """Those with traffic come first, and take turns when money is short."""
        audiences = self._stock.audiences
        for each in list(audiences.values()):
            is_idle = now - each.seen_at > _IDLE_SECONDS
            # The last one stays, so that a rare impression finds a play waiting.
            if is_idle and len(audiences) > 1:
                del audiences[each.eligible]
        return sorted(audiences.values(), key=lambda it: (it.seen_at <= it.asked_at, it.asked_at))

    def ask_for(self, audience: Audience, now: float) -> Ask | None:
        ahead, plays = self._terms.ahead, self._stock.plays_for(audience)
        fresh = [play for play in plays if now < play.stale_at]
        # A play that is due is given up only after an answer, which shows there is no outage.
        if now < audience.ask_after and len(fresh) == len(plays):
            return None
        # Slow traffic holds one play, which keeps money from idling in a large fleet.
        is_busy = now < audience.busy_until
        lacking = (ahead if is_busy else 1) - sum(
            play.was_chosen_over(audience.eligible) and play.fits(audience.price_nanos)
            for play in fresh
        )
        if lacking <= 0:
            return None
        # Half of the room is kept for audiences that are in need.
        is_in_need = is_busy or audience.missed_at > audience.asked_at
        most = _MOST_PLAYS * ahead // (1 if is_in_need else 2)
        held = sum(now < play.stale_at for play in self._stock.open)
        of_one = max(Counter(play.campaign for play in fresh).values(), default=0)
        count = min(lacking, most - held, _MOST_OF_A_CAMPAIGN * ahead - of_one)
        return Ask(audience, count, uuid4().hex, now) if count > 0 else None

    def receive(self, ask: Ask, answer: Decisions, now: float) -> None:
        # The grant came after the first sending, whatever either clock says.
        ttl = answer.ttl_seconds or 0
        usable = ttl - min(self._terms.notice_seconds + _REPORTING_SECONDS, ttl / 4)
        for each in answer.decisions:
            if each.decision_id is None or each.campaign is None or each.state == "settled":
                continue
            play = Play(
                each.decision_id,
                each.campaign,
                rivals=ask.audience.eligible,
                grant_nanos=to_nanos("max_spend", each.max_spend),
                planned_impressions=each.impressions,
                stale_at=min(now + self._terms.hold_seconds, ask.first_sent_at + 0.75 * usable),
                ends_at=ask.first_sent_at + usable if each.state == "pending" else now,
            )
            self._stock.add(play)
        reason = None if answer.reason == "time_limit" else answer.reason
        self.note_answer(ask, reason, answer.retry_after_seconds, now)
        if reason in _CLOSED:
            self.retire_all()

    def note_answer(self, ask: Ask, reason: str | None, seconds: float | None, now: float) -> None:
        # No longer than a play is held, because a budget may be raised before midnight.
        wait = min(seconds or _RETRY_SECONDS, self._terms.hold_seconds) if reason else 0.0
        ask.audience.reason, ask.audience.asked_at, ask.audience.ask_after = reason, now, now + wait

    def stop_waiting(self, now: float) -> None:
        """Money has gone back, so what was refused may now be granted."""
        for audience in self._stock.audiences.values():
            audience.ask_after = min(audience.ask_after, now)

    def retire_stale(self, now: float) -> None:
        for play in [each for each in self._stock.open if now >= each.stale_at]:
            self._stock.retire(play)

    def retire_all(self) -> None:
        for play in list(self._stock.open):
            self._stock.retire(play)
