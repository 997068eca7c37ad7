import asyncio
from contextlib import asynccontextmanager
from datetime import UTC, datetime

import pytest
from sqlalchemy.exc import IntegrityError

from nextarm.ledger import managing
from nextarm.ledger.deciding import DecisionRequest, decide
from nextarm.ledger.observing import observe
from nextarm.ledger.outcomes import Outcome
from nextarm.ledger.settings import CampaignSettings, Portfolio
from nextarm.store import loading, locking, saving
from nextarm.store.database import Database
from nextarm.store.desks import Desks
from nextarm.store.migrating import migrate
from tests.support.api import BLOCK
from tests.support.servers import psql, wait_for_the_lock

pytestmark = pytest.mark.anyio

FORGET = [
    f"DELETE FROM {name}" for name in ["periods", "events", "decisions", "campaigns", "portfolios"]
]


@asynccontextmanager
async def replicas(url, campaigns=(BLOCK,), **options):
    """Two replicas' desks over the portfolio p, and the sizes of the groups that they commit."""
    async with Database(url, **options) as database:
        await migrate(database)
        portfolio = Portfolio(id="p", budget=1000, policy="bts", campaigns=campaigns)
        async with database.transaction() as connection:
            await saving.create(connection, managing.create(portfolio, datetime.now(UTC)))
        groups = []
        pair = [
            Desks(database, 1000, lambda commit: groups.append(len(commit.results))) for _ in "12"
        ]
        yield *pair, groups
        for desks in pair:
            kept = await desks.submit("p", lambda book, now: book)
            async with database.snapshot() as connection:
                stored = await loading.load(connection, "p")
            assert (kept.totals, kept.campaigns) == (stored.totals, stored.campaigns)
            assert (kept.days, kept.unanswered) == (stored.days, stored.unanswered)
            now = datetime.now(UTC)
            assert kept.beliefs(now).tolist() == stored.beliefs(now).tolist()


def grant(desks, **fields):
    request = DecisionRequest(portfolio="p", **fields)
    return desks.submit("p", lambda book, now: decide(book, request, now, 1), request.needs)


async def test_requests_that_wait_together_are_committed_together(database_url):
    async with replicas(database_url) as (desks, _, groups):
        await grant(desks)
        answers = await asyncio.gather(*[grant(desks) for _ in range(50)])
        assert [answer.grants[0][0].number for answer in answers] == list(range(2, 52))
        assert (groups[0], sum(groups)) == (1, 51)
        assert max(groups) > 10


async def test_requests_that_come_during_the_wait_for_a_lock_join_its_group(database_url):
    async with replicas(database_url) as (desks, other, groups), Database(database_url) as rival:
        # A process's first decision loads the policy, which would use up a group's time.
        await grant(other)
        async with rival.transaction() as connection:
            await locking.lock(connection, "p", None, 60)
            first = grant(desks)
            await asyncio.to_thread(wait_for_the_lock, database_url)
            later = [grant(desks) for _ in range(5)]
        answers = await asyncio.gather(first, *later)
        assert [answer.grants[0][0].number for answer in answers] == [2, 3, 4, 5, 6, 7]
        assert groups == [1, 6]


async def test_a_replica_never_answers_from_a_book_that_another_has_outdated(database_url):
    async with replicas(database_url) as (one, other, _):
        await grant(one)
        added = CampaignSettings(id="b", cost=990)
        await other.submit("p", lambda book, now: managing.add_campaign(book, added, now))
        [(decision, remaining)] = (await grant(other, campaign=["b"])).grants
        assert remaining == 0

        outcome = Outcome(portfolio="p", decision_id=decision.id, clicks=0, cost=0)
        status = one.submit("p", lambda book, now: observe(book, outcome, now), outcome.needs)
        assert await status == "recorded"
        # By its own book, this replica has nothing to grant, and so nothing to write.
        assert (await grant(other, campaign=["a"])).grants[0][1] == 980_000_000


async def test_a_replica_settles_a_decision_that_is_newer_than_its_book(database_url):
    async with replicas(database_url) as (one, other, _):
        await grant(one)
        for _ in range(5):
            [(decision, _)] = (await grant(other)).grants
        outcome = Outcome(portfolio="p", decision_id=decision.id, clicks=1)
        status = one.submit("p", lambda book, now: observe(book, outcome, now), outcome.needs)
        assert await status == "recorded"


def settle(desks, answer, **figures):
    outcome = Outcome(portfolio="p", decision_id=answer.grants[0][0].id, **figures)
    return desks.submit("p", lambda book, now: observe(book, outcome, now), outcome.needs)


def campaigns_of(desks):
    return desks.submit("p", lambda book, now: dict(book.campaigns))


async def test_a_replica_reads_again_only_what_either_side_has_changed(database_url):
    campaigns = [{**BLOCK, "id": name, "budget": 20} for name in "abc"]
    async with replicas(database_url, campaigns) as (one, other, _):
        mine = await grant(one, campaign=["a"])
        before = await campaigns_of(one)
        await settle(other, await grant(other, campaign=["b"]), clicks=7)
        await grant(other, campaign=["b"])
        # Its first try, on the outdated book, changes a and b, and must leave no trace.
        refused, _ = await asyncio.gather(grant(one, campaign=["b"]), settle(one, mine, clicks=3))
        assert refused.shortfall.reason == "no_eligible_campaign"
        after = await campaigns_of(one)
        assert [after[name] is before[name] for name in "abc"] == [False, False, True]
        assert [after[name].totals.clicks for name in "abc"] == [3, 7, 0]


async def test_a_replica_does_not_catch_up_on_another_portfolio_of_the_same_id(database_url):
    campaigns = [{**BLOCK, "id": name} for name in "ab"]
    async with replicas(database_url, campaigns) as (one, other, _):
        await grant(one, campaign=["a"])
        psql(database_url, "SET session_replication_role = replica", *FORGET)
        portfolio = Portfolio(id="p", budget=1000, policy="bts", campaigns=campaigns)
        async with Database(database_url) as database, database.transaction() as connection:
            await saving.create(connection, managing.create(portfolio, datetime.now(UTC)))
        for _ in range(3):
            await grant(other, campaign=["b"])
        assert (await campaigns_of(one))["a"].totals.pending == 0


@pytest.mark.parametrize("left", [0, 5])
async def test_a_request_id_that_was_taken_as_new_still_gets_its_first_answer(database_url, left):
    async with replicas(database_url, [{**BLOCK, "budget": 10 * (2 + left)}]) as (desks, _, _):
        first = await grant(desks, request_id="first")
        await grant(desks, request_id="second")
        again, fresh = await asyncio.gather(*[grant(desks, request_id=n) for n in ("first", "3")])
        assert (again.repeated, again.grants[0][0]) == (True, first.grants[0][0])
        assert [each.number for each, _ in fresh.grants] == ([3] if left else [])


def crash(book, now):
    decide(book, DecisionRequest(portfolio="p"), now, 1)
    raise ZeroDivisionError


def break_an_invariant(book, now):
    decide(book, DecisionRequest(portfolio="p"), now, 1)
    book.totals.clicks = -1


@pytest.mark.parametrize(
    ("bad", "error"), [(crash, ZeroDivisionError), (break_an_invariant, IntegrityError)]
)
async def test_a_job_that_fails_halfway_fails_alone_and_leaves_nothing(database_url, bad, error):
    async with replicas(database_url) as (desks, _, _):
        await grant(desks)
        jobs = grant(desks), desks.submit("p", bad), grant(desks)
        _, failure, last = await asyncio.gather(*jobs, return_exceptions=True)
        assert isinstance(failure, error)
        assert last.grants[0][1] == 970_000_000


@pytest.mark.parametrize("is_outdated", [False, True])
async def test_a_fault_that_a_second_try_hides_is_logged_and_counted(
    database_url, caplog, is_outdated
):
    faults, commits = [KeyError("stale")], []

    def fail_once(book, now):
        if faults:
            raise faults.pop()
        return "done"

    async with replicas(database_url) as (other, _, _), Database(database_url) as database:
        desks = Desks(database, 1000, commits.append)
        await grant(desks)
        if is_outdated:
            await grant(other)
        assert await desks.submit("p", fail_once) == "done"
    # An outdated book may fail in any way, and that is no fault.
    assert commits[-1].followed_a_fault == ("KeyError: 'stale'" in caplog.text) != is_outdated
