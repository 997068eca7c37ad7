"""What a replay found, and how to say it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from nextarm.bandit.arms import Floats
from nextarm.beliefs.priors import Objective
from nextarm.offline.fit.objectives import BUY_REVENUE, NOUNS
from nextarm.offline.logs.log import Log


class Interval(NamedTuple):
    """An estimate with its 95% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Bought:
    """What one way of spending bought, or why the log cannot say."""

    lift: Interval | None = None
    # By period, and by period and campaign.
    clicks: Floats | None = None
    spend: Floats | None = None
    unsupported: str | None = None
    # For logs of plays: each estimator's figure, and the health of the weights.
    estimates: dict[str, Interval] = field(default_factory=dict)
    weights: dict[str, float] = field(default_factory=dict)

    def describe(self) -> dict[str, Any]:
        lift, low, high = self.lift or (None, None, None)
        return {
            "clicks": None if self.clicks is None else float(self.clicks.sum()),
            "cost": None if self.spend is None else round(float(self.spend.sum()), 6),
            "lift": lift,
            "low": low,
            "high": high,
            "unsupported": self.unsupported,
            **{name: estimate._asdict() for name, estimate in self.estimates.items()},
            **self.weights,
        }


@dataclass(frozen=True)
class WholeBudget:
    """What a fitted portfolio would have bought with all the money, in several markets."""

    objective: Objective
    # By policy, the market's elasticity, and each objective that the log shows.
    lifts: dict[str, dict[float, dict[Objective, Interval]]]
    # Why a policy has none.
    unsupported: dict[str, str]
    settings: dict[str, float | str]
    caveats: list[str]

    def sentence(self) -> str | None:
        if not (change := self._change(self.objective)):
            return None
        return (
            f"With the whole budget, {change} The curve of those markets is an assumption, which "
            "no report can prove."
        )

    def revenue_warning(self) -> str | None:
        change = self._change("value")
        return change and f"The objective is clicks, and in buying them {change} {BUY_REVENUE}"

    def _change(self, figure: Objective) -> str | None:
        """Of the first policy, in its worst market and its best."""
        name, markets = next(iter(self.lifts.items()))
        found = sorted((lifts[figure], e) for e, lifts in markets.items() if figure in lifts)
        if not found:
            return None
        worst, best = (
            f"{value - 1:+z.0%} (elasticity {e}; 95% interval {low - 1:+z.0%} to {high - 1:+z.0%})"
            for (value, low, high), e in (found[0], found[-1])
        )
        return (
            f"the {name} policy would have changed {NOUNS[figure]} by {worst} in the worst market "
            f"tried, and by {best} in the best."
        )

    def describe(self) -> dict[str, Any]:
        def describe_lift(found: Interval | None) -> dict[str, float | None]:
            return dict(zip(("lift", "low", "high"), found or [None] * 3, strict=True))

        return {
            name: {
                str(e): describe_lift(lifts.get(self.objective))
                | {figure: describe_lift(each) for figure, each in lifts.items()}
                | {"unsupported": self.unsupported.get(name)}
                for e, lifts in markets.items()
            }
            for name, markets in self.lifts.items()
        }


@dataclass(frozen=True)
class Replay:
    log: Log
    method: str
    budget: float
    policies: dict[str, Bought]
    references: dict[str, Bought] = field(default_factory=dict)
    # The start of each period: a time in ISO form, or a number.
    periods: list[str] | list[int] = field(default_factory=list)
    settings: dict[str, float | None] = field(default_factory=dict)
    # What each figure estimates.
    meanings: dict[str, str] = field(default_factory=dict)
    caveats: list[str] = field(default_factory=list)
    objective: Objective = "clicks"
    whole: WholeBudget | None = None
    revenue_warning: str | None = None

    @property
    def unit(self) -> str:
        return (self.log.currency or "") if self.log.has("cost") else "impressions"

    def headlines(self) -> list[str]:
        """What to say first, in order."""
        lines = [self.revenue_warning, self.whole and self.whole.sentence(), self.sentence()]
        return [line for line in lines if line]

    def sentence(self) -> str:
        """The result of the first policy asked for. The best of several would be partly luck."""
        name, bought = next(iter(self.policies.items()))
        policy, noun = f"the {name} policy", NOUNS[self.objective]
        if bought.lift is None:
            return f"This log cannot say what {policy} would have bought: {bought.unsupported}."
        lift, low, high = (value - 1 for value in bought.lift)
        money = f"{self.budget:,.0f} {self.unit}" if self.unit and self.budget >= 100 else "money"
        # A report's lift holds only for this part of its spend, so the two are never seen apart.
        if self.log.kind == "report" and (share := self.settings.get("budget_share") or 1) < 1:
            money += f" ({100 * share:.3g}% of the logged spend)"
        interval = f"95% interval {low:+z.0%} to {high:+z.0%}"
        if round(low, 2) <= 0 <= round(high, 2):
            return (
                f"This log cannot tell {policy} from the logged mix: for the same {money} it "
                f"changes {noun} by {lift:+z.0%} ({interval})."
            )
        opening = "If every rate held steady, then for" if self.method == "resampled" else "For"
        less = "less" if self.objective == "value" else "fewer"
        return (
            f"{opening} the same {money}, {policy} would have bought about {abs(lift):.0%} "
            f"{'more' if lift > 0 else less} {noun} than the logged mix ({interval})."
        )

    def describe(self) -> dict[str, Any]:
        return {
            "summary": " ".join(self.headlines()),
            "objective": self.objective,
            "whole_budget": self.whole and self.whole.describe(),
            "whole_budget_settings": self.whole and self.whole.settings,
            "method": self.method,
            "budget": round(self.budget, 6),
            "currency": self.log.currency,
            "settings": self.settings,
            "policies": {name: each.describe() for name, each in self.policies.items()},
            "references": {name: each.describe() for name, each in self.references.items()},
            "meanings": self.meanings,
            "caveats": self.caveats,
            "warnings": self.log.notes.warnings,
        }
