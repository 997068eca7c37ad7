import json

import pytest

from nextarm.offline.logs.vocabulary import LANGUAGES


def stopped(log):
    return log.rows["is_stopped"].to_list() if log.has("is_stopped") else None


@pytest.mark.parametrize(
    ("name", "off", "on"),
    [
        ("Campaign status", "Paused", "Enabled"),
        ("campaign.status", "REMOVED", "ENABLED"),
        ("CampaignStatus", "Deleted", "BudgetPaused"),
        ("Campaign delivery", "recently_completed", "learning"),
        ("Campaign state", "archived", "Out of budget"),
        ("Status", "Ended", "Eligible (Limited)"),
        ("State", "paused", "Limited by budget"),
        ("effective_status", "CAMPAIGN_PAUSED", "ACTIVE"),
        ("Primary status", "CAMPAIGN_STATUS_DISABLE", "CAMPAIGN_STATUS_ENABLE"),
    ],
)
def test_a_campaigns_status_says_whether_it_is_stopped(read, name, off, on):
    log = read(f"Campaign,{name},Clicks,Cost\nA,{off},3,5\nB,{on},4,6\nC,Odd,5,7\n")
    assert stopped(log) == [True, False, None]


@pytest.mark.parametrize("own", LANGUAGES.values(), ids=LANGUAGES)
def test_every_language_has_its_statuses(read, own):
    cells = own["stopped"] + own["running"]
    rows = [f"c{n}\t{cell}\t3\t5" for n, cell in enumerate(cells)]
    log = read("\n".join([f"Campaign\t{own['campaign_status'][0]}\tClicks\tCost", *rows]))
    assert stopped(log) == [cell in own["stopped"] for cell in cells]


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("Ad group,Status", "x,Paused"),
        ("Keyword,Status", "x,Paused"),
        ("Ad name,Delivery", "x,inactive"),
        ("Region,Ad group status", "x,Paused"),
        ("Country,State", "US,Ohio"),
    ],
)
def test_another_things_status_is_not_the_campaigns(read, names, cells):
    assert stopped(read(f"Campaign,{names},Clicks,Cost\nA,{cells},3,5\n")) is None


def test_an_enabled_campaign_may_have_ended(read):
    text = "Campaign status,Campaign,Status,Clicks,Cost\nEnabled,A,Ended,3,5\nEnabled,B,Odd,4,6\n"
    assert stopped(read(text)) == [True, False]


def test_a_bulk_sheet_gives_only_its_campaigns_states(read):
    header, keyword = "Entity,Campaign,Keyword,State,Clicks,Spend\n", "Keyword,A,k,paused,3,5\n"
    assert stopped(read(f"{header}Campaign,A,,enabled,3,5\n{keyword}")) == [False]
    assert stopped(read(header + keyword)) == [None]


def test_the_latest_status_stands(read):
    days = [("A", 1, "Paused"), ("A", 2, "Enabled"), ("B", 2, "Paused"), ("B", 1, "Enabled")]
    rows = [
        {"campaign": {"name": name, "status": status}, "date": f"2026-03-0{day}", "clicks": 3}
        for name, day, status in days
    ]
    assert read(json.dumps({"results": rows})).stopped_campaigns() == {"B"}
