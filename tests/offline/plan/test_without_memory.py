import numpy as np
import pytest

from tests.offline.plan.reports import ROAS, by_name, steady, swinging


def test_spend_that_follows_demand_is_not_raised_and_the_remedies_are_named(report, plan):
    found = plan(report(steady(Brand=swinging())))
    assert by_name(found) == {"Brand": 100, "Generic": 130, "Promo": 70}
    assert "limited by demand" in by_name(found, "reason")["Brand"]
    (warning,) = [each for each in found.warnings if "budgets are unknown" in each]
    assert "budget column" in warning
    assert "--portfolio" in warning


def test_swings_that_the_whole_account_has_are_taken_for_uneven_delivery(report, plan):
    spend = 100 + (swinging() - 100) * 0.8
    all_swing = steady(Brand=spend, Generic=spend, Promo=spend)
    assert by_name(plan(report(all_swing, roas=ROAS | {"Brand": 5.0})))["Brand"] == 130
    # But not in one that returns twice what the others do, as a brand does.
    assert by_name(plan(report(all_swing)))["Brand"] == 100


def test_a_budget_column_overrules_the_look_of_the_spend(report, plan):
    found = plan(report(steady(Brand=swinging()), Budget=100))
    assert by_name(found, "new_budget")["Brand"] == 130
    assert not any("unknown" in each for each in found.warnings)


def test_a_campaign_that_left_the_others_money_unspent_is_not_raised_again(report, plan):
    found = plan(report(steady(Promo=[100, 100, 100, 70])))
    assert by_name(found) == {"Brand": 100, "Generic": 100, "Promo": 70}
    took_it = plan(report(steady(Brand=[100, 100, 100, 130], Promo=[100, 100, 100, 70])))
    assert by_name(took_it)["Brand"] == 169


def test_a_platform_that_delivers_under_its_budgets_does_not_shrink_them(report, plan):
    found = plan(report(steady(Brand=93.0, Generic=93.0, Promo=93.0), Budget=100))
    assert by_name(found, "new_budget") == {"Brand": 130, "Generic": None, "Promo": 70}


BUDGETS = {"Brand": 130, "Generic": 100, "Promo": 70}


@pytest.mark.parametrize(
    "column", [BUDGETS, lambda name, day: BUDGETS[name] if day >= 21 else 100], ids=["now", "daily"]
)
def test_money_cut_for_a_raise_that_went_unspent_goes_back(report, plan, column):
    found = plan(report(steady(Promo=[100, 100, 100, 70]), Budget=column))
    assert found.totals == (270, 300)
    assert by_name(found)["Brand"] == 100


def test_money_that_went_back_does_not_go_back_twice(report, plan):
    spend = steady(Generic=[100, 100, 100, 130], Promo=[100, 100, 70, 70])
    assert plan(report(spend, Budget=BUDGETS | {"Generic": 130})).totals == (300, 300)


@pytest.mark.parametrize(
    "column",
    [
        BUDGETS | {"Brand": 300},
        lambda name, day: BUDGETS[name] if day >= 21 or name == "Brand" else 100,
    ],
    ids=["now", "daily"],
)
def test_a_cut_that_paid_for_no_raise_is_the_users_own(report, plan, column):
    assert plan(report(steady(Promo=[100, 100, 100, 70]), Budget=column)).totals == (270, 270)


@pytest.mark.parametrize(("platform", "budget"), [("google", 130), ("microsoft", 182)])
def test_only_google_makes_up_for_the_days_that_a_campaign_rests(report, plan, platform, budget):
    spend = steady(Brand=np.array([140.0] * 5 + [0, 0]))
    found = plan(report(spend, platform=platform))
    assert (by_name(found)["Brand"], by_name(found, "new_budget")["Brand"]) == (130, budget)


def test_a_campaign_at_its_budget_on_some_days_is_counted_on_for_a_part(report, plan):
    brand = np.array([150.0, 150, 80, 80, 80, 80, 80])
    found = plan(report(steady(Brand=brand), Budget={"Brand": 150, "Generic": 100, "Promo": 100}))
    assert by_name(found)["Brand"] == pytest.approx(100 + 30 * 300 / 700 / 2, abs=0.01)
    assert by_name(found, "new_budget")["Brand"] == pytest.approx(195, abs=0.1)


def test_a_week_that_falls_short_by_chance_gets_no_raise_that_others_do_not_pay_for(report, plan):
    found = plan(report(steady(Brand=swinging(mean=88)), Budget=100))
    rise = by_name(found, "new_budget")["Brand"] / 100
    assert rise == pytest.approx(by_name(found)["Brand"] / 88, abs=0.001)
    assert rise > 1


def test_last_weeks_moves_are_not_taken_back_as_far_as_they_went(report, plan):
    spend = steady(Brand=[100, 100, 100, 130], Generic=None, Promo=[100, 100, 100, 70])
    found = plan(report(spend, roas={"Brand": 4.0, "Promo": 4.0}))
    assert 100 < by_name(found)["Brand"] < 125
