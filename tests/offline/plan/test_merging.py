from datetime import timedelta

import numpy as np
import pytest

from nextarm.errors import NextarmError
from tests.offline.plan.reports import MONDAY, ROAS, by_name, steady

IDS = {"Brand": 1, "Generic": 2, "Promo": 3}


def totals(weeks):
    days = weeks.memory.reports.days
    return round(days["cost"].sum(), 6), round(days["value"].sum(), 6)


def renamed(spend, name="Brand"):
    return {"Winter" if each == name else each: costs for each, costs in spend.items()}


def test_days_that_two_reports_have_are_restated_and_not_doubled(weeks):
    weeks.plan(steady())
    weeks.plan(steady(35), roas=ROAS | {"Promo": 3.0})
    assert totals(weeks) == (35 * 300, 7 * 1400 + 28 * 1500)


def test_two_reports_of_one_account_in_one_command_are_one_account(report, plan):
    found = plan(report(steady()), report(steady(35), skip=7))
    assert (found.totals, len(found.reports.accounts)) == ((300, 300), 1)


@pytest.mark.parametrize("ids", [IDS | {"Winter": 1}, None], ids=["by id", "by its days"])
def test_a_renamed_campaign_is_the_same_one_and_keeps_its_limits(weeks, ids):
    weeks.plan(steady(Brand=120.0), {"hold": ["Brand"]}, Campaign_ID=ids)
    plan = weeks.plan(renamed(steady(35, Brand=120.0)), Campaign_ID=ids)
    assert by_name(plan, "reason")["Winter"] == "leave it: it is held"
    assert (len(plan.reports.campaigns), totals(weeks)[0]) == (3, 35 * 320)


def test_a_new_campaign_with_an_old_name_is_another(weeks):
    weeks.plan(steady(), Campaign_ID=IDS)
    plan = weeks.plan(steady(63), Campaign_ID=IDS | {"Brand": 9})
    assert (len(plan.reports.campaigns), plan.totals[0]) == (4, 300)


def test_accounts_without_ids_are_told_apart_by_their_spend_week_after_week(weeks, report):
    small = dict.fromkeys(ROAS, 40.0)
    weeks.plan_files(report(steady()), report(steady(**small)))
    plan = weeks.plan_files(report(steady(35, **small), skip=7), report(steady(35), skip=7))
    brands = {each.account: each.current for each in plan.campaigns if each.name == "Brand"}
    assert (brands, totals(weeks)[0]) == ({"report1": 100, "report2": 40}, 35 * 420)


def test_a_campaign_that_a_filtered_report_leaves_out_keeps_its_money(weeks):
    weeks.plan(steady())
    plan = weeks.plan(steady(35, Promo=None))
    assert (plan.totals, by_name(plan)["Promo"]) == ((300, 300), 100)
    assert any("leaves out 'Promo'" in each for each in plan.warnings)


def test_an_older_report_adds_its_days_and_brings_no_campaign_back(weeks, report):
    weeks.plan(steady(70))
    plan = weeks.plan_files(report(steady(Spring=50.0)))
    assert (plan.totals[0], plan.last_day) == (300, MONDAY + timedelta(69))
    assert totals(weeks)[0] == 28 * 300 + 28 * 350


def test_days_restate_their_part_of_a_longer_period(weeks, tmp_path):
    rows = [f"{name},5600,2800,224,11200" for name in ROAS]
    title = ["Campaign report", '"March 2, 2026 - March 29, 2026"']
    header = "Campaign,Clicks,Cost,Conversions,Conv. value"
    (path := tmp_path / "march.csv").write_text("\n".join([*title, header, *rows]))
    weeks.plan_files(path)
    plan = weeks.plan(steady(35, **dict.fromkeys(ROAS, 110.0)), skip=21)
    assert (plan.totals[0], totals(weeks)[0]) == (330, 21 * 300 + 14 * 330)


def test_each_report_keeps_its_own_last_day_platform_and_currency(report, plan):
    euros = report(steady(21, Brand=None, Generic=None), platform="meta", currency="EUR")
    found = plan(report(steady(Promo=None)), euros, rates={"EUR": 1.1})
    (promo,) = [each for each in found.campaigns if each.platform == "meta"]
    assert (found.currency, found.totals, found.last_day) == (
        "USD",
        (310, 310),
        MONDAY + timedelta(27),
    )
    assert (promo.current, promo.proposed, promo.new_budget, promo.currency) == (110, 77, 70, "EUR")
    assert promo.roas == pytest.approx(2)
    assert any("claim the same sale" in each for each in found.warnings)


def test_a_report_by_week_is_planned_beside_one_by_day(report, plan, tmp_path):
    rows = [f"{MONDAY + timedelta(7 * week)},Video,1400,700,7,350" for week in range(4)]
    header = "Week,Campaign,Clicks,Spend,Conversions,Revenue"
    (path := tmp_path / "weeks.csv").write_text("\n".join([header, *rows]))
    found = plan(report(steady()), path)
    assert (by_name(found, "current")["Video"], by_name(found)["Video"]) == (100, 70)


def test_a_rate_is_remembered_and_may_be_given_in_either_currency(weeks, report):
    dollars, euros = report(steady()), report(steady(), platform="meta", currency="EUR")
    assert weeks.plan_files(dollars, euros, rates={"EUR": 1.1}).totals[0] == 630
    assert weeks.plan_files().totals[0] == 630
    assert weeks.plan_files(euros, dollars, rates={"USD": 0.8}).totals[0] == 675


def test_the_objective_is_one_that_every_report_has(report, plan, tmp_path):
    rows = [f"{MONDAY + timedelta(day)},Video,100,100,2" for day in range(28)]
    (path := tmp_path / "leads.csv").write_text(
        "\n".join(["Day,Campaign,Clicks,Spend,Conversions", *rows])
    )
    assert plan(report(steady()), path).objective == "conversions"
    with pytest.raises(NextarmError, match="leads has no revenue"):
        plan(report(steady()), path, target_roas=3)


def test_another_currency_needs_its_rate(report, plan):
    with pytest.raises(NextarmError, match="--rate EUR="):
        plan(report(steady()), report(steady(), platform="meta", currency="EUR"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Day,Campaign,Customer ID,Clicks,Cost\n2026-03-29,Brand,7,200,100", "would erase"),
        ("Campaign,Clicks,Cost\nBrand,200,100", "which days"),
        ("Day,Campaign,Clicks,Cost\n2097-03-29,Brand,200,100", "still to come"),
        ("Day,Search term,Campaign,Clicks,Cost\n2026-03-29,tea,Brand,20,10", "a part of them"),
        ("Day,Ad group,Customer ID,Clicks,Cost\n2026-03-29,Tea,7,20,10", "count twice"),
        ("Day,Campaign,Customer ID,Clicks,Cost (EUR)\n2026-03-29,Brand,7,20,10", "in USD"),
    ],
)
def test_a_report_that_would_spoil_the_history_is_refused(weeks, tmp_path, text, cause):
    weeks.plan(steady(), Customer_ID=7)
    (path := tmp_path / "bad.csv").write_text(text)
    with pytest.raises(NextarmError, match=cause):
        weeks.plan_files(path)


def test_any_order_of_overlapping_reports_gives_each_day_once(weeks, report):
    rng = np.random.default_rng(0)
    spend = steady(70, **{name: rng.uniform(98, 102, 70).round(2) for name in ROAS})
    for end in rng.permutation([28, 35, 49, 56, 70]):
        weeks.plan({name: costs[:end] for name, costs in spend.items()})
    assert totals(weeks)[0] == pytest.approx(sum(costs.sum() for costs in spend.values()))


def test_an_account_whose_campaigns_were_all_built_anew_is_the_same(weeks):
    weeks.plan(steady(), Campaign_ID=IDS)
    plan = weeks.plan(steady(63), Campaign_ID={name: each + 10 for name, each in IDS.items()})
    assert (len(plan.reports.accounts), plan.totals) == (1, (300, 300))


def test_two_accounts_that_spend_nearly_alike_are_two(report, plan):
    assert plan(report(steady()), report(steady(**dict.fromkeys(ROAS, 103.0)))).totals[0] == 609


def test_an_id_that_was_saved_as_a_decimal_is_the_same_id(weeks):
    weeks.plan(steady(), Campaign_ID=IDS)
    plan = weeks.plan(steady(35), Campaign_ID={name: float(each) for name, each in IDS.items()})
    assert [each.id for each in plan.reports.campaigns] == ["1", "2", "3"]
