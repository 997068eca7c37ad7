import pytest


def report(cost, header="spend", impressions=40_000, more=("", "")):
    return f"campaign,impressions,clicks,{header}{more[0]}\nA,{impressions},100,{cost}{more[1]}\n"


@pytest.mark.parametrize(
    ("text", "cost", "doubt"),
    [
        (report(150_000_000), 150, "--cost-scale 1"),
        (report(15_000_000, "Spend (USD)"), 15, "--cost-scale 1"),
        (report(15_000_000), 15_000_000, "--cost-scale 1e-6"),
        (report(15_000_000, "Spend (VND)"), 15_000_000, None),
        (report(90_000_000, impressions=9_000_000), 90_000_000, "--cost-scale 1e-6"),
        (report(1_500_000.5, "Spend (EUR)"), 1_500_000.5, "a click costs 15,000"),
        (report(150, "cost_micros"), 0.00015, "costs only"),
        (report(150, "Microsoft spend"), 150, "took 'Microsoft spend'"),
    ],
)
def test_the_price_of_a_click_tells_micros_or_draws_a_warning(read, text, cost, doubt):
    found = read(text).describe()
    assert found["cost"] == cost
    assert [doubt in warning for warning in found["warnings"]] == ([True] if doubt else [])


def test_the_flag_overrides_a_guess_at_micros(read):
    assert read(report(150_000_000), cost_scale=1).rows["cost"][0] == 150_000_000


@pytest.mark.parametrize("value", [600, 600_000_000])
def test_value_beside_micros_is_in_micros_only_if_its_size_says_so(read, value):
    log = read(report(150_000_000, "cost_micros", more=(",conversions_value", f",{value}")))
    assert log.rows["value"][0] == 600
