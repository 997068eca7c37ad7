"""One granted play: what has been bid and spent from it, and how it is settled."""

from dataclasses import dataclass, field, replace

from nextarm.client.spending.figures import Figures, rounded
from nextarm.client.spending.outbox import Outbox

# The campaigns that may serve an impression. None is all of them.
Eligible = frozenset[str] | None

# The service holds no settlement that is fuller than this against its campaign.
_GOOD_FILL = 0.8


@dataclass(slots=True, eq=False)
class Hold:
    """The money set aside for one bid."""

    play: "Play"
    price_nanos: int
    made_at: float
    # What it counts as: None for a loss, and while it is open.
    paid_nanos: int | None = None
    has_notice: bool = False


@dataclass(slots=True, eq=False)
class Play:
    decision_id: str
    campaign: str
    # Those among which the policy chose it.
    rivals: Eligible
    grant_nanos: int
    planned_impressions: int | None
    # When it is due to be replaced, and when bidding on it must stop.
    stale_at: float
    ends_at: float
    used: Figures = field(default_factory=Figures)
    # The open bids, oldest first, and their sum.
    holds: dict[Hold, None] = field(default_factory=dict)
    held_nanos: int = 0
    is_given_up: bool = False

    def was_chosen_over(self, eligible: Eligible) -> bool:
        return self.rivals is None or (eligible is not None and eligible <= self.rivals)

    def fits(self, price_nanos: int) -> bool:
        used, planned = self.used, self.planned_impressions
        return used.cost_nanos + self.held_nanos + price_nanos <= self.grant_nanos and (
            planned is None or used.impressions + len(self.holds) < planned
        )

    def is_spent_for(self, price_nanos: int) -> bool:
        """Whether such a bid will never fit again, though it once would have."""
        if self.planned_impressions and self.used.impressions >= self.planned_impressions:
            return True
        return price_nanos <= self.grant_nanos < self.used.cost_nanos + price_nanos

    @property
    def is_half_taken(self) -> bool:
        used, planned = self.used, self.planned_impressions
        return 2 * (used.cost_nanos + self.held_nanos) >= self.grant_nanos or (
            planned is not None and 2 * (used.impressions + len(self.holds)) >= planned
        )

    @property
    def is_filled(self) -> bool:
        if self.planned_impressions is None:
            return self.used.cost_nanos > _GOOD_FILL * self.grant_nanos
        return self.used.impressions > _GOOD_FILL * self.planned_impressions

    def settle(self, outbox: Outbox) -> None:
        used, name = self.used, self.decision_id
        if not (used.impressions or self.is_given_up):
            outbox.put(name, unused=True)
            outbox.adjust(name, used)
            return
        # A settlement may not have more clicks than impressions, though an adjustment may.
        stated = replace(used, clicks=min(used.clicks, used.impressions))
        stated.cost_nanos = cost_nanos = rounded(used.cost_nanos)
        if not (self.is_filled or self.is_given_up):
            # It was the spender that stopped. The service judges a campaign's fill by the
            # settlement alone, so that states a whole play and the rest is taken back after it.
            if self.planned_impressions is None:
                stated.cost_nanos = self.grant_nanos
            else:
                stated.impressions = self.planned_impressions
        outbox.put(name, **stated.fields())
        rest = Figures(
            impressions=used.impressions - stated.impressions,
            clicks=used.clicks - stated.clicks,
            cost_nanos=cost_nanos - stated.cost_nanos,
        )
        if rest != Figures():
            outbox.adjust(name, rest, event_id=f"rest:{name}")
