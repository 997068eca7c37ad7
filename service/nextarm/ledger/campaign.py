"""One campaign's state in a book."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from nextarm.ledger.rules.delivery import Delivery
from nextarm.ledger.settings import CampaignSettings
from nextarm.ledger.totals import Figures, Totals


class Mark(NamedTuple):
    """When the pace last started afresh, in seconds since 1970, and the day's money by then."""

    at: float
    committed_micros: int


@dataclass(slots=True)
class Campaign:
    settings: CampaignSettings
    position: int
    used: bool = False
    totals: Totals = field(default_factory=Totals)
    history: Figures = field(default_factory=Figures)
    # Money spent or reserved on each local day, from the book's `days_from` on.
    days: Counter[date] = field(default_factory=Counter)
    pace_from: Mark | None = None
    delivery: Delivery = field(default_factory=Delivery)
    # The sums of `trial`, once it has had a play under a holdout.
    trial: list[float] | None = None
