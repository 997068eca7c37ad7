"""Checking what is stored against the event log, at one moment, while the service goes on."""

import math
import random
from collections.abc import Callable, Container, Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from nextarm.bandit.policies import KERNELS_VERSION
from nextarm.beliefs import memory
from nextarm.beliefs.evidence import Evidence
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.contest import Play
from nextarm.ledger.days import local_day
from nextarm.ledger.limits import Limits
from nextarm.ledger.money import format_micros
from nextarm.ledger.rebuilding import LoggedGrant
from nextarm.store import checkpoints, loading, rereading
from nextarm.store.database import Database

_MOST_DIFFERENCES = 50


@dataclass
class Audit:
    portfolio: str
    events: int
    decisions: int
    recomputed: int = 0
    # Sampled decisions that another version of the policies made.
    not_recomputed: int = 0
    # Decisions before the checkpoint, which count in every total but cannot be tested again.
    pruned: int = 0
    differences: list[str] = field(default_factory=list)

    def note(self, difference: str) -> None:
        if len(self.differences) < _MOST_DIFFERENCES:
            self.differences.append(difference)


async def audit(
    database: Database,
    portfolio_id: str,
    sample: int,
    seed: int | None,
    advance: Callable[[float, float], None] = lambda done, total: None,
) -> Audit:
    """Rebuild every total and belief, test every grant, and make `sample` decisions again."""
    async with database.snapshot() as connection:
        stored = await loading.load(connection, portfolio_id)
        result = Audit(portfolio_id, stored.version, stored.decision_count)
        checkpoint = await checkpoints.read(connection, portfolio_id)
        result.pruned = checkpoint.decision_count if checkpoint else 0
        numbers = range(result.pruned + 1, stored.decision_count + 1)
        sampled = set(random.Random(seed).sample(numbers, min(sample, len(numbers))))

        def witness(book: Book, grant: LoggedGrant) -> None:
            _check_grant(book, grant, sampled, result)

        try:
            async for rebuilt in rereading.rebuild(connection, portfolio_id, witness):
                advance(rebuilt.version, stored.version)
        except rereading.BrokenLogError as error:
            result.note(str(error))
            return result
        slack = rereading.evidence_slack(rebuilt.largest_square)
        for difference in (
            *_compare_books(stored, rebuilt),
            *_compare_memories(stored, rebuilt, slack),
        ):
            result.note(difference)
        for name in await rereading.differing_rows(
            connection, portfolio_id, slack, _MOST_DIFFERENCES
        ):
            result.note(f"{name} is not as the log has it")
    return result


def _check_grant(book: Book, grant: LoggedGrant, sampled: Container[int], result: Audit) -> None:
    play = grant.play
    if play.micros != (allowed := Limits(book, grant.at).grant_for(play.campaign)):
        amounts = f"{format_micros(play.micros)}; its limits gave {format_micros(allowed)}"
        result.note(f"decision {grant.number} was granted {amounts}")
    if grant.number not in sampled:
        return
    if grant.kernels != KERNELS_VERSION:
        result.not_recomputed += 1
        return
    result.recomputed += 1
    contest = grant.contest(book)
    policy = contest.policy()
    again = next(iter(contest.play(policy, grant.seed)), None)
    if again is None or again.campaign is not play.campaign or policy != play.policy:
        chosen = f"{policy} now chooses {again.campaign.settings.id if again else 'nothing'}"
        funded = play.campaign.settings.id
        result.note(f"decision {grant.number} funded {funded}; from its seed, {chosen}")
    elif not _is_same_draw(again, play):
        result.note(f"decision {grant.number} has {_draw(play)}; its seed gives {_draw(again)}")


def _is_same_draw(one: Play, other: Play) -> bool:
    """A chance rests on learned costs, whose sums differ in their last digits by their order."""
    chances = one.holdout_chance or 0.0, other.holdout_chance or 0.0
    is_near = math.isclose(*chances, rel_tol=rereading.EVIDENCE_TOLERANCE)
    return is_near and one.holdout_share == other.holdout_share


def _draw(play: Play) -> str:
    return f"holdout share {play.holdout_share} and chance {play.holdout_chance}"


def _compare_books(stored: Book, rebuilt: Book) -> Iterator[str]:
    yield from _compare("the portfolio", _portfolio_facts(stored), _portfolio_facts(rebuilt))
    for name in [name for name in stored.campaigns if name in rebuilt.campaigns]:
        subject, both = f"campaign {name}", (stored.campaigns[name], rebuilt.campaigns[name])
        yield from _compare(subject, *[_campaign_facts(each, rebuilt) for each in both])
        one, other = (each.trial or [0.0] for each in both)
        # Processors differ in the last bit of an exponential.
        if not np.allclose(one, other, rtol=rereading.EVIDENCE_TOLERANCE, atol=1e-6):
            yield f"{subject} has other sums for the holdout than the log gives"


def _portfolio_facts(book: Book) -> dict[str, Any]:
    return {
        **book.settings.model_dump(),
        **asdict(book.totals),
        "version": book.version,
        "settings_version": book.settings_version,
        "decision_count": book.decision_count,
        "deferred_micros": book.deferred_micros,
        "refaded_at": book.refaded_at,
        "pace_from": book.pace_from,
        "traffic": book.traffic,
        "campaigns": list(book.campaigns),
    }


def _campaign_facts(campaign: Campaign, book: Book) -> dict[str, Any]:
    today = local_day(book.updated_at, book.settings.timezone)
    return {
        **campaign.settings.model_dump(),
        **asdict(campaign.totals),
        "used": campaign.used,
        "history": campaign.history,
        "pace_from": campaign.pace_from,
        "delivery": campaign.delivery,
        "days": {str(day): sum_ for day, sum_ in campaign.days.items() if sum_ and day >= today},
    }


def _compare_memories(stored: Book, rebuilt: Book, slack: Evidence) -> Iterator[str]:
    if list(stored.campaigns) != list(rebuilt.campaigns):
        return
    now, names = rebuilt.updated_at.timestamp(), list(stored.campaigns)
    one, other = (book.memory.as_of(now, slice(0, memory.WIDTH)) for book in (stored, rebuilt))
    # The columns after the evidence are sums of exposure, and then counts.
    allowed = np.full(memory.WIDTH, slack.conversions)
    allowed[: memory.ARRIVALS.start] = slack.funnel_exposure
    allowed[memory.EVIDENCE] = slack
    for row, column in np.argwhere(~np.isclose(one, other, rereading.EVIDENCE_TOLERANCE, allowed)):
        kind = memory.Seen._fields[column] if column < memory.CURVE.stop else "delays"
        ours, theirs = float(one[row, column]), float(other[row, column])
        yield f"campaign {names[row]} has evidence of {kind} {ours!r}; the log gives {theirs!r}"


def _compare(subject: str, stored: dict[str, Any], rebuilt: dict[str, Any]) -> Iterator[str]:
    for name, value in stored.items():
        if value != rebuilt[name]:
            yield f"{subject} has {name} {value!r}; the log gives {rebuilt[name]!r}"
