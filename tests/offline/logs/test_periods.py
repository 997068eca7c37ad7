import pytest

SHAPES = {
    "Date": "{} - {}",
    "Date range": "{}\uff5e{}",
    "Reporting starts,Reporting ends": "{},{}",
    "Start Date,End Date": "{},{}",
    "보고 시작,보고 종료": "{},{}",
}


def report(header, periods):
    spans = [SHAPES[header].format(*(f"2026-{day}" for day in each.split())) for each in periods]
    rows = [f"A,{span},90,{n + 2},5" for n, span in enumerate(spans)]
    return "\n".join([f"Campaign,{header},Impressions,Clicks,Cost", *rows])


@pytest.mark.parametrize("header", SHAPES)
@pytest.mark.parametrize(
    "periods",
    [
        ["03-01 03-31"],
        ["01-05 03-31", "01-20 03-30", "03-30 03-30"],
        ["01-01 03-30", "03-31 03-31"],
        ["03-01 03-07", "03-08 03-09", "03-10 03-16"],
        ["03-01 03-01", "03-02 03-02", "03-01 03-20"],
    ],
)
def test_a_row_that_spans_many_days_is_not_filed_under_its_first(read, header, periods):
    log = read(report(header, periods))
    assert not log.has("time")
    assert "undated" in log.notes.warnings[0]


@pytest.mark.parametrize("header", SHAPES)
@pytest.mark.parametrize(
    ("periods", "days"),
    [
        (["03-01 03-01", "03-02 03-02"], 1),
        (["03-01 03-02", "03-02 03-03"], 1),
        (["03-04 03-08", "03-09 03-15", "03-16 03-17"], 7),
        (["03-02 03-09", "03-09 03-16"], 7),
        (["01-01 01-31", "02-01 02-28", "03-01 03-12"], 30),
    ],
)
def test_weeks_and_months_in_a_row_are_dated_and_said_to_be(read, header, periods, days):
    log = read(report(header, periods))
    assert (log.has("time"), log.days_a_row, len(log.notes.warnings)) == (True, days, days > 1)


def test_one_month_does_not_pass_for_one_day(read):
    assert read("Campaign,Month,Clicks,Cost\nA,March 2026,3,5\n").daily().days_spent == 30


def test_a_period_takes_its_year_from_its_end(read):
    weeks = 'A,"Dec 29 - Jan 4, 2026",3,5\nA,"Jan 5 - Jan 11, 2026",4,5\n'
    assert read(f"Campaign,Date,Clicks,Cost\n{weeks}").describe()["first_day"] == "2025-12-29"
