"""What to replay, and the way in which a method gets its runs done."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from nextarm.offline.fit.model import Choices
from nextarm.offline.fit.pace import HALF_LIFE_DAYS
from nextarm.offline.runs import Chunk, open_workers, run_jobs, split_runs

Run = TypeVar("Run")
# A policy's name, with whatever else tells its runs apart.
Who = TypeVar("Who")

DEFAULT_POLICIES = ("irs-index", "bts", "gittins")
DEFAULT_REACH = 2.0
# For fewer scores than this, starting processes takes longer than they save.
_SCORES_WORTH_PROCESSES = 2_000_000


@dataclass(frozen=True)
class ReplaySettings:
    policies: Sequence[str] = DEFAULT_POLICIES
    # At most one of these two. Without either, each method has its own share.
    budget: float | None = None
    budget_share: float | None = None
    choices: Choices = field(default_factory=Choices)
    # Whether a dated report is also replayed with all its money, and the most that a campaign can
    # take there, as a multiple of its logged spend.
    whole_budget: bool = True
    reach: float = DEFAULT_REACH
    dispersion: float = 1.0
    # The most that one play may count for in importance weighting.
    clip: float | None = None
    runs: int | None = None
    seed: int = 0
    scheduler: str | None = None
    advance: Callable[[float, float], None] | None = None

    @property
    def half_life_days(self) -> float:
        """For the replays that fit nothing."""
        return self.choices.half_life_days or HALF_LIFE_DAYS

    def run_all(
        self, play: Callable[[Who, int], Run], policies: Sequence[Who], runs: int, scores: float
    ) -> Iterator[tuple[Who, Run]]:
        """Each policy's runs of `play(policy, seed)`, in which it scores about `scores` arms.

        Every policy gets the same seeds.
        """
        chunks = split_runs(runs, self.seed, size=max(runs // 4, 1))
        work = [(policy, chunk) for policy in policies for chunk in chunks]
        jobs = [partial(_run_chunk, play, policy, chunk) for policy, chunk in work]
        is_long = len(policies) * runs * scores > _SCORES_WORTH_PROCESSES
        with open_workers(self.scheduler, cores=None if is_long else 1, processes=is_long) as pool:
            for (policy, _), done in zip(work, run_jobs(pool, jobs, self.advance), strict=True):
                yield from ((policy, run) for run in done)


def _run_chunk(play: Callable[[Who, int], Run], policy: Who, chunk: Chunk) -> list[Run]:
    return [play(policy, seed) for seed in chunk.seeds().tolist()]
