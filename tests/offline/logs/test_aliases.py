import pytest

from nextarm.errors import NextarmError

ROLES = ("campaign", "date", "impressions", "clicks", "cost", "conversions", "value")
NAMES = ["campaign_name", "date", "impressions", "clicks", "spend", "conversions", "revenue"]
ROWS = "A,2026-03-01,90,3,5,1,20\nA,2026-03-02,80,4,6,2,30\n"


@pytest.mark.parametrize(
    "names",
    [
        "Campaign names,Dates,Impressions,Clicks,Spends,Conversions,Revenues",
        "Campaigns names,Days,Impressions,Clicks,Total costs,Orders,Conversion values",
        "Kampagnennamen,Tage,Impressionen,Klicks,Kosten,Conversions,Conversion-Werte",
        "Dimension.CAMPAIGN,Dimension.DATE,Column.IMPRESSIONS,Column.CLICKS,Column.COST,"
        "Column.CONVERSIONS,Column.REVENUE",
        "fb_campaign_names,ad_date,num_impressions,paid_clicks,fb_spends,conversions,net_revenues",
        *(
            ",".join(prefix + name for name in NAMES)
            for prefix in ("fb_", "Google Ads: ", "ga:", "campaign_performance_report.", "t1__")
        ),
    ],
)
def test_plural_and_prefixed_names_are_known(read, names):
    assert [read(f"{names}\n{ROWS}").columns.get(role) for role in ROLES] == names.split(",")


def test_a_prefix_comes_off_every_column_and_flags_take_the_written_name(read):
    text = "x.campaign,x.campaign_id,x.status,x.clicks,x.cost,x.leads\nA,7,PAUSED,3,5,1\n"
    log = read(text, columns={"conversions": "x.leads"})
    assert log.rows.select("campaign_id", "is_stopped", "conversions").rows() == [("7", True, 1)]


def test_a_prefix_that_changes_the_meaning_stays(read):
    text = "Campaign,{0} clicks,{0} cost,{1} clicks,{1} cost\nA,3,5,4,6\n"
    with pytest.raises(NextarmError, match="clicks could be 'fb clicks'"):
        read(text.format("fb", "Bing"))
    assert read(text.format("Last year", "fb")).rows.rows() == [("A", 4, 6)]


def test_a_count_of_days_is_no_date(read):
    log = read("Campaign,Days,Actions,Clicks,Cost\nA,30,7,3,5\n")
    assert log.rows.rows() == [("A", 3, 5)]
