"""What a simulation was asked, and what it found."""

from dataclasses import asdict, dataclass
from typing import Any

from nextarm.bandit.bounds import Bounds
from nextarm.ledger.money import format_micros
from nextarm.ledger.settings import Portfolio


@dataclass(frozen=True, slots=True)
class Experiment:
    policies: tuple[str, ...]
    budgets_micros: tuple[int, ...]
    # Left out, as many as about half a minute of one core allows at the largest budget.
    runs: int | None = None
    seed: int = 0
    # An outcome is reported after this many more plays.
    delay: int = 0
    # The paper's rule, under which a run ends when the chosen play cannot be paid for.
    stops_at_overrun: bool = False
    # Multiplies the work spent on the bounds.
    bounds_work: float = 1.0
    # Over how many days each budget is spent. Left out, it follows from the portfolio's settings.
    days: float | None = None
    # Delays in time, as `--late` writes them.
    late: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Score:
    """One policy at one budget."""

    # What to expect of the objective, which is W^BTS less the regret.
    value: float
    regret: float
    # Of the regret. Where W^BTS has an error of its own, `value` has both.
    stderr: float
    # Whether the runs were so long that their later plays were made in batches.
    approximate: bool = False


@dataclass(frozen=True, slots=True)
class Point:
    """Every policy and bound at one budget."""

    budget_micros: int
    scores: dict[str, Score]
    bounds: Bounds
    worst_case_gaps: dict[str, float]
    # None where nothing in the simulation depends on the days.
    days: float | None = None

    def least_regret(self, bound: str) -> float:
        """The regret that this bound says no policy can avoid."""
        return self.bounds.values["bts"].value - self.bounds.values[bound].value

    def cut(self, policy: str) -> float | None:
        """The share of the regret of `bts` that the policy avoids, if `bts` ran and had any."""
        base = self.scores.get("bts")
        if base is None or policy == "bts" or base.regret <= 3 * base.stderr + 1e-6 * base.value:
            return None
        return 1 - self.scores[policy].regret / base.regret

    def describe(self) -> dict[str, Any]:
        bounds = asdict(self.bounds)
        return {
            "budget": format_micros(self.budget_micros),
            "days": self.days,
            "policies": {name: asdict(score) for name, score in self.scores.items()},
            "bounds": bounds.pop("values"),
            **bounds,
            "worst_case_gaps": self.worst_case_gaps,
        }


@dataclass(frozen=True, slots=True)
class Simulation:
    portfolio: Portfolio
    experiment: Experiment
    runs: int
    # From the smallest budget to the largest.
    points: list[Point]

    @property
    def unit(self) -> str:
        """What the figures count."""
        return self.portfolio.objective

    def caveats(self) -> list[str]:
        """Where the figures may not mean what a reader would assume."""
        portfolio, caveats = self.portfolio, []
        has_days = self.points[-1].days is not None
        daily = [each.daily_budget_micros for each in portfolio.campaigns]
        is_set = {
            "daily_budget": {portfolio.daily_budget_micros, *daily} != {None},
            "daily_minimum": any(each.daily_minimum_micros for each in portfolio.campaigns),
            "half_life_days": portfolio.half_life_days is not None,
            "ends_at": portfolio.ends_at is not None,
            "pacing": portfolio.pacing != "asap",
        }
        if has_days and is_set["half_life_days"] and not self.experiment.late:
            caveats.append("Rates stay still in a simulation, so it leaves out half_life_days.")
        elif not has_days and (ignored := [name for name, applies in is_set.items() if applies]):
            names = ", ".join(ignored)
            caveats.append(f"Without --days there is no calendar, so this leaves out {names}.")
        if portfolio.holdout:
            caveats.append("Every play follows the policy, so this leaves out the holdout.")
        paces = portfolio.daily_budget_micros, portfolio.ends_at, portfolio.reference_micros
        if self.points[-1].days == 1 and self.experiment.days is None and not any(paces):
            caveats.append("Nothing says how long the budget lasts, so it takes a day; see --days.")
        if any(score.approximate for point in self.points for score in point.scores.values()):
            caveats.append(
                "The runs are long, so their later plays were made in batches, "
                "which adds a little regret."
            )
        return caveats

    def describe(self) -> dict[str, Any]:
        """The largest budget's results at the top, and every budget's under `sweep`."""
        return {
            "portfolio": self.portfolio.id,
            "objective": self.portfolio.objective,
            "runs": self.runs,
            "seed": self.experiment.seed,
            "delay": self.experiment.delay,
            "late": list(self.experiment.late),
            "stop_rule": "paper" if self.experiment.stops_at_overrun else "service",
            **self.points[-1].describe(),
            "sweep": [point.describe() for point in self.points],
            "warnings": self.caveats(),
        }
