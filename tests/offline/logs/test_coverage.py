import io
from datetime import date

import pytest
import xlsxwriter

TABLE = "Campaign,Clicks,Cost\nA,3,5\n"
NOVEMBER = (date(2026, 11, 2), date(2026, 11, 30))


@pytest.mark.parametrize(
    "title",
    [
        '"November 2, 2026 - November 30, 2026"',
        '"Campaign report (Nov 2, 2026-Nov 30, 2026)"',
        '"Date range: Nov 2 - Nov 30, 2026"',
        '"Nov 2 \u2013 30, 2026"',
        "2 - 30 November 2026",
        "2. November 2026 - 30. November 2026",
        "2 de noviembre de 2026 - 30 de noviembre de 2026",
        "2 novembre 2026 - 30 novembre 2026",
        "2 Kasım 2026 - 30 Kasım 2026",  # noqa: RUF001
        "2 listopada 2026 - 30 listopada 2026",
        "2 ноября 2026 г. - 30 ноября 2026 г.",  # noqa: RUF001
        '"2 tháng 11, 2026 - 30 tháng 11, 2026"',
        "2026年11月2日 - 2026年11月30日",
        "2026년 11월 2일 - 2026년 11월 30일",
        "보고서(2026.11.02.~2026.11.30.)",
        "Date Range:,2026/11/02 to 2026/11/30",
        "From,2026-11-02 00:00:00,To,2026-11-30 23:59:59",
        "# 20261102-20261130",
        "02.11.2026 - 30.11.2026",
        '"Report Time: 11/2/2026,11/30/2026"\n"Last Completed Available Day: 12/1/2026 1:35 PM"',
        '"Report Start: November 2, 2026, 12:00 AM"\n"Report End: November 30, 2026, 11:59 PM"',
    ],
)
def test_a_title_gives_the_period(read, title):
    assert read(f"Report\n{title}\n{TABLE}").period == NOVEMBER


@pytest.mark.parametrize(
    "title", ["All time", "Made on 2026-11-02", "Report Time: 11/2/2026 10:00", "Top 5 - 10, 2026"]
)
def test_other_titles_give_none(read, title):
    assert read(f'"{title}"\n{TABLE}').period is None


def test_a_workbooks_title_gives_the_period(read):
    with xlsxwriter.Workbook(content := io.BytesIO()) as workbook:
        sheet = workbook.add_worksheet()
        rows = [["Period", "2026-11-02", "2026-11-30"], ["Campaign", "Clicks"], ["A", 3]]
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, row)
    assert read(content.getvalue()).period == NOVEMBER


def test_a_period_that_reads_two_ways_needs_the_flag(read):
    text = f"01/02/2026 - 03/04/2026\n{TABLE}"
    log = read(text)
    assert log.period is None
    assert "--date-order dmy or mdy" in log.notes.warnings[0]
    assert read(text, date_order="dmy").period == (date(2026, 2, 1), date(2026, 4, 3))


def test_a_title_that_the_rows_have_outgrown_is_not_used(read):
    text = "2026-11-02 - 2026-11-30\nCampaign,{},Clicks,Cost\nA,{},3,5\n"
    assert read(text.format("Day", "2026-12-01")).period is None
    assert read(text.format("Month", "2026-11-01")).period == NOVEMBER


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("Reporting starts,Reporting ends", ["2026-11-02,2026-11-30"]),
        ("date_start,date_stop", ["2026-11-02,2026-11-08", "2026-11-09,2026-11-30"]),
        ("Date range", ['"Nov 02, 2026 - Nov 30, 2026"']),
        ("Month", ["2026-11-02 - 2026-11-30"]),
        (
            "start_time,end_time",
            [
                "2026-11-02T00:00:00-08:00,2026-11-16",
                "2026-11-16,2026-11-30",
                "2026-11-30,2026-12-01",
            ],
        ),
    ],
)
def test_columns_of_first_and_last_days_give_the_period(read, names, cells):
    rows = [f"A,{cell},3,5" for cell in cells]
    assert read("\n".join([f"Campaign,{names},Clicks,Cost", *rows])).period == NOVEMBER


def test_a_campaigns_own_dates_are_not_the_period(read):
    assert read("Campaign,Start date,End date,Clicks\nA,2026-11-02,2026-11-30,3\n").period is None
