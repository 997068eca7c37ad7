import pytest


def report(names, campaigns="AB"):
    rows = [f"2026-03-01,2026-03-{day},{name},3,5" for day in (10, 11) for name in campaigns]
    return "\n".join([f"{names},Campaign,Clicks,Cost", *rows])


@pytest.mark.parametrize(
    "names",
    [
        "Month,Stat date",
        "Week,Reporting starts",
        "Month,Serving day",
        "Year month,event_date",
        "Monat,Datum der Auslieferung",
        "月,配信日",
        "기준 월,기준 일",
    ],
)
def test_days_win_over_weeks_and_months(read, names):
    log = read(report(names))
    assert (log.columns["date"], log.days_a_row) == (names.split(",")[1], 1)


def test_days_win_though_the_first_rows_are_all_of_one(read):
    log = read(report("Month,Stat date", [f"c{n}" for n in range(300)]))
    assert log.describe()["last_day"] == "2026-03-11"


@pytest.mark.parametrize("name", ["Served on", "Ad creation date"])
def test_other_dates_are_only_offered(read, name):
    log = read(report(f"Month,{name}"))
    assert log.columns["date"] == "Month"
    assert f"if '{name}' is each row's day" in log.notes.warnings[0]
