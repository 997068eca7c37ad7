import pytest

from nextarm.errors import NextarmError

FUNNEL = (
    "Campaign,Day,Clicks,Cost,Conversions,Conv. value\n"
    'A,2026-03-01,30,5.50,1.5,"1,200.25"\nA,2026-03-01,10,2,,\nB,2026-03-02,20,4,2,80\n'
    "Total: Account,,60,11.50,3.5,1280.25\n"
)


def test_conversions_and_value_reach_every_sum(read):
    log = read(FUNNEL)
    assert (log.describe()["conversions"], log.describe()["value"]) == (3.5, 1280.25)
    assert log.by_campaign()["value"].to_list() == log.by_day()["value"].to_list() == [1200.25, 80]
    assert log.daily().conversions.tolist() == [[1.5, 0], [0, 2]]
    assert log.notes.warnings == []


def test_a_log_without_them_says_none(read):
    log = read(FUNNEL, columns={"conversions": "none", "value": "none"})
    assert log.describe()["value"] is log.daily().conversions is log.daily().value is None


def test_money_under_the_name_of_conversions_is_not_counted(read):
    text = "campaign,clicks,spend,conversion\nA,37,85,163.2\nB,19,85,99.95\n"
    log = read(text)
    assert not log.has("conversions")
    assert "--value 'conversion' --conversions none" in log.notes.warnings[0]
    log = read(text, columns={"value": "conversion", "conversions": "none"})
    assert (log.describe()["value"], log.notes.warnings) == (263.15, [])


@pytest.mark.parametrize("cells", [("1", "2 or 3"), ("1.5", "2,5"), ("1", "1e13"), ("1.234", "5")])
@pytest.mark.parametrize("role", ["conversions", "value", "budget"])
def test_an_odd_column_is_refused_only_if_it_was_asked_for(read, role, cells):
    text = f"Campaign;Clicks;Cost;{role}\nA;3000;5;{cells[0]}\nB;4;6;{cells[1]}\n"
    log = read(text)
    assert (log.rows.columns, len(log.notes.warnings)) == (["campaign", "clicks", "cost"], 1)
    assert role not in log.columns
    with pytest.raises(NextarmError, match=role):
        read(text, columns={role: role})


def test_two_columns_of_value_that_fit_alike_are_both_left_out(read):
    log = read("Campaign,Clicks,Cost,Revenue (USD),Revenue (EUR)\nA,3,5,11,10\n")
    assert not log.has("value")
    assert "--value" in log.notes.warnings[0]


def test_only_a_daily_budget_is_kept(read):
    log = read(
        "Campaign,Campaign ID,Account ID,Budget,Budget name,Budget type,Clicks,Cost\n"
        "A,[11],[7],15, --,Daily,3,5\nB,[12],[7],900, --,Campaign total,4,6\n"
        "C,[13],[7],40,Pool,Daily,5,7\n"
    )
    assert log.rows.select("campaign_id", "account_id", "budget", "shared_budget").rows() == [
        ("11", "7", 15, False),
        ("12", "7", None, False),
        ("13", "7", 40, True),
    ]


def test_names_keep_their_spelling_and_lookalikes_are_one(read):
    name = "Men\u2019s\u00a0shoes\u3000 2"
    assert read(f"Campaign,Clicks,Cost\n{name},3,5\nMen's shoes  2,4,6\n").campaigns == [name]


def test_a_stand_in_for_the_campaign_is_marked(read):
    assert read("Ad group,Clicks,Cost\nx,3,5\n").campaign_is_stand_in
    text = "Campaign,Region,Clicks,Cost\nA,x,3,5\n"
    assert not read(text).campaign_is_stand_in
    assert read(text, columns={"campaign": "Region"}).campaign_is_stand_in


@pytest.mark.parametrize("budget", [2500, 25])
def test_a_budget_from_metas_api_may_be_in_cents(read, budget):
    log = read(f"campaign_name,date_start,clicks,spend,daily_budget\nA,2026-03-01,3,21.5,{budget}")
    assert (log.platform, log.rows["budget"][0]) == ("meta", 25)


@pytest.mark.parametrize("cells", ["2,", ",80", "2,80"])
def test_a_row_with_nothing_but_an_outcome_counts(read, cells):
    log = read(f"Campaign,Clicks,Cost,Conversions,Revenue\nA,30,5,,\nA,,,{cells}\n")
    assert log.rows.row(1) == ("A", 0, 0, *(float(each or 0) for each in cells.split(",")))
    assert log.notes.warnings == []


def test_such_rows_are_not_lost_for_want_of_a_campaign(read):
    with pytest.raises(NextarmError, match="such rows hold 2 conversions"):
        read("Campaign,Clicks,Cost,Conversions\nA,30,5,\n,,,2\nB,20,4,\n")
