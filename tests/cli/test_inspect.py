import json
import re
import shlex

import pytest
import xlsxwriter
from typer.testing import CliRunner

from nextarm.cli.app import app
from nextarm.cli.output import console
from nextarm.errors import NextarmError

FINNISH = [
    ["Raportti"],
    ["Maaliskuu 2026"],
    ["Kampanja", "Päivä", "Näyttökerrat", "Klikkaukset", "Mainostajan 'hinta'"],
    ["Lamput", "2026-03-01", 900, 30, 12.5],
    ["Matot", "2026-03-02", 400, 7, 3.25],
]


def inspect(path, *flags):
    words = ["inspect", str(path), "--json", *flags]
    return json.loads(CliRunner().invoke(app, words, catch_exceptions=False).stdout)


@pytest.mark.parametrize("name", ["report.csv", "report.xlsx"])
def test_a_refusal_shows_the_header_and_flags_that_work(tmp_path, name):
    path = tmp_path / name
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in FINNISH), encoding="utf-8")
    else:
        with xlsxwriter.Workbook(path) as workbook:
            sheet = workbook.add_worksheet()
            for line, row in enumerate(FINNISH):
                sheet.write_row(line, 0, row)
    with pytest.raises(NextarmError, match="on line 3, has 'Kampanja', 'Päivä'") as refusal:
        inspect(path)
    flags = re.search(r"pass (--.*?)\. The header", str(refusal.value))[1]
    found = inspect(path, *shlex.split(flags))
    figures = [found[key] for key in ("campaigns", "first_day", "impressions", "clicks", "cost")]
    assert figures == [2, "2026-03-01", 1300, 37, 15.75]


def test_flags_name_the_rest_of_the_funnel_and_the_year(tmp_path):
    path = tmp_path / "report.csv"
    path.write_text("Campaign,Day,Clicks,Cost,a,b,c\nA,3 Mar,9,5,1.5,20,7\n")
    found = inspect(path, "--conversions=a", "--value=6", "--budget-column=c", "--year=2024")
    assert (found["conversions"], found["value"], found["first_day"]) == (1.5, 20, "2024-03-03")
    assert found["columns"]["budget"] == "c"


def test_no_heading_or_figure_is_cut_short_on_a_narrow_terminal(tmp_path, monkeypatch):
    monkeypatch.setattr(console, "width", 80)
    path = tmp_path / "rupiah.csv"
    path.write_text(
        "Campaign,Impressions,Clicks,Cost,Conversions,Revenue,Currency\n"
        "Lampu,98765432100,123456789,98765432109.5,1234567,876543210987.5,IDR\n"
    )
    shown = CliRunner().invoke(app, ["inspect", str(path)]).stdout
    assert "…" not in shown
    assert re.search(r"Lampu +1 +98,765,432,100 .* 876,543,210,987.50", shown)


def test_a_report_without_clicks_is_inspected_but_not_fitted_or_replayed(tmp_path):
    path = tmp_path / "report.csv"
    path.write_text("2026-03-01 - 2026-03-09\nCampaign,Cost,Conversions\nA,30,2\nB,20,1\n")
    assert "2026-03-01 to 2026-03-09" in CliRunner().invoke(app, ["inspect", str(path)]).stdout
    for command in (["fit", "--budget=100"], ["replay"]):
        with pytest.raises(NextarmError, match="has no clicks"):
            CliRunner().invoke(app, [*command, str(path)], catch_exceptions=False)
