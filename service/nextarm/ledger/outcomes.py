"""An outcome as it is sent, and the checks that all its forms share."""

from typing import Any, Literal

from pydantic import Field

from nextarm.ledger.book import Book
from nextarm.ledger.decision import number_in
from nextarm.ledger.fields import Count, Id, Input, Moment, SignedCount, Token
from nextarm.ledger.log import Event, EventKind, Needs
from nextarm.ledger.money import MAX_MICROS, SignedMoney
from nextarm.ledger.refusals import ConflictError, InvalidError
from nextarm.ledger.totals import Figures

Status = Literal["recorded", "duplicate"]

FIGURE_FIELDS = tuple(name.removesuffix("_micros") for name in Figures._fields)
# Running totals of impressions and clicks must fit the database's 64-bit integers.
_MAX_TOTAL_COUNT = 10**18


class Outcome(Input):
    """One of three forms, told apart by their ids.

    A settlement has `decision_id`. An adjustment has `decision_id` and `event_id`, and its figures
    are signed changes. Outside spend has `campaign` and `event_id`.
    """

    portfolio: Id
    decision_id: Token | None = None
    campaign: Id | None = None
    event_id: Token | None = None
    impressions: SignedCount | None = Field(None, description="A settlement's default: as planned.")
    clicks: SignedCount | None = None
    cost_micros: SignedMoney | None = Field(
        None, alias="cost", description="A settlement's default: the grant, if the cost is fixed."
    )
    conversions_micros: SignedMoney | None = Field(
        None, alias="conversions", description="A count, which may be fractional."
    )
    value_micros: SignedMoney | None = Field(
        None, alias="value", description="The revenue, in the portfolio's currency."
    )
    unused: bool | None = Field(
        None, description="A settlement only. True hands the play back untried, with no figures."
    )
    occurred_at: Moment | None = Field(None, description="Outside spend only. Default: now.")
    charge: bool | None = Field(
        None, description="Outside spend only. False records history that only teaches."
    )
    revision: Count | None = Field(
        None, description="Outside spend only. The highest of an event_id stands. Default: 0."
    )

    @property
    def needs(self) -> Needs:
        return Needs(
            key=event_key(self.event_id) if self.event_id else None,
            decision=number_in(self.decision_id) if self.decision_id else None,
            spend=(self.campaign, self.occurred_at) if self.campaign else None,
        )

    @property
    def given(self) -> tuple[int | None, ...]:
        """The figures, with None for those left out."""
        counts = self.impressions, self.clicks
        return *counts, self.cost_micros, self.conversions_micros, self.value_micros

    @property
    def figures(self) -> Figures:
        return Figures(*[figure or 0 for figure in self.given])


def event_key(event_id: str) -> str:
    return f"event:{event_id}"


def earlier_event(book: Book, kind: EventKind, key: str) -> Event | None:
    """What stands in the log under this key. Another kind of event there is refused."""
    earlier = book.recalled.events.get(key)
    if earlier is not None and earlier.kind != kind:
        raise ConflictError("event_id", "was already used for another kind of event")
    return earlier


def is_duplicate(book: Book, kind: EventKind, key: str, data: dict[str, Any]) -> bool:
    """Whether this event is in the log already. Another event under its id is refused."""
    if (earlier := earlier_event(book, kind, key)) is None:
        return False
    for name, value in data.items():
        # None stands for a time that the server supplied. The first format has no funnel.
        first = earlier.data.get(name, 0)
        if None not in (value, first) and value != first:
            field = {"decision": "decision_id"}.get(name, name.removesuffix("_micros"))
            remedy = "; send a higher revision to correct it" if kind == "outside" else ""
            raise ConflictError(
                field, f"differs from what this event_id was first sent with{remedy}"
            )
    return True


def require_a_figure(outcome: Outcome) -> None:
    if all(figure is None for figure in outcome.given):
        raise InvalidError("clicks", f"give at least one of {', '.join(FIGURE_FIELDS)}")


def refuse_negative(figures: Figures) -> None:
    if min(figures) < 0:
        name = next(name for name, value in zip(FIGURE_FIELDS, figures, strict=True) if value < 0)
        raise InvalidError(name, "must not be negative, except in an adjustment")


def refuse_too_much(book: Book, impressions: int, clicks: int, cost_micros: int) -> None:
    """Refuse changes that the portfolio's totals cannot take."""
    totals = book.totals
    # Expiries are never refused, so spend may be past the limit; refunds must still get through.
    spent = totals.spent_micros + book.deferred_micros + cost_micros if cost_micros > 0 else 0
    refuse_overflow(Figures(totals.impressions + impressions, totals.clicks + clicks, spent))


def refuse_overflow(total: Figures) -> None:
    if total.cost_micros > MAX_MICROS:
        raise InvalidError("cost", "would take the total spend past 10^12")
    if max(total.impressions, total.clicks) > _MAX_TOTAL_COUNT:
        name = "impressions" if total.impressions > total.clicks else "clicks"
        raise InvalidError(name, "would take the total past 10^18")
    if max(total.conversions_micros, total.value_micros) > MAX_MICROS:
        name = "value" if total.value_micros > MAX_MICROS else "conversions"
        raise InvalidError(name, "would take the total past 10^12")
