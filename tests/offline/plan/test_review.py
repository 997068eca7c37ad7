from datetime import timedelta

import numpy as np
import pytest

from nextarm.offline.plan import wording
from nextarm.offline.plan.document import describe
from tests.offline.plan.reports import MONDAY, by_name, steady, swinging


def after(*later, days=7):
    """Four steady weeks, and then these spends of the three campaigns."""
    grid = np.repeat(later, days, axis=0).T
    return {
        name: np.append(costs, more)
        for (name, costs), more in zip(steady().items(), grid, strict=True)
    }


def verdicts(plan):
    return {each["name"]: each["verdict"] for each in describe(plan)["review"]["campaigns"]}


@pytest.fixture
def first(weeks):
    plan = weeks.plan(steady())
    assert (by_name(plan), plan.review) == ({"Brand": 130, "Generic": 100, "Promo": 70}, None)
    return plan


def test_a_review_sets_the_plan_beside_what_happened(weeks, first):
    review = describe(weeks.plan(after([128, 100, 71])))["review"]
    assert (review["last_day"], review["days"]) == (str(MONDAY + timedelta(27)), 7)
    assert [review[each] for each in ("applied", "planned", "actual")] == [True, 300, 299]
    assert review["forecast"] == pytest.approx(first.next_week._asdict())
    assert review["outcome"] == pytest.approx(7 * (128 * 8 + 100 * 4 + 71 * 2))
    assert [each["verdict"] for each in review["campaigns"]] == [
        "followed",
        "unchanged",
        "followed",
    ]
    assert "no controlled test" in review["summary"]


def test_a_raise_that_went_unspent_marks_it_full_and_its_money_goes_back(weeks, first):
    plan = weeks.plan(after([100, 100, 70]))
    assert (verdicts(plan)["Brand"], plan.totals) == ("full", (270, 300))
    assert (by_name(plan)["Brand"], by_name(plan, "new_budget")["Brand"]) == (100, None)
    assert "'Brand': full" in wording.review_changes(plan, plan.review)[0]


def test_a_full_campaign_is_tried_again_only_now_and_then_and_at_little_cost(weeks, first):
    budgets, spends, tries = by_name(first), [], {}
    for week in range(1, 15):
        spends.append([min(budgets["Brand"], 100), budgets["Generic"], budgets["Promo"]])
        plan = weeks.plan(after(*spends))
        written = {name: each for name, each in by_name(plan, "new_budget").items() if each}
        if "Brand" in written:
            tries[week] = by_name(plan)["Brand"], written["Brand"]
        budgets |= written
    assert list(tries) == [7, 14]
    assert all(proposed <= 106 and budget == 130 for proposed, budget in tries.values())
    assert np.sum(spends[1:], axis=1) == pytest.approx([300] * 13, rel=0.021)


def test_a_full_campaign_whose_demand_comes_back_is_raised_at_once(weeks, first):
    budgets = by_name(weeks.plan(after([100, 100, 70])))
    plan = weeks.plan(after([100, 100, 70], [130, budgets["Generic"], budgets["Promo"]]))
    assert by_name(plan)["Brand"] > 130


def test_a_plan_that_was_not_applied_teaches_no_ceiling(weeks, first):
    for count in (1, 2, 3):
        plan = weeks.plan(after(*[[100, 100, 100]] * count))
        assert (plan.review.was_applied, verdicts(plan)["Brand"]) == (False, "not applied")
        assert by_name(plan, "new_budget")["Brand"] == 130


@pytest.mark.parametrize(("budget", "verdict"), [(130, "full"), (100, "not applied")])
def test_a_budget_column_shows_which_changes_were_made(weeks, budget, verdict):
    weeks.plan(steady(), Budget=100)
    plan = weeks.plan(after([100, 100, 70]), Budget={"Brand": budget, "Generic": 100, "Promo": 70})
    assert (verdicts(plan)["Brand"], verdicts(plan)["Promo"]) == (verdict, "followed")


def test_a_lone_raise_that_is_not_spent_shows_a_ceiling_only_the_second_time(weeks):
    settings = {"daily_budget": 330, "hold": ["Generic", "Promo"]}
    assert by_name(weeks.plan(steady(), settings))["Brand"] == 130
    assert verdicts(weeks.plan(steady(35)))["Brand"] == "unclear"
    assert verdicts(weeks.plan(steady(42)))["Brand"] == "full"


def test_each_account_is_judged_by_its_own_spend(weeks, report):
    weeks.plan_files(report(steady()), report(steady(), platform="meta"))
    plan = weeks.plan_files(report(after([100, 100, 70])), report(steady(35), platform="meta"))
    brands = [each for each in describe(plan)["review"]["campaigns"] if each["name"] == "Brand"]
    assert [(each["platform"], each["verdict"]) for each in brands] == [
        ("google", "full"),
        ("meta", "not applied"),
    ]
    assert plan.review.was_applied is None


def test_two_new_days_are_too_few_to_judge_by_and_do_not_put_off_the_review(weeks, first):
    plan = weeks.plan(after([100, 100, 70], days=2))
    assert set(verdicts(plan).values()) == {"too early"}
    assert verdicts(weeks.plan(after([100, 100, 70], days=6)))["Brand"] == "full"


def test_planning_a_week_again_gives_the_same_plan(weeks, first):
    plan = weeks.plan(after([100, 100, 70]))
    assert describe(weeks.plan_files()) == describe(plan) | {"warnings": plan.warnings}
    assert len(weeks.memory.plans) == 2


@pytest.mark.parametrize(("spend", "taken"), [(100, 6), (300, 30)])
def test_spend_that_looks_limited_is_tried_with_little_of_the_others_money(weeks, spend, taken):
    """A fifth of the raise, unless the rest could pass the total by more than a tenth."""
    plan = weeks.plan(steady(Brand=swinging(mean=spend), Generic=160.0, Promo=140.0))
    assert by_name(plan, "new_budget")["Brand"] == pytest.approx(1.3 * spend, abs=0.1)
    assert by_name(plan)["Brand"] == pytest.approx(spend + taken, abs=0.02)


def test_a_total_that_was_given_is_kept_until_it_is_reached(weeks):
    assert weeks.plan(steady(), {"daily_budget": 450}).totals == (300, 390)
    assert weeks.plan(after([130, 130, 130])).totals == (390, 450)


def test_a_first_total_that_was_only_read_is_read_again_from_a_corrected_report(weeks, first):
    assert weeks.plan(steady(Brand=150.0)).totals == (350, 350)


def test_a_new_account_brings_its_own_money(weeks, report, first):
    plan = weeks.plan_files(report(after([130, 100, 70])), report(steady(35), platform="meta"))
    assert plan.totals == (600, 600)


def test_a_stopped_campaigns_money_goes_to_the_others(weeks, first):
    plan = weeks.plan(after([130, 100, 0]))
    assert verdicts(plan)["Promo"] == "stopped"
    assert by_name(plan) == {"Brand": 169, "Generic": 130}


def test_limits_are_remembered_until_they_are_freed(weeks):
    limits = {"hold": ["Promo"], "most": {"Brand": 110}}
    assert by_name(weeks.plan(steady(), limits)) == {"Brand": 110, "Generic": 90, "Promo": 100}
    assert by_name(weeks.plan(after([110, 90, 100]))) == {"Brand": 110, "Generic": 90, "Promo": 100}
    freed = by_name(weeks.plan_files(free=["Promo"]))
    assert (freed["Brand"], freed["Promo"] < 100) == (110, True)


def test_a_slow_week_is_not_taken_for_cuts_that_were_applied(weeks, first):
    assert verdicts(weeks.plan(after([80, 80, 80])))["Brand"] == "not applied"


def test_a_paused_campaign_has_no_part_of_the_total_until_it_resumes(weeks):
    status = {"Brand": "Enabled", "Generic": "Enabled", "Promo": "Paused"}
    plan = weeks.plan(steady(), Campaign_status=status)
    assert (plan.totals, by_name(plan)["Promo"]) == ((200, 200), 0)
    assert weeks.plan(after([130, 70, 100]), Campaign_status="Enabled").totals == (300, 300)


def test_an_account_that_had_stopped_is_not_cut_when_it_resumes(weeks):
    spend = after([0.001] * 3, [100] * 3)
    assert weeks.plan({name: costs[:32] for name, costs in spend.items()}).total.intended < 1
    assert weeks.plan(spend).totals == (300, 300)


def test_an_account_with_no_news_for_weeks_is_left_alone(weeks, report):
    weeks.plan_files(report(steady()), report(steady(), platform="meta"))
    plan = weeks.plan_files(report(steady(49)))
    assert {each.new_budget for each in plan.campaigns if each.platform == "meta"} == {None}
    assert plan.totals == (600, 600)


def test_a_target_that_is_not_given_again_is_said_to_be_dropped(weeks):
    weeks.plan(steady(), {"target_roas": 1})
    plan = weeks.plan(after([130, 130, 130]))
    assert plan.totals == (390, 390)
    assert any("had a target" in each for each in plan.warnings)


def test_a_review_with_no_new_days_claims_nothing(weeks, report, first):
    review = describe(weeks.plan_files(report(steady(35), platform="meta")))["review"]
    assert (review["applied"], review["changes"]) == (None, [])
    assert "no new days" in review["summary"]


def test_a_swinging_campaigns_low_week_does_not_hide_cuts_that_were_applied(weeks):
    weeks.plan(steady(Brand=swinging(), Generic=None))
    planned = by_name(weeks.plan_files())["Promo"]
    brand = np.append(swinging(), swinging(7, 85))
    plan = weeks.plan(steady(35, Brand=brand, Generic=None, Promo=[100] * 4 + [planned]))
    assert verdicts(plan) == {"Brand": "full", "Promo": "followed"}


def test_a_slow_week_with_the_plan_ignored_marks_nobody_full(weeks, first):
    weeks.plan(after([130, 100, 70]))
    plan = weeks.plan(after([130, 100, 70], [104, 80, 56]))
    assert by_name(plan)["Brand"] > 104
