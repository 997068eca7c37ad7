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
from nextarm.offline.plan.exports import export_plan
from nextarm.offline.plan.planning import PlanSettings, make_plan
from nextarm.offline.plan.report import write_report

NAMES = ['Été, "<b>vente</b>"', "=1+1", "steady"]


def planned(days=10, **columns):
    ids = {"campaign_id": ["120210000000000001", "2", "3"], "account_id": ["77"] * 3}
    rows = {"campaign": NAMES, "clicks": [9000, 1000, 5000], "cost": [1000] * 3} | ids | columns
    log = as_log({name: cells for name, cells in rows.items() if cells})
    plan = make_plan(log, PlanSettings(days=days))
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
    plan = planned()
    with pytest.raises(NextarmError, match="no column of campaigns"):
        export_plan(replace(plan, log=replace(plan.log, campaign_is_stand_in=True)), "google")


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
