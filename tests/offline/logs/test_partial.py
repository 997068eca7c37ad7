import json

import pytest

ROW = {"campaign_name": "A", "clicks": 3, "spend": 5}


@pytest.mark.parametrize(
    ("names", "cells", "kind"),
    [
        ("Search term", "x", "search terms"),
        ("Suchbegriff", "x", "search terms"),
        ("SearchQuery,Keyword", "x,y", "search terms"),
        ("ad_group_criterion.keyword.text", "x", "keywords"),
        ("Placement,Currency code", "A channel,USD", "placements"),
        ("Placement", "example.com", "placements"),
        ("Placement,Ad set name", "Feed,x", None),
        ("Placement,Portfolio name", "Top of Search on-Amazon,x", None),
        ("Keyword", "--", None),
        ("Device", "Mobile", None),
    ],
)
def test_some_breakdowns_hold_only_part_of_the_spend(read, names, cells, kind):
    log = read(f"Campaign,{names},Clicks,Cost\nA,{cells},3,5\n")
    reason = kind and f"it is a report of {kind}, which hold only part of the spend"
    assert log.partial == reason
    assert [each.partition(", since ")[2] for each in log.notes.warnings] == [reason] * bool(kind)


def test_a_larger_total_matters_only_where_rows_are_parts_of_campaigns(read):
    text = "Campaign,{},Clicks,Cost\nA,x,30,10\nB,y,40,30\nTotal: Account,,170,{}\n"
    assert "40% of the spend" in read(text.format("Landing page", 100)).partial
    assert read(text.format("Ad group", 40)).partial is None
    assert read(text.format("Labels", 100)).partial is None


@pytest.mark.parametrize(
    ("answers", "is_partial"),
    [
        ([{"data": [ROW], "paging": {"next": "https://example.com"}}], True),
        ([{"data": [ROW], "paging": {"previous": "https://example.com"}}], True),
        ([{"results": [ROW], "nextPageToken": "x"}], True),
        ([{"data": {"list": [ROW], "page_info": {"page": 1, "total_page": 2}}}], True),
        ([{"elements": [ROW], "paging": {"start": 0, "count": 1, "total": 5}}], True),
        ([{"data": [ROW], "paging": {"cursors": {"before": "a", "after": "b"}}}], False),
        ([{"results": [ROW], "nextPageToken": "x"}, {"results": [ROW]}], False),
    ],
)
def test_one_page_of_an_apis_answer_is_partial(read, answers, is_partial):
    for text in ("\n".join(map(json.dumps, answers)), json.dumps(answers, indent=1)):
        assert ("one page" in (read(text).partial or "")) == is_partial
