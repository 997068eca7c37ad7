from dataclasses import replace
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import numpy as np
import polars as pl
import pytest

from benchmarks.sample_logs import daily_log, with_sales
from nextarm.client import Client
from nextarm.errors import NextarmError
from nextarm.ledger.settings import Portfolio
from nextarm.offline.fit import estimates
from nextarm.offline.fit.loading import load_portfolio
from nextarm.offline.fit.model import Choices
from nextarm.offline.fit.outcomes import undated_rows
from nextarm.offline.fit.portfolio import fit_portfolio


@pytest.fixture
def client(service):
    with Client(service.url) as client:
        yield client


def history(days=10, age=1):
    start = datetime.now(UTC).date() - timedelta(days - 1 + age)
    return daily_log(np.tile([1.0, 0.5, 0.2], (days, 1)), start=start)


def fitted(log, objective="clicks", elasticity=None):
    fit = fit_portfolio(log, "1000", Choices(objective, elasticity, 7), portfolio_id=uuid4().hex)
    return Portfolio.model_validate(fit.portfolio)


def with_evidence_in_priors(log):
    """A file without head starts, whose priors hold the log's clicks."""
    daily, dispersion = log.daily(), np.ones(3)
    shared = estimates.estimate_shared_prior(daily, 7, dispersion)
    priors = np.add(shared, np.transpose(estimates.weigh_evidence(daily, 7, dispersion)))
    campaigns = [
        {"id": name, "cost": 5, "reward": {"shape": shape, "rate": rate}}
        for name, (shape, rate) in zip(daily.campaigns, priors.tolist(), strict=True)
    ]
    return Portfolio(id=uuid4().hex, budget=1000, half_life_days=7, campaigns=campaigns)


def next_rates(client, portfolio):
    campaigns = client.get_portfolio(portfolio.id).campaigns
    return [each.posterior.next_per_cost.mean for each in campaigns]


def histories(client, portfolio):
    return [each.history for each in client.get_portfolio(portfolio.id).campaigns]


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
    portfolio = with_evidence_in_priors(log)
    if was_loaded_bare:
        load(client, portfolio, None)
    load(client, portfolio, log)
    written = [each.reward.shape for each in portfolio.campaigns]
    assert shapes(client, portfolio) == pytest.approx(written, rel=0.01)


def test_priors_that_are_kept_have_the_history_added(client):
    log = history()
    portfolio = fitted(log)
    load(client, portfolio, log, keep_priors=True)
    assert shapes(client, portfolio)[0] > 1.7 * portfolio.campaigns[0].head_start.clicks


@pytest.mark.parametrize("form", ["daily", "weekly", "undated"])
@pytest.mark.parametrize("was_loaded_bare", [False, True])
def test_history_takes_the_place_of_head_starts(client, form, was_loaded_bare):
    log = with_sales(history(days=28), [0.02, 0.1, 0.1], [50, 20, 90])
    sums = pl.selectors.float().sum()
    if form == "weekly":
        weeks = log.rows.group_by("campaign", pl.int_range(pl.len()).alias("week") // 21)
        log = replace(log, rows=weeks.agg(pl.min("time"), sums), days_a_row=7)
    if form == "undated":
        log = replace(log, rows=log.rows.group_by("campaign").agg(sums))
    bare, taught = fitted(log, "value"), fitted(log, "value")
    load(client, bare, None)
    if was_loaded_bare:
        load(client, taught, None)
    first, second = (load(client, taught, log) for _ in range(2))
    assert (first.priors_replaced, first.recorded) == (3, 90 if form == "undated" else 84)
    assert (second.priors_replaced, second.duplicate) == (0, first.recorded)
    assert [each.value for each in histories(client, taught)] == [2800, 2800, 5040]
    assert shapes(client, taught) == pytest.approx(shapes(client, bare), rel=0.02)
    assert next_rates(client, taught) == pytest.approx(next_rates(client, bare), rel=0.02)


def test_a_history_of_later_days_leaves_the_head_starts(client):
    assert load(client, fitted(history(age=11)), history()).priors_replaced == 0


def test_a_later_report_adds_its_new_days_and_restates_those_that_changed(client):
    log = history()
    portfolio = fitted(log)
    load(client, portfolio, replace(log, rows=log.rows.head(15)))
    restated = log.rows.with_columns(pl.col("clicks") + (pl.int_range(pl.len()) == 0))
    loaded = load(client, portfolio, replace(log, rows=restated))
    assert (loaded.recorded, loaded.restated, loaded.duplicate, loaded.rejected) == (15, 1, 14, [])
    assert histories(client, portfolio)[0].clicks == 1001


def test_the_last_load_wins_even_with_figures_that_were_sent_before(client):
    portfolio = fitted(log := history())
    for extra, restated in [(0, 0), (5, 30), (5, 0), (0, 30), (7, 30), (7, 0)]:
        report = replace(log, rows=log.rows.with_columns(pl.col("clicks") + extra))
        assert load(client, portfolio, report).restated == restated
        assert histories(client, portfolio)[0].clicks == 1000 + 10 * extra


def test_days_gain_their_conversions_and_do_not_lose_them(client):
    portfolio = fitted(log := history())
    load(client, portfolio, log)
    assert load(client, portfolio, with_sales(log, 0.015)).restated == 30
    with pytest.raises(NextarmError, match="--conversions"):
        load(client, portfolio, log)
    assert [each.conversions for each in histories(client, portfolio)] == [15, 7.5, 3]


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
    alone = fitted(undated, elasticity=1.0)
    assert [load(client, alone, undated).recorded for _ in range(2)] == [3, 0]


@pytest.mark.parametrize("length", [10, 90])
def test_an_undated_report_is_loaded_over_the_days_of_its_title(client, length):
    log, today = history(), datetime.now(UTC).date()
    undated = replace(log, rows=log.rows.head(9).drop("time"))
    portfolio = fitted(undated)
    load(client, portfolio, undated)
    titled = replace(undated, period=(today - timedelta(length), today - timedelta(1)))
    load(client, portfolio, titled)
    assert client.get_campaign(portfolio.id, "c00").history.cost == 300
    (row, *_) = undated_rows(titled, {"c00": "c00"}, {"c00": today})
    assert len({each["occurred_at"] for each in row}) == length
