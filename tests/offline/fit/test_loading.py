from dataclasses import replace
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import numpy as np
import polars as pl
import pytest

from benchmarks.sample_logs import daily_log
from nextarm.client import Client
from nextarm.errors import NextarmError
from nextarm.ledger.settings import Portfolio
from nextarm.offline.fit.loading import load_portfolio
from nextarm.offline.fit.portfolio import fit_portfolio


@pytest.fixture
def client(service):
    with Client(service.url) as client:
        yield client


def history(days=10, age=1):
    start = datetime.now(UTC).date() - timedelta(days - 1 + age)
    return daily_log(np.tile([1.0, 0.5, 0.2], (days, 1)), start=start)


def fitted(log):
    fit = fit_portfolio(log, "1000", portfolio_id=uuid4().hex, half_life_days=7)
    return Portfolio.model_validate(fit.portfolio)


def load(client, portfolio, log, **options):
    return load_portfolio(client, portfolio, log, datetime.now(UTC), **options)


def shapes(client, portfolio):
    return [each.posterior.shape for each in client.get_portfolio(portfolio.id).campaigns]


def test_a_second_load_changes_nothing_and_history_is_not_charged(client):
    log = history(days=340)
    portfolio = fitted(log)
    first = load(client, portfolio, log)
    before = client.get_portfolio(portfolio.id)
    second = load(client, portfolio, log)
    assert (first.created, first.recorded, first.rejected) == (True, 1020, [])
    assert (second.created, second.recorded, second.duplicate) == (False, 0, 1020)
    assert client.get_portfolio(portfolio.id).version == before.version
    assert [each.history.clicks for each in before.campaigns] == [34_000, 17_000, 6_800]
    assert before.remaining == 1000


@pytest.mark.parametrize("age", [1, 7, 200])
@pytest.mark.parametrize("was_loaded_bare", [False, True])
def test_history_does_not_count_again_what_the_fitted_priors_hold(client, age, was_loaded_bare):
    log = history(age=age)
    portfolio = fitted(log)
    if was_loaded_bare:
        load(client, portfolio, None)
    load(client, portfolio, log)
    written = [each.reward.shape for each in portfolio.campaigns]
    assert shapes(client, portfolio) == pytest.approx(written, rel=0.01)


def test_priors_that_are_kept_have_the_history_added(client):
    log = history()
    portfolio = fitted(log)
    load(client, portfolio, log, keep_priors=True)
    assert shapes(client, portfolio)[0] > 1.7 * portfolio.campaigns[0].reward.shape


def test_a_later_report_adds_its_new_days_and_names_those_that_changed(client):
    log = history()
    portfolio = fitted(log)
    load(client, portfolio, replace(log, rows=log.rows.head(15)))
    restated = log.rows.with_columns(pl.col("clicks") + (pl.int_range(pl.len()) == 0))
    loaded = load(client, portfolio, replace(log, rows=restated))
    assert (loaded.recorded, loaded.duplicate, len(loaded.rejected)) == (15, 14, 1)
    assert loaded.rejected[0].startswith("history:c00:")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda log: replace(log, currency="EUR"), "history is in EUR"),
        (lambda log: replace(log, rows=log.rows.drop("cost")), "--cost"),
        (lambda log: replace(log, rows=log.rows.with_columns(campaign=pl.lit("z"))), "no campaign"),
    ],
)
def test_a_history_that_does_not_suit_creates_nothing(client, change, cause):
    portfolio = fitted(history())
    with pytest.raises(NextarmError, match=cause):
        load(client, portfolio, change(history()))
    assert load(client, portfolio, None).created


def test_an_undated_report_is_not_added_to_other_history(client):
    log = history()
    undated = replace(log, rows=log.rows.head(9).drop("time"))
    portfolio = fitted(log)
    load(client, portfolio, log)
    with pytest.raises(NextarmError, match="other history already"):
        load(client, portfolio, undated)
    alone = fitted(undated)
    assert [load(client, alone, undated).recorded for _ in range(2)] == [3, 0]
