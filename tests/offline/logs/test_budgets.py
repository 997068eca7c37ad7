import pytest


@pytest.mark.parametrize(
    ("names", "total", "daily"),
    [
        ("Budget,Budget type", "900,Campaign total", "30,Daily"),
        ("Budget,BudgetType", "900,LifetimeBudgetStandard", "30,DailyBudgetStandard"),
        ("Budget,Budgettyp", "900,Laufzeit", "30,Täglich"),
        ("budget,budget_mode", "900,BUDGET_MODE_TOTAL", "30,BUDGET_MODE_DAY"),
        ("daily_budget,lifetime_budget", "0,900", "30,0"),
        ("Daily budget,Total budget", ",900", "30,900"),
        ("campaign_budget.amount_micros,campaign_budget.period", "9,CUSTOM_PERIOD", "3e7,DAILY"),
        ("campaign_budget.amount_micros,campaign_budget.total_amount_micros", ",9", "3e7,"),
    ],
)
def test_a_total_budget_is_marked_and_is_not_a_days(read, names, total, daily):
    log = read(f"Campaign,{names},Clicks,Cost\nA,{total},3,25\nB,{daily},4,26\n")
    assert log.rows.select("budget", "budget_is_total").rows() == [(None, True), (30, False)]


def test_a_budgets_type_needs_no_amount(read):
    log = read("Campaign,Budget type,Clicks,Cost\nA,Monthly,3,5\nB,Daily,4,6\nC,STANDARD,5,7\n")
    assert log.rows["budget_is_total"].to_list() == [True, False, None]


@pytest.mark.parametrize(
    ("names", "cells", "shared"),
    [
        ("Budget name", ["Pool", "--", "--"], [True, False, False]),
        ("Budget name", ["A", "Pool", "Pool"], [False, True, True]),
        ("campaign_budget.name", ["Budget 1", "Pool", "Pool"], [False, True, True]),
        ("budget_name", ["Pool", "", ""], [True, False, False]),
        ("budget_name,campaign_budget.id", ["x,1", "x,2", "x,2"], [False, True, True]),
        ("budget_name,explicitly_shared", ["x,false", "x,false", "y,true"], [False, False, True]),
        ("BudgetName,BudgetAssociationStatus", ["P,Ended", "P,Current", ","], [False, True, False]),
        ("budget_name,Customer ID", ["x,1", "x,2", "y,2"], [False, False, False]),
        ("budget_name,Campaign ID", ["x,1", "x,1", "y,2"], [False, False, False]),
    ],
)
def test_a_budget_with_a_name_is_not_always_shared(read, names, cells, shared):
    rows = [f"{name},{cell},3,5" for name, cell in zip("ABC", cells, strict=True)]
    log = read("\n".join([f"Campaign,{names},Clicks,Cost", *rows]))
    assert log.rows["shared_budget"].to_list() == shared


@pytest.mark.parametrize(
    ("names", "second", "budgets"),
    [
        ("adset_name,daily_budget", 20, [None, None, 9]),
        ("Ad group,Budget", 30, [None, None, 9]),
        ("Unknown,Budget", 30, [None, None, 9]),
        ("Ad group,Budget", 20, [20, 20, 9]),
        ("adset_name,Campaign budget", 20, [20, 20, 9]),
    ],
)
def test_one_of_several_ad_sets_budgets_is_not_the_campaigns(read, names, second, budgets):
    log = read(f"Campaign,{names},Clicks,Cost\nA,x,20,3,15\nA,y,{second},4,16\nB,z,9,5,7\n")
    assert log.rows["budget"].to_list() == budgets
