"""What an ad server calls for each impression."""

import atexit
import os
from collections.abc import Iterable
from typing import Any, Literal, Self

from nextarm.client.attempts import require_seconds
from nextarm.client.calls import Money
from nextarm.client.clients import Client
from nextarm.client.errors import ApiError
from nextarm.client.spending.courier import Courier, clock, logger
from nextarm.client.spending.figures import Figures, require_id, to_count, to_nanos
from nextarm.client.spending.play import Hold
from nextarm.client.spending.terms import Terms
from nextarm.errors import NextarmError

_START_SECONDS = 5.0


class Bid:
    """One impression's claim on a play. Only the first of `won` and `lost` counts."""

    __slots__ = ("_courier", "_hold", "campaign", "decision_id")

    def __init__(self, courier: Courier, hold: Hold) -> None:
        self._courier, self._hold = courier, hold
        self.campaign: str = hold.play.campaign
        self.decision_id: str = hold.play.decision_id

    def won(self, price: Money | None = None) -> None:
        """The ad was shown at this price, by default the bid's. The difference is freed."""
        paid_nanos = self._hold.price_nanos if price is None else to_nanos("price", price)
        if paid_nanos > self._hold.price_nanos:
            raise NextarmError(f"{price} is more than was bid; send the excess by Client.adjust")
        self._notice(paid_nanos)

    def lost(self) -> None:
        """The ad was not shown, so its money is freed."""
        self._notice(None)

    def _notice(self, paid_nanos: int | None) -> None:
        courier, hold = self._courier, self._hold
        if courier.pid != os.getpid():
            raise NextarmError("this bid was made before the fork, and belongs to the parent")
        with courier.lock:
            if not hold.has_notice:
                hold.has_notice = True
                courier.stock.resolve(hold, paid_nanos)

    def __repr__(self) -> str:
        return f"Bid(campaign={self.campaign!r}, decision_id={self.decision_id!r})"


class Spender:
    """Chooses a campaign for each impression from plays that it holds, and never passes a grant.

    Only making it and closing it wait for the service, so it suits threads and event loops alike.
    After a fork, the child starts with no plays and asks for its own.

    It holds up to `ahead` plays for each set of eligible campaigns, and replaces each after
    `hold_seconds`. A bid that is neither won nor lost within `notice_seconds` counts as
    `without_notice` says, until it is. A campaign that loses `give_up_after` bids in a row has its
    play settled as unfilled.
    """

    def __init__(
        self,
        client: Client,
        portfolio: str,
        *,
        ahead: int = 4,
        hold_seconds: float = 60.0,
        notice_seconds: float = 30.0,
        without_notice: Literal["won", "lost"] = "won",
        give_up_after: int = 1000,
    ) -> None:
        if not isinstance(client, Client):
            raise NextarmError("a Spender takes a Client, which it calls from a thread of its own")
        self._client, self._is_closed = client, False
        self._terms = Terms(
            portfolio, ahead, hold_seconds, notice_seconds, without_notice, give_up_after
        )
        self._couriers: dict[int, Courier] = {}
        courier = self._courier()
        courier.has_tried.wait(_START_SECONDS)
        # An outage must not keep an ad server from starting, but a wrong key or name should.
        error = courier.refusal or courier.failure
        if isinstance(error, ApiError) and error.status < 500 and error.status not in (408, 429):
            courier.close(0)
            raise error
        atexit.register(self.close)

    def bid(self, price: Money, campaigns: Iterable[str] | None = None) -> Bid | None:
        """Set aside the most that one impression may cost, for one of `campaigns` or for any.

        None means that nothing may be spent on it, and `reason` says why.
        """
        price_nanos, courier = to_nanos("price", price), self._courier()
        if isinstance(campaigns, str):
            raise NextarmError(f"campaigns must be a collection of ids, such as [{campaigns!r}]")
        eligible = None if campaigns is None else frozenset(campaigns)
        with courier.lock:
            if courier.is_closed or (eligible is not None and not eligible):
                courier.stock.reason = "no_eligible_campaign"
                return None
            hold = courier.stock.bid(price_nanos, eligible, clock())
        return None if hold is None else Bid(courier, hold)

    def spend(self, price: Money, campaigns: Iterable[str] | None = None) -> Bid | None:
        """A bid that is won at once, for an impression whose price is known."""
        if bid := self.bid(price, campaigns):
            bid.won()
        return bid

    def report(
        self,
        decision_id: str,
        *,
        clicks: int = 0,
        conversions: Money | None = None,
        value: Money = 0,
        event_id: str | None = None,
    ) -> bool:
        """Add what an impression brought, at any time and from any process's spender.

        A value without `conversions` is one conversion. With an `event_id` it counts once however
        often it is reported. False means that it was not taken, because the spender is closed or
        an outage has filled its queue.
        """
        require_id("decision_id", decision_id)
        if event_id is not None:
            require_id("event_id", event_id)
        value_nanos = to_nanos("value", value)
        if conversions is None:
            # Or the service would take all of a play's orders for one.
            conversions = 1 if value_nanos else 0
        figures = Figures(
            clicks=to_count("clicks", clicks),
            conversions_nanos=to_nanos("conversions", conversions),
            value_nanos=value_nanos,
        )
        courier = self._courier()
        with courier.lock:
            return not courier.is_closed and courier.stock.report(decision_id, figures, event_id)

    @property
    def reason(self) -> str | None:
        """Why the latest bid to be refused was: one of the service's reasons, or `asking`,
        `no_room`, `refused`, `unauthorized`, `unreachable` or `closed`."""
        courier = self._courier()
        if courier.is_closed:
            return "closed"
        failure = courier.failure
        # An ad server may spend without grants in an outage, which a revoked key must not set off.
        if isinstance(failure, ApiError) and failure.status in (401, 403):
            return "unauthorized"
        return "unreachable" if failure else courier.stock.reason

    def close(self, timeout: float = 10.0) -> list[dict[str, Any]]:
        """Stop bidding, settle what was spent, and hand back the rest, within `timeout` seconds.

        Open bids get half of that time for their notices. It returns the outcomes that the service
        has not confirmed: keep them, and send them in order by `Client.observe_batch`.
        """
        require_seconds("timeout", timeout)
        self._is_closed = True
        atexit.unregister(self.close)
        courier, name = self._courier(), self._terms.portfolio
        if unsent := courier.close(timeout):
            logger.error("%d outcomes of %s were not sent", len(unsent), name)
        if ask := courier.ask:
            logger.warning("%s may have granted plays to request_id %s", name, ask.request_id)
        return unsent

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _courier(self) -> Courier:
        """This process's. A parent's is never touched, since its lock may have been held."""
        if (courier := self._couriers.get(os.getpid())) is None:
            made = Courier(self._client, self._terms)
            made.is_closed = self._is_closed
            courier = self._couriers.setdefault(made.pid, made)
            if courier is made and not made.is_closed:
                made.start()
        return courier
