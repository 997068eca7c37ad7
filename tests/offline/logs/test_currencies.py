import pytest

HEADER = "Campaign,Currency code,Converted currency code,Clicks,Cost (Converted currency)"


def test_a_converted_cost_leaves_the_budget_in_its_own_currency(read):
    log = read(f"{HEADER},Budget\nA,MXN,USD,3,5,100\nB,USD,USD,4,6,7\n")
    assert log.currency == "USD"
    assert log.rows.select("budget", "budget_currency").rows() == [(100, "MXN"), (7, None)]


def test_a_converted_cost_without_codes_has_no_known_currency(read):
    log = read("Campaign,Clicks,Cost (Converted currency)\nA,3,5\n")
    assert (log.currency, log.rows["budget_currency"][0]) == (None, "XXX")


@pytest.mark.parametrize(("last", "currency", "cost"), [("MXN", "MXN", 90), ("EUR", "USD", 5)])
def test_the_accounts_own_cost_wins_if_it_is_in_one_currency(read, last, currency, cost):
    rows = [f"c{n},MXN,USD,3,5,90,10,180" for n in range(300)] + [f"B,{last},USD,3,5,90,10,180"]
    log = read("\n".join([f"{HEADER},Cost,Conv. value (Converted currency),Conv. value", *rows]))
    assert (log.currency, log.rows["cost"][0], log.rows["value"][0]) == (currency, cost, 2 * cost)
    assert log.has("budget_currency") == (currency == "USD")


def test_value_in_another_currency_than_the_cost_is_left_out(read):
    log = read(f"{HEADER},Conv. value\nA,MXN,USD,3,5,400\n")
    assert not log.has("value")
    assert "different currencies" in log.notes.warnings[0]
    assert read(f"{HEADER},Conv. value\nA,USD,USD,3,5,20\n").has("value")


@pytest.mark.parametrize(
    "names", ["Currency,Budget currency,Clicks,Cost", "x,Currency,Clicks,Cost (USD)"]
)
def test_a_budgets_own_currency_is_kept(read, names):
    log = read(f"Campaign,{names}\nA,USD,EUR,3,5\n")
    assert (log.currency, log.rows["budget_currency"][0]) == ("USD", "EUR")
