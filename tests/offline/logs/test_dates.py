from datetime import UTC, date, datetime

import pytest
from babel.dates import format_date

from nextarm.errors import NextarmError


def report(*dates):
    return "\n".join(["Campaign\tDate\tImpr.\tClicks\tCost", *[f"A\t{d}\t9\t2\t1" for d in dates]])


def days(log):
    return log.rows["time"].dt.date().to_list()


@pytest.mark.parametrize(
    "locale",
    [
        *["en_US", "en_GB", "de_DE", "fr_FR", "es_ES", "pt_BR", "ja_JP", "it_IT", "nl_NL", "pl_PL"],
        *["tr_TR", "ru_RU", "ko_KR", "zh_CN", "zh_TW", "id_ID", "vi_VN"],
    ],
)
@pytest.mark.parametrize("length", ["medium", "full"])
def test_dates_are_read_as_each_locale_writes_them(read, locale, length):
    dates = [date(2026, month, day) for month in range(1, 13) for day in (3, 24)]
    assert days(read(report(*[format_date(day, length, locale) for day in dates]))) == dates


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("20260324", "2026-03-24"),
        ("46105", "2026-03-24"),
        ("24-Mar-26", "2026-03-24"),
        ("01.03.2026", "2026-03-01"),
        ("2026-W13", "2026-03-23"),
        ("March 2026", "2026-03-01"),
        ("2026-03", "2026-03-01"),
        ("03/2026", "2026-03-01"),
        ("202603", "2026-03-01"),
        ("Jan-26", "2026-01-01"),
        ("2026년 3월", "2026-03-01"),
        ('="2026-03-24"', "2026-03-24"),
        ("2026032415", "2026-03-24 15:00"),
        ("20260324151617250", "2026-03-24 15:16:17.250"),
        ("1774365377", "2026-03-24 15:16:17"),
        ("1774365377250", "2026-03-24 15:16:17.250"),
        ("3/24/2026 12:00:00 AM|11", "2026-03-24 11:00"),
        ("3/24/2026 3:16 PM", "2026-03-24 15:16"),
        ("2026-03-24T00:00:00+10:00", "2026-03-24"),
    ],
)
def test_other_spellings_of_a_time(read, text, moment):
    assert read(report(text)).rows["time"][0] == datetime.fromisoformat(moment)


def test_single_plays_are_put_on_one_clock(read):
    log = read("arm,timestamp,click\na,2026-03-24T00:30:00+10:00,0\na,2026-03-23T15:00:00Z,1\n")
    assert log.rows["time"].dt.strftime("%d %H:%M").to_list() == ["23 14:30", "23 15:00"]


def test_one_date_settles_the_order_of_all(read):
    assert days(read(report("01/02/2026", "13/02/2026")))[0] == date(2026, 2, 1)
    assert days(read(report("01/02/2026", "02/13/2026")))[0] == date(2026, 1, 2)


def test_days_in_a_row_settle_the_order_with_a_warning(read):
    log = read(report("6/1/26", "6/2/26", "6/3/26"))
    assert days(log) == [date(2026, 6, day) for day in (1, 2, 3)]
    assert "--date-order" in log.notes.warnings[0]


def test_dates_that_may_be_days_or_months_need_the_flag(read):
    text = report("01/01/2026", "02/01/2026", "03/01/2026")
    with pytest.raises(NextarmError, match=r"'Date' has dates such as '02/01/2026'.*--date-order"):
        read(text)
    assert days(read(text, date_order="mdy"))[2] == date(2026, 3, 1)
    assert days(read(text.replace("Date", "Month")))[2] == date(2026, 3, 1)


@pytest.mark.parametrize(
    ("dates", "cause"),
    [
        (["13/01/2026", "01/13/2026"], "against the order"),
        (["2026-02-27", "2026-02-30", "2026-03-01"], "line 3: 'Date' has no date"),
        (["2026-02-27 99:00"], "line 2: 'Date' has no date"),
        (["Monday", "Tuesday"], "line 2: 'Date' has no date"),
    ],
)
def test_dates_that_cannot_be_are_refused(read, dates, cause):
    with pytest.raises(NextarmError, match=cause):
        read(report(*dates).replace("\t9\t2\t1", "\t5\t3\t1", 1))


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        ("Year,Month,Day", "2025,4,7", date(2025, 4, 7)),
        ("Jahr,Monat,Tag", "2025,März,7", date(2025, 3, 7)),
        ("年,月,日", "2025年,4月,7日", date(2025, 4, 7)),
        ("Month,Day", "2025-04,7", date(2025, 4, 7)),
        ("Year,Month", "2025,April", date(2025, 4, 1)),
        ("Year,Week", "2026,13", date(2026, 3, 23)),
        ("Week", "202603", date(2026, 1, 12)),
        ("Day,Week", "Monday,2026-03-23", date(2026, 3, 23)),
    ],
)
def test_a_date_may_be_spread_over_columns(read, header, cells, first):
    assert days(read(f"Campaign,Impr.,Clicks,Cost,{header}\nA,9,2,1,{cells}\n")) == [first]


def test_days_without_a_year_are_the_latest_that_have_passed(read):
    text = report("30-Dec", "31-Dec", "1-Jan")
    log = read(text)
    first, _, last = days(log)
    assert (last - first).days == 2
    assert 0 <= (datetime.now(UTC).date() - last).days < 366
    assert f"start in {first.year}; --year" in log.notes.warnings[0]
    log = read(text, year=2021)
    assert (days(log)[-1], log.notes.warnings) == (date(2022, 1, 1), [])


def test_a_month_and_two_digits_are_days_if_those_follow_one_another(read):
    assert days(read(report("Dec-24", "Jan-25"))) == [date(2024, 12, 1), date(2025, 1, 1)]
    assert [day.day for day in days(read(report("Jan-23", "Jan-24", "Jan-25")))] == [23, 24, 25]
