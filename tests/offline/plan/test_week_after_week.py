"""The plan's own files, applied for twelve weeks in markets that do not share its curve."""

import numpy as np
import pytest

from benchmarks.weekly import command, follow
from benchmarks.weekly_market import DAYS, KINDS, Kind, Market
from nextarm.offline.plan.outlook import Outlook
from nextarm.offline.plan.saturation import SATURATION, with_saturation
from tests.offline.plan.reports import by_name, steady

BRAND, STEADY_BRAND, *_, ALREADY_BEST = KINDS.values()


def in_portfolio(database_url, name, *flags):
    return command("--portfolio", name, "--database-url", database_url, *flags)


def test_a_portfolio_keeps_the_total_where_a_plan_without_one_loses_it(database_url):
    remembered = follow(Market(STEADY_BRAND, 4), in_portfolio(database_url, "a"), ignored_week=3)
    alone = follow(Market(STEADY_BRAND, 4), command(), ignored_week=3)
    assert remembered.spend.mean() == pytest.approx(1, abs=0.02)
    assert remembered.revenue - 1 > (remembered.best - 1) / 2
    assert 0.75 < alone.spend[-1] < 0.97


@pytest.mark.slow
@pytest.mark.parametrize("kind", [BRAND, ALREADY_BEST], ids=["brand", "already best"])
def test_following_the_plans_gains_or_does_no_harm(database_url, kind):
    runs = [follow(Market(kind, n), in_portfolio(database_url, str(n)), n) for n in range(6)]
    revenue, best = np.mean([(run.revenue, run.best) for run in runs], axis=0)
    assert revenue > (0.99 if kind.is_tuned else (1 + best) / 2)
    assert [run.spend.mean() for run in runs] == pytest.approx([1] * 6, abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("ratio", [0.9, 1.2])
def test_a_target_is_reached_from_either_side(database_url, ratio):
    market, last_week = Market(Kind(has_brand=False, headroom=(4, 6)), 2), slice(DAYS - 7, DAYS)

    def roas(days):
        spend, revenue = market.expected(market.budgets, days)
        return revenue.sum() / spend.sum()

    target = ratio * roas(slice(0, 28))
    follow(market, in_portfolio(database_url, "a", "--target-roas", str(target)), 3)
    assert roas(last_week) == pytest.approx(target, rel=0.1)
    assert (market.budgets.sum() > market.first_budgets.sum()) == (ratio < 1)


def test_a_campaigns_curve_flattens_as_plans_raise_it(weeks):
    first = weeks.plan(steady())
    lines = weeks.memory.plans[0].lines
    ones = np.ones(3)
    outlook = Outlook(np.array([200.0, 100, 90]), ones, ones, ones, ones, first.elasticity, 0.55)
    found = with_saturation(outlook, [line.response for line in lines]).elasticities
    assert found == pytest.approx(first.elasticity * np.array([2, 1, 0.9]) ** -SATURATION)


def test_a_raise_that_bought_no_more_clicks_counts_against_its_campaign(weeks, report):
    roas = {"Brand": 8.0, "Generic": 8.0, "Promo": 1.0}
    weeks.plan(steady(Promo=250.0), roas=roas)
    raised = [100] * 4 + [130]
    path = report(steady(35, Brand=raised, Generic=raised, Promo=[250] * 4 + [190]), roas=roas)
    path.write_text(path.read_text().replace("Generic,260,", "Generic,200,"))
    plan = weeks.plan_files(path)
    marginal, outcome = by_name(plan, "marginal_return"), by_name(plan, "outcome_now")
    steepness = {name: marginal[name] / outcome[name] for name in ("Brand", "Generic")}
    assert 0.5 < steepness["Generic"] / steepness["Brand"] < 0.85
