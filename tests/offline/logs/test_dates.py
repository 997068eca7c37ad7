from datetime import date, datetime

import pytest
from babel.dates import format_date

from nextarm.errors import NextarmError


def report(*dates):
    return "\n".join(["Campaign\tDate\tImpr.\tClicks\tCost", *[f"A\t{d}\t9\t2\t1" for d in dates]])


def days(log):
    return log.rows["time"].dt.date().to_list()


@pytest.mark.parametrize("locale", ["en_US", "en_GB", "de_DE", "fr_FR", "es_ES", "pt_BR", "ja_JP"])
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
        ("2026/03/24\uff5e2026/03/30", "2026-03-24"),
        ("2026-03-24 - 2026-03-30", "2026-03-24"),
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
