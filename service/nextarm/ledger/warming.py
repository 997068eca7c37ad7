"""Compiling or loading all that a request can reach, so that none waits for the compiler."""

from datetime import UTC, datetime

from nextarm.bandit import policies
from nextarm.beliefs.evidence import NO_EVIDENCE
from nextarm.beliefs.memory import EVIDENCE
from nextarm.ledger import managing
from nextarm.ledger.contest import Contest
from nextarm.ledger.limits import Limits
from nextarm.ledger.outlook import outlook
from nextarm.ledger.settings import Portfolio


def warm_up() -> None:
    policies.warm_up()
    settings = {"id": "p", "budget": 1, "campaigns": [{"id": "a", "cost": 1}]}
    now = datetime.now(UTC)
    book = managing.create(Portfolio.model_validate(settings), now)
    contest = Contest(book, None, now)
    contest.choice(contest.policy(), 0)
    contest.play(contest.policy(), 0)
    contest.shortfall()
    Limits(book, now).grant_for(book.campaign("a"))
    outlook(book, now)
    book.memory.add(0, EVIDENCE, NO_EVIDENCE, 0.0, 0.0)
