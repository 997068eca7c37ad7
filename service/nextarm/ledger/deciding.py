"""Granting plays: once for each request id, and never past a limit."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated

from pydantic import Field

from nextarm.bandit.policies import KERNELS_VERSION, POLICIES
from nextarm.ledger.book import Book
from nextarm.ledger.contest import Contest, Play
from nextarm.ledger.days import local_day
from nextarm.ledger.decision import Decision
from nextarm.ledger.fields import MAX_BATCH, MAX_CAMPAIGNS, NUMBER, Id, Input, Token
from nextarm.ledger.limits import Shortfall
from nextarm.ledger.log import Event, Needs
from nextarm.ledger.posting import decisions_for, post_grants
from nextarm.ledger.refusals import ConflictError
from nextarm.ledger.traffic import Call

# Leaves room below 2^63 for the seeds of a whole batch, which follow its first.
SEED_BITS = 62

# Campaigns times plays between two looks at the clock.
_ARMS_BETWEEN_LOOKS = 2_000
_NO_KEY = Needs(decides=True)


class DecisionRequest(Input):
    portfolio: Id
    campaign: Annotated[list[Id], Field(max_length=MAX_CAMPAIGNS, fail_fast=True)] | None = Field(
        None,
        description="Only these campaigns are eligible. A URL holds 64 kB; POST a longer list.",
    )
    request_id: Token | None = Field(
        None, description="A retry with the same id gets the same answer and reserves nothing more."
    )
    dry_run: bool = Field(False, description="Reserve and store nothing.")
    explain: bool = Field(False, description="Add each campaign's score.")

    @property
    def needs(self) -> Needs:
        if self.request_id is None or self.dry_run:
            return _NO_KEY
        return Needs(key=request_key(self.request_id), decides=True)


class BatchRequest(DecisionRequest):
    count: Annotated[int, Field(ge=1, le=MAX_BATCH), NUMBER]


@dataclass(slots=True)
class Answer:
    """The grants, each with the budget remaining after it, and why there are not more."""

    policy: str
    remaining_micros: int
    grants: list[tuple[Decision, int]] = field(default_factory=list)
    scores: list[dict[str, float | None]] = field(default_factory=list)
    shortfall: Shortfall | None = None
    repeated: bool = False


def decide(
    book: Book,
    request: DecisionRequest,
    now: datetime,
    seed: int,
    out_of_time: Callable[[], bool] = lambda: False,
) -> Answer:
    """Grant up to the plays asked for. `out_of_time` lets the caller cut a slow batch short."""
    key = request.needs.key
    count = request.count if type(request) is BatchRequest else 1
    asked: dict[str, object] = {
        "count": count,
        "campaign": None if request.campaign is None else sorted(set(request.campaign)),
    }
    if key in book.recalled.events:
        return _repeat(book, book.recalled.events[key], asked)

    answer = Answer(book.settings.policy, book.remaining_micros)
    contest = Contest.for_request(book, request.campaign, now)
    plays = _play(contest, count, seed, request.explain, answer, out_of_time)
    decisions = decisions_for(book, plays, seed, request.request_id, now)
    remaining = answer.remaining_micros
    for decision in decisions:
        remaining -= 0 if request.dry_run else decision.grant_micros
        answer.grants.append((decision, remaining))
    if request.dry_run:
        return answer

    if decisions:
        post_grants(book, decisions)
        data = {
            **asked,
            "first": decisions[0].number,
            "seed": seed,
            "kernels": KERNELS_VERSION,
            "grants": [_logged(each) for each in decisions],
            "reason": answer.shortfall and answer.shortfall.reason,
        }
        book.log("grant", key, data | _new_traffic(book, now), now)
        book.contest = contest
    if book.settings.learns_traffic:
        wait = answer.shortfall.retry_after_seconds if answer.shortfall else None
        call = Call(now.timestamp(), request.request_id, count, bool(answer.grants), wait)
        book.changes.calls.append(call)
    return answer


def _logged(decision: Decision) -> tuple[object, ...]:
    draw = (decision.holdout_share, decision.holdout_chance) if decision.holdout_share else ()
    return decision.campaign, decision.grant_micros, decision.policy, *draw


def _new_traffic(book: Book, now: datetime) -> dict[str, object]:
    """A day's first grant logs the forecast that it followed, so that it can be made again."""
    if book.fresh_traffic is None:
        return {}
    forecast = book.traffic_on(local_day(now, book.settings.timezone))
    if forecast is None or forecast is book.traffic:
        return {}
    book.traffic, book.changes.has_new_terms = forecast, True
    return {"traffic": forecast.stored()}


def request_key(request_id: str) -> str:
    return f"request:{request_id}"


def granted_numbers(event: Event) -> range:
    first = event.data["first"]
    return range(first, first + len(event.data["grants"]))


def _play(
    contest: Contest,
    count: int,
    first_seed: int,
    explain: bool,
    answer: Answer,
    out_of_time: Callable[[], bool],
) -> list[Play]:
    """The plays. Their scores, and why there are not more, go into `answer`."""
    # Scores and a policy's own limit are found in Python, so they need a look before each play.
    needs_looks = explain or POLICIES[answer.policy].refusal is not None
    step = 1 if needs_looks else max(_ARMS_BETWEEN_LOOKS // max(len(contest), 1), 1)
    plays: list[Play] = []
    while len(plays) < count and answer.shortfall is None:
        if plays and out_of_time():
            answer.shortfall = Shortfall("time_limit")
            break
        policy, seed = contest.policy(), first_seed + len(plays)
        scores = [contest.scores(policy, seed)] if explain else []
        wanted = min(step, count - len(plays)) if plays else 1
        plays += (made := contest.play(policy, seed, wanted))
        answer.scores += scores[: len(made)]
        if len(made) < wanted:
            answer.shortfall = contest.shortfall()
    return plays


def _repeat(book: Book, event: Event, asked: dict[str, object]) -> Answer:
    for name, value in asked.items():
        if event.data[name] != value:
            raise ConflictError(
                "request_id", f"was already used with another {name}; send a new request_id"
            )
    if not all(number in book.recalled.decisions for number in granted_numbers(event)):
        raise ConflictError("request_id", "was used for a batch, part of which has been pruned")
    remaining, reason = book.remaining_micros, event.data["reason"]
    grants = [(book.recalled.decisions[number], remaining) for number in granted_numbers(event)]
    shortfall = Shortfall(reason) if reason else None
    return Answer(book.settings.policy, remaining, grants, shortfall=shortfall, repeated=True)
