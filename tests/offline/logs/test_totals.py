import pytest

from nextarm.errors import NextarmError

UNDATED = "Status,Campaign,Impr.,Clicks,Cost\n{}on,A,100,10,5\non,B,200,20,7\non,C,400,35,9\n{}"
DATED = (
    "Campaign,Day,Impr.,Clicks,Cost\n{}"
    "A,2026-03-01,100,10,5\nB,2026-03-01,200,20,7\n{}A,2026-03-02,400,35,9\n{}"
)


@pytest.mark.parametrize(
    "text",
    [
        UNDATED.format("", "Total: Search,--,300,30,12\nTotal: Account,--,900,80,30\n"),
        UNDATED.format(",,700,65,21.01\n", ""),
        UNDATED.format("", "-,Total of 3 results,700,65,21\n"),
        UNDATED.format("", ",Total - all campaigns,700,65,21\n"),
        UNDATED.format("", ",Total - search,300,30,12\n,Total - all,700,65,21\n"),
        UNDATED.format("", ",合計,700,65,21\n"),
        UNDATED.format("", ",Yhteensä,700,65,21\n"),
        "Campaign,Ad,Clicks,Cost\nA,x,10,1\nA,y,20,2\nA Total,,30,3\nB,x,35,4\n",
        "Campaign,Set,Ad,Clicks,Cost\nA,All,All,65,7\nA,s,All,30,3\nA,s,x,10,1\nA,s,y,20,2\nA,t,z,35,4\n",
        DATED.format("", "", "Gesamt,,700,65,21\n"),
        DATED.format(",,700,65,21\n", "", ""),
        DATED.format("", ",2026-03-01,300,30,12\n", ",2026-03-02,400,35,9\n"),
        DATED.format("", "Total,2026-03-01,300,30,12\n", ""),
        DATED.format("A,All,500,45,14\n", "B,,200,20,7\n", ""),
    ],
)
def test_total_rows_are_left_out_and_listed(read, text):
    log = read(text)
    assert log.rows["clicks"].to_list() == [10, 20, 35]
    assert log.notes.skipped["total"].rows == text.count("\n") - 4


@pytest.mark.parametrize(
    "text",
    [
        UNDATED.format("", "on,Total Gym,900,80,30\n"),
        UNDATED.format("", "on,Total - Brand,50,4,3\n"),
        UNDATED.format("", "on,All,900,80,30\n"),
        UNDATED.format("Total,D,50,4,3\n", ""),
        "Campaign,Age,Clicks,Cost\nA,All,10,1\nA,18-24,20,2\nB,All,30,3\nC,All,35,4\n",
        DATED.format("", "", "Total,2026-03-02,50,4,3\n"),
        DATED.format("", "", "All products,2026-03-02,400,35,9\n"),
    ],
)
def test_a_campaign_named_like_a_total_is_kept(read, text):
    assert len(read(text).rows) == 4


def test_the_flag_keeps_a_campaign_that_equals_all_the_others(read):
    text = UNDATED.format("", "on,D,700,65,21\n")
    assert "--keep-totals" in read(text).notes.warnings[0]
    assert len(read(text, keep_totals=True).rows) == 4


def test_merged_campaign_cells_are_not_taken_for_totals(read):
    with pytest.raises(NextarmError, match="'Campaign' is blank on line 4"):
        read(DATED.format("", ",2026-03-02,150,12,6\n", ""))


def test_a_large_last_row_with_a_bad_date_is_not_taken_for_a_total(read):
    with pytest.raises(NextarmError, match="line 5: 'Day' has no date"):
        read(DATED.format("", "", "B,2026-02-31,900,80,30\n"))


def test_a_stray_row_without_a_campaign_is_left_out_and_mentioned(read):
    log = read(UNDATED.format("", "on,,9,1,1\n"))
    assert log.notes.warnings == ["line 5: left out for having no campaign (clicks: 1)"]


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("A,2026-03-01,100,10,5\n", "line 4: the same figures"),
        ("A,2026-03-01,300,25,6\nA,2026-03-01,400,35,11\n", "line 5: the sum of its campaign's"),
    ],
)
def test_rows_that_may_count_clicks_twice_are_mentioned(read, rows, doubt):
    assert read(DATED.format("", rows, "")).notes.warnings[0].startswith(doubt)


@pytest.mark.parametrize(("first", "second", "kept"), [(90, 70, 4), (70, 90, 6)])
def test_a_name_that_sums_every_day_is_a_total_whatever_it_is(read, first, second, kept):
    log = read(
        "Campaign,Day,Clicks,Cost\n"
        f"A,2026-03-01,60,5\nB,2026-03-01,30,7\nOur account,2026-03-01,{first},12\n"
        f"A,2026-03-02,50,4\nB,2026-03-02,20,6\nOur account,2026-03-02,{second},10\n"
    )
    assert len(log.rows) == kept
    assert any("'Our account'" in warning for warning in log.notes.warnings) == (kept == 4)


def test_a_bulk_sheet_is_counted_at_one_level(read):
    header = "Entity,Campaign ID,Campaign Name,Clicks,Spend\n"
    parts = "Keyword,1,,20,3\nKeyword,1,,10,2\n"
    log = read(f"{header}Campaign,1,A,30,5\nAd Group,1,,30,5\n{parts}")
    assert log.rows.rows() == [("A", 30, 5, "1")]
    assert log.notes.skipped["part of a campaign"].rows == 3
    assert read(header + parts).rows["clicks"].sum() == 30


@pytest.mark.parametrize(
    "totals",
    [
        "Search total,-,300,31,12\nAudience total,-,0,0,0\n",
        "-,Search total,300,31,12\n-,Deleted items total,0,0,0\n",
        ",Total: Search,300,31,12\n",
        ",Итого: аккаунт,300,31,12\n",
        "총 3개 결과,-,300,31,12\n",
    ],
)
def test_totals_by_network_need_not_equal_the_rows_shown(read, totals):
    assert read(UNDATED.format("", totals)).rows["clicks"].to_list() == [10, 20, 35]


def test_a_label_among_the_ids_does_not_name_a_campaign(read):
    log = read("Campaign ID,Campaign,Clicks,Cost\n1,A,30,5\n2,,4,2\nMSN total,-,20,3\n")
    assert log.campaigns == ["2", "A"]


@pytest.mark.parametrize(
    "text",
    [
        DATED.format("", "", ",,700,,21\n"),
        DATED.format("", "", ",,,,21\n"),
        DATED.format("", "", ",,700,60,20\n"),
        DATED.format("", ",,700,65,21\n", ""),
        UNDATED.format("", ",Grand Total,--,--,--\n"),
        "Campaign,Ad,Clicks,Cost\n,,65,7\nA,,30,3\nA,x,10,1\nA,y,20,2\nB,,35,4\nB,x,35,4\n",
        "Campaign,Clicks,Cost,Conversions\nA,10,1,1\nB,20,2,2\nC,35,4,0\n,,,3\n",
    ],
)
def test_a_blank_grand_total_is_left_out(read, text):
    log = read(text)
    assert (log.rows["clicks"].to_list(), list(log.notes.skipped)) == ([10, 20, 35], ["total"])
