import pytest

from nextarm.errors import NextarmError
from nextarm.offline.plan.document import describe
from nextarm.offline.plan.wording import sentences
from tests.offline.plan.reports import ROAS, by_name, steady
from tests.offline.samples import real

ALIKE = dict.fromkeys(ROAS, 4.0)


def test_each_campaign_shows_its_return_and_what_more_money_would_bring(report, plan):
    found = plan(report(steady()), elasticity=0.6)
    assert by_name(found, "roas") == pytest.approx(ROAS)
    assert by_name(found, "cpa") == pytest.approx({name: 50 / each for name, each in ROAS.items()})
    expected = {name: 0.6 * each for name, each in ROAS.items()}
    assert by_name(found, "marginal_return") == pytest.approx(expected, rel=0.04)


def test_the_outcome_at_other_totals_follows_the_curve(report, plan):
    totals = describe(plan(report(steady(), roas=ALIKE), elasticity=0.5))["totals"]
    assert [each["total"] for each in totals] == [210, 255, 300, 345, 390]
    for each in totals:
        assert each["outcome"] == pytest.approx(1200 * (each["total"] / 300) ** 0.5, rel=0.005)
        assert each["roas"] == pytest.approx(each["outcome"] / each["total"])


@pytest.mark.parametrize("roas", [3.7, 4.4])
@pytest.mark.parametrize("kind", ["roas", "cpa"])
def test_a_target_gives_the_most_that_meets_it(report, plan, kind, roas):
    target = {"target_roas": roas} if kind == "roas" else {"target_cpa": 50 / roas}
    found = plan(report(steady(), roas=ALIKE), elasticity=0.5, **target)
    assert found.totals[1] == pytest.approx(300 * (4 / roas) ** 2, rel=0.01)
    assert describe(found)["target"]["met"]
    assert "is the most that meets" in sentences(found)[1]


@pytest.mark.parametrize(("ceiling", "total"), [(None, 390), (320, 320), (500, 390), (250, 250)])
def test_a_target_stops_at_the_largest_change_or_the_ceiling(report, plan, ceiling, total):
    found = plan(report(steady()), target_roas=1, daily_budget=ceiling)
    assert found.totals == (300, total)
    assert not any("conflicts" in each for each in found.warnings)


@pytest.mark.parametrize(("target", "later"), [(6, "about 13"), (100, "No deeper cut")])
def test_a_target_that_cannot_be_met_says_so(report, plan, target, later):
    found = plan(report(steady(), roas=ALIKE), elasticity=0.5, target_roas=target)
    assert (found.totals[1], describe(found)["target"]["met"]) == (210, False)
    assert "cannot be met" in sentences(found)[1]
    assert later in sentences(found)[1]


def test_a_target_that_a_better_split_will_meet_cuts_no_further_than_that_needs(report, plan):
    found = plan(report(steady(), roas=ROAS | {"Generic": 1, "Promo": 1}), target_roas=4.3)
    assert not found.total.meets_target
    assert 240 < found.totals[1] == pytest.approx(found.total.meets_later)


def test_money_that_buys_nearly_nothing_is_named_with_the_way_to_cut_it(report, plan):
    path = report(steady(), roas=ROAS | {"Promo": 0.2}, Budget=500)
    found = plan(path)
    assert by_name(found, "buys_nearly_nothing") == {
        "Brand": False,
        "Generic": False,
        "Promo": True,
    }
    assert sentences(found)[0].startswith("100.00 a day, 33% of the spend, buys nearly nothing")
    assert "--daily-budget 270.00" in sentences(found)[0]
    assert by_name(plan(path, daily_budget=270), "new_budget") == dict.fromkeys(ROAS) | {
        "Promo": 70
    }


def test_a_real_account_is_told_of_its_wasted_spend(plan):
    found = plan(real("amazon_sp_daily.csv"))
    largest = found.campaigns[0]
    assert largest.buys_nearly_nothing
    assert largest.roas == pytest.approx(0.1, abs=0.03)
    assert "buys nearly nothing" in sentences(found)[0]


@pytest.mark.parametrize(
    ("limits", "proposed"),
    [
        ({"hold": ["Brand"]}, [100, 130, 70]),
        ({"most": {"Brand": 110}, "least": {"Promo": 90}}, [110, 100, 90]),
        ({"most": {"Brand": 50}}, [50, 130, 120]),
        ({"least": {"Promo": 150}}, [80, 70, 150]),
    ],
)
def test_a_campaigns_limits_come_before_the_largest_change(report, plan, limits, proposed):
    found = plan(report(steady()), **limits)
    assert by_name(found) == dict(zip(ROAS, proposed, strict=True))


def test_a_written_budget_keeps_within_its_max(report, plan):
    found = plan(report(steady(), Budget=108), most={"Brand": 120})
    assert by_name(found, "new_budget")["Brand"] == 120


def test_a_min_that_demand_does_not_allow_takes_no_money_and_says_so(report, plan):
    budgets = {"Brand": 500, "Generic": 100, "Promo": 100}
    found = plan(report(steady(), Budget=budgets), least={"Brand": 200})
    assert by_name(found)["Brand"] == 100
    assert any("--min or --max is not met for 'Brand'" in each for each in found.warnings)


def test_a_name_that_two_accounts_have_needs_its_account(report, plan):
    paths = [report(steady(), Account_name=name) for name in ("US", "CA")]
    with pytest.raises(NextarmError, match="'US/Brand' or 'CA/Brand'"):
        plan(*paths, hold=["Brand"])
    found = plan(*paths, hold=["CA/Brand"])
    brands = {each.account: each.proposed for each in found.campaigns if each.name == "Brand"}
    assert brands == {"US": 130, "CA": 100}


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"hold": ["Bland"]}, "no campaign is called 'Bland'"),
        ({"least": {"Brand": 9}, "most": {"Brand": 8}}, "above its --max"),
        ({"most": {"Brand": float("nan")}}, "--max must be above zero"),
        ({"target_roas": 2, "target_cpa": 9}, "not both"),
        ({"target_roas": 2, "objective": "clicks"}, "--objective value"),
        ({"rates": {"USD": 2}}, "the plan's own"),
    ],
)
def test_settings_that_cannot_be_meant_are_refused(report, plan, settings, cause):
    with pytest.raises(NextarmError, match=cause):
        plan(report(steady()), **settings)
