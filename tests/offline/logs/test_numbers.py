import pytest
from babel.numbers import format_currency, format_decimal

from nextarm.errors import NextarmError


def report(costs, clicks=None, header="Cost"):
    clicks = clicks or ["2"] * len(costs)
    rows = [f"c{n}\t{pair[0]}\t{pair[1]}" for n, pair in enumerate(zip(clicks, costs, strict=True))]
    return "\n".join([f"Campaign\tClicks\t{header}", *rows])


@pytest.mark.parametrize(
    ("locale", "currency"),
    [
        *[("en_US", "USD"), ("en_IN", "INR"), ("de_DE", "EUR"), ("de_CH", "CHF")],
        *[("fr_FR", "EUR"), ("es_MX", "MXN"), ("pt_BR", "BRL"), ("sv_SE", "SEK")],
    ],
)
def test_numbers_are_read_as_each_locale_writes_them(read, locale, currency):
    costs, clicks = [0.07, 12.5, 1234, 1234567.89, -45.5], [0, 999, 1000, 29630, 12345678]
    text = report(
        [format_currency(cost, currency, locale=locale) for cost in costs],
        [format_decimal(count, locale=locale) for count in clicks],
    )
    rows = read(text).rows
    assert (rows["cost"].to_list(), rows["clicks"].to_list()) == (costs, clicks)


@pytest.mark.parametrize(
    ("costs", "clicks", "expected"),
    [
        (["1.234", "0.5"], None, [1.234, 0.5]),
        (["1.234", "0,5"], None, [1234, 0.5]),
        (["1,234", "0,500"], None, [1.234, 0.5]),
        (["1,234", "1,234,567"], None, [1234, 1234567]),
        (["1.234", "5"], ["2,500", "1"], [1.234, 5]),
        (["1.234", "5"], ["2.500", "1"], [1234, 5]),
        (["Rs.201.68", "(Rs.3.5)"], None, [201.68, -3.5]),
        (["1.5e3", "\uff11\uff12", ".5"], None, [1500, 12, 0.5]),
        (["1,250円", "300円"], None, [1250, 300]),
        ([" --", "", "N/A", "4"], None, [0, 0, 0, 4]),
    ],
)
def test_a_doubtful_mark_is_settled_by_the_rest_of_the_file(read, costs, clicks, expected):
    assert read(report(costs, clicks)).rows["cost"].to_list() == expected


def test_counts_with_three_decimals_are_not_thousands(read):
    assert read(report(["1.500", "0.250"], ["12.000", "7.000"])).rows["clicks"].to_list() == [12, 7]


def test_a_mark_that_nothing_settles_needs_the_flag(read):
    text = report(["1.234", "5"])
    with pytest.raises(NextarmError, match=r"'Cost' has numbers such as '1\.234'.*--decimal"):
        read(text)
    assert read(text, decimal="point").rows["cost"][0] == 1.234
    assert read(text, decimal="comma").rows["cost"][0] == 1234


@pytest.mark.parametrize(
    ("costs", "clicks", "cause"),
    [
        (["1.5", "2,5"], None, "mixes decimal marks"),
        (["1", "1.2k"], None, "line 3: '1.2k' in 'Cost'"),
        (["1", "5%"], None, "line 3: '5%'"),
        (["1", "#DIV/0!"], None, "line 3"),
        (["1", "inf"], None, "line 3"),
        (["1", "1,23,4"], None, "line 3"),
        (["$1", "€2"], None, "several currencies"),
        (["1", "2"], ["3", "29.63"], "line 3: 'Clicks' is not a whole number"),
        (["1", "2"], ["3", "-1"], "line 3: 'Clicks' must be between"),
        (["", ""], None, "'Cost' has no figures"),
    ],
)
def test_what_is_not_a_figure_is_refused(read, costs, clicks, cause):
    with pytest.raises(NextarmError, match=cause):
        read(report(costs, clicks))


def test_costs_are_scaled_by_their_name_or_the_flag(read):
    assert read(report(["2500000"], header="cost_micros")).rows["cost"][0] == 2.5
    assert read(report(["250"], header="payprice")).rows["cost"][0] == 0.25
    assert "--cost-scale" in read(report(["2500000"])).notes.warnings[0]
    assert read(report(["2500000"]), cost_scale=1e-6).rows["cost"][0] == 2.5


def test_blank_figures_and_excess_clicks_are_kept_and_mentioned(read):
    log = read("Campaign,Impressions,Clicks,Cost\nA,2,5,1\nB,9,1,\n")
    assert log.rows.select("impressions", "clicks", "cost").rows() == [(2, 5, 1), (9, 1, 0)]
    assert [warning[:6] for warning in log.notes.warnings] == ["line 3", "line 2"]


@pytest.mark.parametrize(
    ("cost", "currency"),
    [
        *[("CA$12.50", "CAD"), ("12,50 $ CA", "CAD"), ("12,50 US$", "USD"), ("12,50 zł", "PLN")],
        *[("$12.50 MXN", "MXN"), ("12.50 $ MXN", "MXN"), ("$12.50", None), ("¥12.50", None)],
    ],
)
def test_a_sign_gives_the_currency_unless_several_share_it(read, cost, currency):
    log = read(report([cost]))
    assert (log.rows["cost"][0], log.currency) == (12.5, currency)


@pytest.mark.parametrize("zero", [" $-   ", " -   € ", "R$ -"])
def test_the_accounting_format_writes_zero_as_a_dash(read, zero):
    assert read(report(["12.50", zero])).rows["cost"].to_list() == [12.5, 0]


def test_round_thousands_of_impressions_are_told_by_the_clicks(read):
    log = read("Campaign;Impressions;Clicks;Cost\nA;2,000;150;30,5\nB;40,000;45;12\n")
    assert log.rows["impressions"].to_list() == [2000, 40000]
