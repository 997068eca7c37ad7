import pytest

from nextarm.errors import NextarmError

# Campaign, date, impressions, clicks and cost, then columns that resemble them.
HEADERS = [
    "Campaign|Day|Impr.|Clicks|Cost|Campaign type|Cost / conv.|Impr. (Top) %",
    "campaign.name|segments.date|metrics.impressions|metrics.clicks|metrics.cost_micros",
    "Campaign name|Day|Impressions|Link clicks|Amount spent (USD)|Clicks (all)|Reporting starts",
    "CampaignName|TimePeriod|Impressions|Clicks|Spend|CampaignId",
    "Campaign Name|Date|Impressions|Clicks|Spend|Start Date|Last Year Clicks",
    "Campaign Name|Start Date (in UTC)|Impressions|Clicks|Total Spent|Campaign Start Date",
    "Campaign name|By Day|Impression|Clicks (destination)|Cost|CPC (destination)",
    "Campaigns|Date (UTC)|Impressions|Outbound clicks|Spend(USD)|Budget(USD)",
    "Campaign|Date|Sum of Impressions|Sum of Clicks|Sum of Cost|Average of Cost",
    "Campaign|Date|Google Ads impressions|Google Ads clicks|Google Ads cost",
    "Kampagne|Tag|Impressionen|Klicks|Kosten|Kosten/Conv.",
    "Kampagnenname|Berichtsstart|Impressionen|Link-Klicks|Ausgegebener Betrag (EUR)",
    "Nom de la campagne|Jour|Impressions|Clics sur un lien|Montant dépensé (EUR)|Clics (tous)",
    "CAMPAÑA|DIA|IMPRESIONES|CLICS|COSTE|Tipo de campaña",
    "Nome da campanha|Dia|Impressões|Cliques no link|Valor usado (BRL)",
    "キャンペーン名|日|インプレッション|リンクのクリック|消化金額\uff08JPY\uff09|クリック(すべて)",
]


@pytest.mark.parametrize("header", HEADERS)
def test_each_platform_and_language_has_its_columns_found(read, header):
    names = header.split("|")
    rows = [["A", f"2026-03-0{day}", "90", "3", "5", *"0" * (len(names) - 5)] for day in (1, 2)]
    log = read("\n".join("\t".join(reversed(row)) for row in [names, *rows]))
    roles = ("campaign", "date", "impressions", "clicks", "cost")
    assert [log.columns[role] for role in roles] == names[:5]


def test_two_columns_that_fit_alike_need_the_flag(read):
    text = "Campaign,Clicks,Cost (USD),Cost (EUR)\nA,1,11,10\n"
    with pytest.raises(NextarmError, match=r"'Cost \(USD\)' .* 'Cost \(EUR\)' .* --cost"):
        read(text)
    for choice in ("cost (eur)", "4"):
        log = read(text, columns={"cost": choice})
        assert (log.rows["cost"][0], log.currency) == (10, "EUR")


def test_flags_name_columns_that_the_reader_does_not_know(read):
    text = "Rapport\nNaam;Kliks;Bedrag\nA;3;5\n"
    with pytest.raises(NextarmError, match=r"--campaign.*'Naam', 'Kliks', 'Bedrag'"):
        read(text)
    log = read(text, columns={"campaign": "Naam", "clicks": "Kliks", "cost": "Bedrag"})
    assert log.rows.rows() == [("A", 3, 5)]


def test_the_coarsest_level_of_campaign_is_taken(read):
    log = read("fb_campaign_id,our_campaign_id,Clicks,Spent\n1,7,3,5\n2,7,4,5\n3,8,9,5\n")
    assert log.campaigns == ["7", "8"]


def test_a_start_date_counts_only_where_a_campaign_has_several(read):
    text = "Campaign,Start Date,Clicks,Cost\nA,2026-01-05,3,5\nB,2026-02-09,4,5\n"
    assert not read(text).has("time")
    assert read(text + "A,2026-01-06,3,5\n").has("time")


def test_rows_whose_periods_overlap_are_undated(read):
    text = "Campaign,Start Date,End Date,Clicks,Cost\nA,2026-01-05,{},3,5\nA,2026-01-12,{},4,5\n"
    assert read(text.format("2026-01-11", "2026-01-18")).has("time")
    log = read(text.format("2026-01-18", "2026-01-18"))
    assert not log.has("time")
    assert "overlap" in log.notes.warnings[0]


def test_dates_under_an_unknown_name_are_mentioned_and_numbers_are_not(read):
    text = "Campaign,Reach,Served on,Clicks,Cost\nA,46001,2026-01-05,3,5\nA,46002,2026-01-06,4,5\n"
    assert read(text).notes.warnings == [
        "read as undated; if 'Served on' is each row's day, name it with --date"
    ]


def test_one_name_for_two_ids_is_mentioned(read):
    log = read("Campaign,Campaign ID,Clicks,Cost\nA,1,3,5\nA,2,4,5\n")
    assert "--campaign 'Campaign ID'" in log.notes.warnings[0]


def test_ids_that_a_spreadsheet_rounded_are_refused(read):
    with pytest.raises(NextarmError, match="rounded the ids"):
        read("campaign_id,clicks,spend\n1.20211E+17,3,5\n")


def test_an_export_is_a_log_of_plays_without_its_open_decisions(read):
    log = read(
        "decision_id,portfolio,campaign,decided_at,policy,state,max_spend,impressions,clicks,cost\n"
        "d1,p,total,2026-03-01T09:00:00.25Z,bts,settled,5,100,2,4.5\n"
        "d2,p,'=b,2026-03-01T09:00:01Z,bts,settled,5,90,0,5\n"
        "d3,p,total,2026-03-01T09:00:02Z,bts,pending,5,,,\n"
    )
    assert (log.kind, log.campaigns, log.rows["cost"].sum()) == ("plays", ["=b", "total"], 9.5)
    assert log.notes.skipped["no outcome yet"].first_lines == [4]
    assert log.notes.warnings == []


@pytest.mark.parametrize(
    "header",
    [
        "fb_impressions,Num Clicks,daily_spend_usd,Conversion_Count,Revenue_Generated",
        "Impressions (net),# of clicks,Kosten (netto),Purchases (7 days),30 Day Sales",
        "搜索展示次数,搜索点击量,实际消耗,总转化量,总销售额",
    ],
)
def test_a_name_that_holds_a_known_one_is_taken_with_a_warning(read, header):
    log = read(f"Campaign,{header}\nA,90,3,5.5,1,20\n")
    assert (log.rows.rows(), len(log.notes.warnings)) == ([("A", 90, 3, 5.5, 1, 20)], 5)


@pytest.mark.parametrize(
    "name",
    [
        *["Cost per click", "Cost / conv.", "Last Year Spend", "Spend cap", "Conversion rate"],
        *["View-through conv.", "Adds to cart conversion value", "Impr. share", "单次点击费用"],
    ],
)
def test_a_ratio_or_a_part_is_not_taken_for_its_figure(read, name):
    assert read(f"Campaign,Clicks,{name}\nA,3,2\n").rows.columns == ["campaign", "clicks"]


def test_a_missing_cost_beside_unknown_money_is_asked_for(read):
    text = "Campaign,Impressions,Clicks,Outlay\nA,90,3,{}\n"
    with pytest.raises(NextarmError, match="--cost 'Outlay', or --cost none"):
        read(text.format("€5"))
    assert not read(text.format("€5"), columns={"cost": "none"}).has("cost")
    assert "--cost 'Outlay'" in read(text.format("5.25")).notes.warnings[0]


@pytest.mark.parametrize(
    "name",
    [
        "Total revenue from website orders",
        "Revenue attributed to ads (7d click)",
        "Total value of orders",
        "Umsatz aus dem Onlineshop gesamt",
    ],
)
def test_revenue_under_a_long_name_is_taken_with_a_warning(read, name):
    log = read(f"Campaign,Clicks,Cost,{name}\nA,30,5,20\n")
    assert (log.rows.columns[3:], log.columns["value"]) == (["value"], name)
    assert name in log.notes.warnings[0]


@pytest.mark.parametrize(
    ("name", "flag"),
    [
        ("Conv. value (by conv. time)", "--value"),
        ("Adds to cart conversion value", "--value"),
        ("Conversions from all web forms", "--conversions"),
    ],
)
def test_a_doubtful_outcome_is_mentioned_and_not_taken(read, name, flag):
    log = read(f"Campaign,Clicks,Cost,{name}\nA,30,5,20\n")
    assert log.rows.rows() == [("A", 30, 5)]
    assert [each.endswith(f"{flag} '{name}'") for each in log.notes.warnings] == [True]
