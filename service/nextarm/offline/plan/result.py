"""What a plan proposes, and how to say it."""

from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from nextarm.beliefs.priors import Objective
from nextarm.offline.fit.objectives import NOUNS
from nextarm.offline.logs.log import Log
from nextarm.offline.plan.outlook import Range
from nextarm.offline.plan.record import Record


@dataclass(frozen=True)
class CampaignPlan:
    """Money and outcomes are for a day."""

    name: str
    current: float
    proposed: float
    reason: str
    outcome_now: float
    outcome: float
    # As the report gave it, and what to set it to, unless it is to be left.
    budget: float | None
    new_budget: float | None


@dataclass(frozen=True)
class Plan:
    log: Log
    objective: Objective
    last_day: date | None
    # False if the days of an undated report had to be guessed.
    knows_its_days: bool
    # The decimal places of a budget.
    places: int
    elasticity: float
    # Those that spend now, the largest first.
    campaigns: list[CampaignPlan]
    # Over the present plan, and over the present split of the proposed total.
    lift: Range
    lift_of_split: Range
    next_week: Range
    record: Record
    warnings: list[str]

    @property
    def totals(self) -> tuple[float, float]:
        """A day's spend now, and as proposed."""
        current, proposed = zip(*((c.current, c.proposed) for c in self.campaigns), strict=True)
        return round(sum(current), self.places), round(sum(proposed), self.places)

    def money(self, amount: float) -> str:
        return f"{amount:,.{self.places}f}"

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header and rows of text, the same for the terminal and the page."""
        unit = f"{self.log.currency} a day" if self.log.currency else "a day"
        rows = [(each.name, each.current, each.proposed, each.reason) for each in self.campaigns]
        return ["campaign", f"now ({unit})", "proposed", "change", "why"], [
            [name, self.money(now), self.money(then), _change(then / now, ".0%"), reason]
            for name, now, then, reason in [*rows, ("all", *self.totals, "")]
        ]

    def sentences(self) -> list[str]:
        """The gain, next week's outcome, and the record."""
        noun, (current, proposed) = NOUNS[self.objective], self.totals
        if all(each.current == each.proposed for each in self.campaigns):
            gain = "Leave the budgets as they are: the report shows no move that is worth making."
        elif current == proposed:
            gain = f"For the same money, the plan should change {noun} by {_gain(self.lift)}."
        else:
            gain = (
                f"For {_change(proposed / current)} in money, the plan should change {noun} by "
                f"{_gain(self.lift)}. The new split itself gives {_gain(self.lift_of_split)}."
            )
        week = "Expect {} of about {:,.0f} in a week (80% range {:,.0f} to {:,.0f})."
        curve = (
            f"That assumes that doubling a campaign's spend brings {2**self.elasticity - 1:.0%} "
            "more, which no report can prove."
        )
        return [gain, f"{week.format(noun, *self.next_week)} {curve}", self._record_sentence()]

    def _record_sentence(self) -> str:
        if not (lifts := self.record.lifts):
            return "The report has too few weeks to show how such plans would have done."
        changes = _either([_change(lift) for lift in lifts.values()])
        curves = _either([f"{2**e - 1:.0%}" for e in lifts])
        weeks = len(self.record.weeks)
        return (
            f"Made from the days before each of this report's last {weeks} "
            f"{'weeks' if self.log.days_a_row <= 7 else 'periods'}, such plans would have changed "
            f"{NOUNS[self.objective]} by {changes}, if doubling a spend brings {curves} more. The "
            f"outcome fell within the forecast's 80% range in {self.record.held} of the {weeks}."
        )

    def describe(self) -> dict[str, Any]:
        current, proposed = self.totals
        return {
            "summary": " ".join(self.sentences()),
            "objective": self.objective,
            "currency": self.log.currency,
            "last_day": self.last_day and self.last_day.isoformat(),
            "elasticity": self.elasticity,
            "current": current,
            "proposed": proposed,
            **dict(zip(("lift", "low", "high"), self.lift, strict=True)),
            "lift_of_split": self.lift_of_split._asdict(),
            "next_week": self.next_week._asdict(),
            "campaigns": [asdict(each) for each in self.campaigns],
            "record": {
                "weeks": len(self.record.weeks),
                "held": self.record.held,
                "lifts": {str(e): lift for e, lift in self.record.lifts.items()},
            },
            "warnings": [*self.log.notes.warnings, *self.warnings],
        }


def _change(ratio: float, form: str = ".1%") -> str:
    return format(ratio - 1, f"+z{form}")


def _gain(lift: Range) -> str:
    return "{} (80% range {} to {})".format(*map(_change, lift))


def _either(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} or {words[-1]}"
