import gzip
import io
import json
import zipfile
from datetime import date

import polars as pl
import pytest
import xlsxwriter

from nextarm.errors import NextarmError
from nextarm.offline.logs import delimited, records
from nextarm.offline.logs.reading import read_log
from tests.offline.samples import real

TABLE = pl.DataFrame(
    {
        "Campaign": ["Café, Köln", 'The "best"', "Café, Köln"],
        "Day": [date(2026, 3, 1), date(2026, 3, 1), date(2026, 3, 2)],
        "Impressions": [1200, 80, 950],
        "Clicks": [30, 2, 21],
        "Cost": [12.125, 1.375, 9.625],
    }
)
CSV = TABLE.write_csv(float_precision=4)


def written(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def zipped(buffer):
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("report.csv", CSV)


def workbook_with_a_cover(buffer):
    with xlsxwriter.Workbook(buffer) as workbook:
        workbook.add_worksheet("Cover").write(0, 0, "Made for the board")
        TABLE.write_excel(workbook, "Data", position="B4")
        workbook.get_worksheet_by_name("Data").write(0, 0, "Campaign report")


FORMS = {
    "csv": CSV,
    "tabs": TABLE.write_csv(separator="\t", float_precision=4),
    "bars": TABLE.write_csv(separator="|", float_precision=4),
    "semicolons": TABLE.write_csv(separator=";", decimal_comma=True, float_precision=4),
    "crlf": CSV.replace("\n", "\r\n"),
    "cr": CSV.replace("\n", "\r"),
    "titles and footer": f'sep=,\n"Report: all, by day"\n\n{CSV}\n,,,,\n"© 2026 The platform"\n',
    "repeated header": CSV + CSV.splitlines()[0],
    **{name: CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "gzip": gzip.compress(CSV.encode("utf-16")),
    "zip": written(zipped),
    "parquet": written(TABLE.write_parquet),
    "gzipped parquet": gzip.compress(written(TABLE.write_parquet)),
    "xlsx": written(TABLE.write_excel),
    "xlsx with a cover": written(workbook_with_a_cover),
    "json lines": TABLE.write_ndjson(),
    "json": json.dumps({"data": TABLE.to_dicts()}, default=str, indent=2),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_same_rows(read, form):
    rows = read(FORMS[form]).rows
    assert (
        rows.select("campaign", pl.col("time").dt.date(), "impressions", "clicks", "cost").rows()
        == TABLE.rows()
    )


def test_real_reports_give_their_known_totals():
    for name, expected in json.loads(real("expected.json").read_text()).items():
        found = read_log(real(name)).describe()
        assert {key: found[key] for key in expected} == expected, name


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp932", "キャンペーン,クリック数,費用\n春のセール,3,500\n"),
        ("cp1252", "Campagne,Clics,Coût\nÉté à Noël,3,500\n"),
        ("mac_roman", "Campaña,Clics,Coste\nAño nuevo,3,500\n"),
        ("cp1250", "Kampania,Kliknięcia,Koszt\nŁódź wiosną,3,500\n"),
        ("cp1254", "Kampanya,T\u0131klamalar,Maliyet\nŞubat,3,500\n"),
        ("cp950", "廣告活動,點擊,花費\n春季特賣,3,500\n"),
        ("cp1251", "Campaign,Clicks,Cost\n" + "Летняя распродажа для новых покупателей,3,500"),
    ],
)
def test_a_legacy_code_page_is_found_and_mentioned(read, encoding, text):
    log = read(text.encode(encoding))
    assert log.rows.rows() == [(text.splitlines()[1].split(",")[0], 3, 500)]
    assert "--encoding" in log.notes.warnings[0]


def test_nested_api_answers_are_flattened(read):
    google = {
        "campaign": {"name": "Brand", "id": "7"},
        "segments": {"date": "2026-03-01"},
        "metrics": {"clicks": "3", "costMicros": "2500000", "impressions": "40"},
    }
    linkedin = [
        {
            "pivotValues": ["urn:li:sponsoredCampaign:7"],
            "dateRange": {"start": {"year": 2026, "month": 3, "day": day}},
            "clicks": 3,
            "costInLocalCurrency": "1.25",
        }
        for day in (1, 2)
    ]
    for answer in ([{"results": [google]}], {"elements": linkedin}):
        found = read(json.dumps(answer)).describe()
        assert (found["cost"], found["first_day"]) == (2.5, "2026-03-01")


def test_quick_and_careful_stretches_agree_across_their_joins(read, monkeypatch):
    names = [f"line\nbreak {n}" if n % 7 == 0 else f'c, "{n}"' for n in range(40)]
    text = pl.DataFrame({"Campaign": names, "Clicks": range(40), "Cost": 2}).write_csv()
    whole = read(text).rows
    monkeypatch.setattr(delimited, "STRETCH_CHARACTERS", 30)
    assert read(text).rows.equals(whole)
    assert whole["campaign"].to_list() == [name.replace("\n", " ") for name in names]
    with pytest.raises(NextarmError, match="line 48: 'x'"):
        read(text + "last,x,2\n")


def test_json_lines_lose_no_record_where_they_stop_being_flat(read, monkeypatch):
    monkeypatch.setattr(records, "STRETCH_CHARACTERS", 100)
    flat = [{"campaign_id": 10**17 + n, "clicks": n, "spend": 1.125} for n in range(12)]
    lines = [*flat[:8], {"data": flat[8:10]}, *flat[10:]]
    rows = read("\n".join(map(json.dumps, lines))).rows
    assert rows.drop("campaign_id").rows() == [(str(10**17 + n), n, 1.125) for n in range(12)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("Campaign,Clicks,Cost\n", "no rows of data"),
        ("Campaign,Clicks,Cost\nA,1,2\nB,7,3,4\n", "line 3 has 4 cells"),
        ('Campaign,Clicks,Cost\n"A,1,2\nB,3,4\n"C,5,6\n', "line 2 opens a quote"),
        ("Campaign,Clicks,Cost\nA,1,2\nCampaign,Cost,Clicks\nB,4,3\n", "line 3 starts a second"),
        (CSV.encode() + "Né,2026-03-03,1,1,1\n".encode("cp1252"), "line 5 is not"),
        (gzip.compress(CSV.encode())[:-20], "cut off"),
        (FORMS["parquet"][:-20], "cut off"),
        (FORMS["xlsx"][:-200], "cut off"),
        ('{"campaign": "A", "clicks": 1}\n{"campaign": \n', "line 2 is not JSON"),
        ("<html><table>", "HTML"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "file",
)
def test_a_damaged_file_is_refused_with_the_cause(read, content, cause):
    with pytest.raises(NextarmError, match=cause):
        read(content)


def test_a_row_that_stops_short_is_mentioned(read):
    assert "cut off" in read("Campaign,Clicks,Cost\nA,1,2\nB,3").notes.warnings[0]


def test_cells_written_as_formulas_are_their_text(read):
    text = '="Campaign",="Clicks",Cost\n="Lamps, desk",="1,200","=""5.5"""\n'
    assert read(text).rows.rows() == [("Lamps, desk", 1200, 5.5)]


@pytest.mark.parametrize(("end", "warnings"), [("\n", 0), ("", 1)])
def test_half_a_character_at_the_end_of_utf16_is_passed_over(read, end, warnings):
    log = read(f"Campaign,Clicks,Cost\nA,3,2{end}".encode("utf-16") + b"5")
    assert (log.rows.rows(), len(log.notes.warnings)) == ([("A", 3, 2)], warnings)


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#REF!"])
def test_an_error_cell_is_refused_alike_in_csv_and_xlsx(read, error):
    def write(buffer):
        with xlsxwriter.Workbook(buffer) as workbook:
            sheet = workbook.add_worksheet()
            for line, row in enumerate([["Campaign", "Clicks", "Cost"], ["A", 1, 2], ["B", 3]]):
                sheet.write_row(line, 0, row)
            sheet.write_formula("C3", "=1/0", None, error)

    for content in (f"Campaign,Clicks,Cost\nA,1,2\nB,3,{error}\n", written(write)):
        with pytest.raises(NextarmError, match=f"line 3: '{error}' in 'Cost' is not a number"):
            read(content)


@pytest.mark.parametrize("rest", [[], [["No data"]], [["Total", None, 9, 3, 5]]])
def test_a_sheet_with_rows_wins_over_a_better_header(read, rest):
    sheets = {
        "Empty": [["Campaign", "Day", "Impressions", "Clicks", "Cost"], *rest],
        "Full": [["Campaign", "Clicks", "Cost"], ["A", 3, 5]],
    }
    with xlsxwriter.Workbook(content := io.BytesIO()) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
    log = read(content.getvalue())
    assert (log.rows.rows(), log.notes.warnings) == ([("A", 3, 5)], [])
    if not rest:
        with pytest.raises(NextarmError, match="sheet 'Empty'; --sheet"):
            read(content.getvalue(), sheet="Empty")


@pytest.mark.parametrize(
    ("start", "kind"),
    [
        (b"\x89PNG\r\n\x1a\n", "a PNG image"),
        (b"\xff\xd8\xff\xe0", "a JPEG image"),
        (b"%PDF-1.7", "a PDF"),
        (b"7z\xbc\xaf", "an archive"),
        (b"", "a binary file"),
        (bytes(3000), "a binary file"),
    ],
    ids=["png", "jpeg", "pdf", "7z", "noise", "zeros"],
)
def test_a_file_that_is_no_table_is_called_what_it_is(read, start, kind):
    with pytest.raises(NextarmError, match=f"it is {kind}"):
        read(start + bytes(range(256)) * 8)
