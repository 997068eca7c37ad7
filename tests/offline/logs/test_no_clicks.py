import pytest

from nextarm.errors import NextarmError

REPORT = "Campaign,Cost,Conversions\nA,300,1\nB,200,2\nC,150,0\n"


@pytest.mark.parametrize("total", ["", "Total,650,3\n", ",650,3\n", "Shop,650,3\n"])
def test_cost_and_conversions_are_enough(read, total):
    found = read(REPORT + total).describe()
    assert (found["kind"], found["clicks"], found["cost"]) == ("report", None, 650)


def test_the_flag_leaves_the_clicks_out(read):
    log = read("Campaign,Clicks,Cost,Revenue\nA,x,5,20\n", columns={"clicks": "none"})
    assert (log.rows.columns, log.notes.warnings) == (["campaign", "cost", "value"], [])


def test_what_learns_from_clicks_refuses_such_a_report(read):
    with pytest.raises(NextarmError, match=r"no clicks.*nextarm plan"):
        read(REPORT).daily()


def test_faulty_conversions_are_refused_where_there_is_nothing_else(read):
    with pytest.raises(NextarmError, match="line 5: 'x1' in 'Conversions' is not a number"):
        read(REPORT + "D,5,x1\n")


@pytest.mark.parametrize("name", ["age", "Results", "Reach", "Video plays", "Quality", "Hour"])
def test_another_count_is_not_offered_as_clicks(read, name):
    with pytest.raises(NextarmError, match="--clicks COLUMN"):
        read(f"Campaign,Impressions,Cost,{name}\nA,900,5.5,25\nB,800,6.5,34\n")


def test_an_age_is_not_offered_in_an_unknown_language_either(read):
    with pytest.raises(NextarmError, match="--campaign 'Kampanja' --clicks 'Osumat'"):
        read("gender,Kampanja,age,Osumat\nM,A,25,3\nF,B,34,4\n")


@pytest.mark.parametrize(
    ("kind", "flag"), [("actions:link_click", "--clicks"), ("Website purchases", "--conversions")]
)
def test_results_of_one_kind_are_offered_as_that(read, kind, flag):
    with pytest.raises(NextarmError, match=f"pass {flag} 'Results'\\."):
        read(f"Campaign,Result type,Results,Cost\nA,{kind},3,5\nB,{kind},4,6\n")


def test_a_blank_cost_is_mentioned(read):
    assert "line 5: 'Cost' has no figure, and counts as 0" in read(REPORT + "D,,1\n").notes.warnings
