import csv
import html
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.sample_logs import as_log
from nextarm.errors import NextarmError
from nextarm.offline.plan import exports
from nextarm.offline.plan.planning import make_plan
from nextarm.offline.plan.report import write_report
from nextarm.offline.plan.settings import PlanSettings
from tests.offline.plan.reports import ROAS, by_name, steady

NAMES = ['Été, "<b>vente</b>"', "=1+1", "steady"]


def export_plan(*arguments):
    (export,) = exports.export_plan(*arguments)
    return export


def planned(days=10, stand_in=False, **columns):
    ids = {"campaign_id": ["120210000000000001", "2", "3"], "account_id": ["77"] * 3}
    rows = {"campaign": NAMES, "clicks": [9000, 1000, 5000], "cost": [1000] * 3} | ids | columns
    log = as_log({name: cells for name, cells in rows.items() if cells})
    plan = make_plan(replace(log, campaign_is_stand_in=stand_in), PlanSettings(days=days))
    assert sorted(round(each.proposed / each.current, 2) for each in plan.campaigns) == [
        0.7,
        1,
        1.3,
    ]
    return plan


def read(export):
    return list(csv.reader(io.StringIO(export.content.decode("utf-8-sig"))))


def test_a_plain_file_has_every_campaign_and_no_formula():
    rows = read(export_plan(planned(), "csv"))
    assert sorted(row[:3] for row in rows[1:]) == [
        ["'=1+1", "100.00", "70.00"],
        ["steady", "100.00", "100.00"],
        [NAMES[0], "100.00", "130.00"],
    ]


def test_a_google_file_has_exact_names_and_names_what_it_leaves_out():
    export = export_plan(planned(), "google")
    assert read(export) == [["Campaign", "Budget"], [NAMES[0], "130.00"]]
    (warning,) = export.warnings
    assert "=1+1" in warning
    assert "70.00" in warning


def test_a_microsoft_file_has_its_mark_its_version_and_whole_ids():
    export = export_plan(planned(), "microsoft")
    assert export.content.startswith(b"\xef\xbb\xbfType,Id,Parent Id,Campaign,Budget,Name")
    assert read(export)[1:] == [
        ["Format Version", "", "", "", "", "6.0"],
        ["Campaign", "120210000000000001", "77", NAMES[0], "130.00", ""],
    ]
    assert read(export_plan(planned(account_id=None), "microsoft", "5"))[2][2] == "5"


def test_an_id_that_a_spreadsheet_has_rounded_is_left_out():
    export = export_plan(planned(campaign_id=["1.2021E+17", "2", "3"]), "microsoft")
    assert (len(read(export)), len(export.warnings)) == (2, 2)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"campaign_id": None}, "Campaign ID"),
        ({"account_id": None}, "--account-id"),
        ({"days": None}, "--days"),
    ],
)
def test_a_file_that_could_not_be_right_is_refused(changes, cause):
    with pytest.raises(NextarmError, match=cause):
        export_plan(planned(**changes), "microsoft")


def test_ad_groups_are_not_exported_as_campaigns():
    with pytest.raises(NextarmError, match="no column of campaigns"):
        export_plan(planned(stand_in=True), "google")


def test_the_page_has_both_points_on_each_curve_and_names_as_text(tmp_path):
    write_report(path := tmp_path / "plan.html", plan := planned())
    main = path.read_text(encoding="utf-8").partition("</main>")[0]
    figures = [json.loads(html.unescape(each)) for each in re.findall('data-figure="(.*?)"', main)]
    assert "<b>" not in main
    for campaign, figure in zip(plan.campaigns, figures, strict=True):
        curve, *points = figure["data"]
        assert [point["x"] for point in points] == [[campaign.current], [campaign.proposed]]
        for point in points:
            on_curve = np.interp(point["x"], curve["x"], curve["y"])
            assert point["y"] == pytest.approx(on_curve, rel=1e-3)


@pytest.mark.parametrize("form", ["platform", "google"])
def test_each_account_gets_its_own_platforms_file_in_its_own_currency(report, plan, form):
    ids = {"CampaignId": {"Brand": 1, "Generic": 2, "Promo": 3}, "AccountId": 77}
    found = plan(
        report(steady(), Account_name="Tea/../US"),
        report(steady(), platform="microsoft", **ids),
        report(steady(**dict.fromkeys(ROAS, 10_000)), platform="meta", currency="JPY"),
        report(steady(), platform="amazon"),
        rates={"JPY": 0.01},
    )
    files = {each.tag: read(each) for each in exports.export_plan(found, form)}
    assert list(files) == [".google.Tea-US", ".microsoft.77", ".meta", ".amazon"]
    assert files[".google.Tea-US"][1:] == [["Brand", "130.00"], ["Promo", "70.00"]]
    assert [row[1:5] for row in files[".microsoft.77"][2:]] == [
        ["1", "77", "Brand", "130.00"],
        ["3", "77", "Promo", "70.00"],
    ]
    assert [row[:2] for row in files[".meta"]] == [
        ["Campaign", "Set the daily budget to (JPY)"],
        ["Brand", "13000"],
        ["Promo", "7000"],
    ]
    assert files[".amazon"][0][1] == "Set the daily budget to (USD)"


def test_accounts_whose_names_would_give_one_file_get_two(report, plan):
    found = plan(*(report(steady(), Account_name=name) for name in ("a/b", "A b")))
    assert [each.tag for each in exports.export_plan(found, "csv")] == [
        ".google.a-b",
        ".google.A-b.2",
    ]


def test_a_checklist_has_no_formula():
    assert [row[0] for row in read(export_plan(planned(), "checklist"))[1:]] == ["'=1+1", NAMES[0]]


@pytest.mark.parametrize(("currency", "least"), [("CNY", 30), ("TWD", 100), ("IDR", 480)])
def test_no_budget_is_planned_under_the_platforms_least(report, plan, currency, least):
    spend = steady(**dict.fromkeys(ROAS, 1.2 * least))
    found = plan(report(spend, platform="microsoft", currency=currency))
    assert by_name(found, "new_budget")["Promo"] == by_name(found)["Promo"] == least
    assert found.totals[0] == found.totals[1]


def test_an_id_is_not_written_as_a_name_to_microsoft(tmp_path, plan):
    (path := tmp_path / "ids.csv").write_text("CampaignId,Clicks,Spend\n11,900,100\n22,100,100\n")
    rows = read(export_plan(plan(path, days=1), "microsoft", "5"))
    assert rows[2] == ["Campaign", "11", "5", "", "130.00", ""]


def test_two_campaigns_of_one_name_are_left_out_for_google(report, plan):
    path = report(steady(), Campaign_ID={"Brand": 1, "Generic": 2, "Promo": 3})
    path.write_text(path.read_text().replace("Generic", "Brand"))
    export = export_plan(plan(path), "google")
    assert read(export)[1:] == [["Promo", "70.00"]]
    assert "several campaigns have that name" in export.warnings[0]


def test_a_budget_in_another_currency_is_left_out_with_its_change(tmp_path, plan):
    header = (
        "Campaign,Budget,Currency code,Converted currency code,Clicks,Cost (Converted currency)"
    )
    rows = ["Brand,1800,MXN,USD,900,100", "Promo,1800,MXN,USD,100,100"]
    (path := tmp_path / "manager.csv").write_text("\n".join([header, *rows]))
    export = export_plan(plan(path, days=1), "google")
    assert read(export) == [["Campaign", "Budget"]]
    assert "budget in MXN; change its budget by +30%" in export.warnings[0]


def test_a_removed_namesake_does_not_keep_a_campaign_out_of_googles_file(weeks):
    ids = {"Brand": 1, "Generic": 2, "Promo": 3}
    weeks.plan(steady(), Campaign_ID=ids)
    plan = weeks.plan(steady(63), Campaign_ID=ids | {"Brand": 9})
    assert "Brand" in [row[0] for row in read(export_plan(plan, "google"))]
