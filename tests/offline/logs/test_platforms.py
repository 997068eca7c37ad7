import json
from pathlib import Path

import pytest

from nextarm.offline.logs.reading import read_log
from nextarm.offline.logs.vocabulary import LANGUAGES, WORDS, rank, roles_of

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
ROLES = ("campaign", "date", "impressions", "clicks", "cost", "conversions", "value")
# The platform, then a name for each of ROLES, then columns that resemble them.
HEADERS = [
    "meta|Nome della campagna|Inizio dei report|Impression|Clic sul link|Importo speso (EUR)"
    "|Acquisti|Valore di conversione degli acquisti|Costo per risultato",
    "google|Campagne|Dag|Vertoningen|Klikken|Kosten|Conversies|Conv.waarde|Kosten/conv.",
    "google|Kampania|Dzień|Wyświetlenia|Kliknięcia|Koszt|Konwersje|Wartość konw.|Kod waluty",
    "meta|KAMPANYA ADI|Rapor Başlangıcı|Gösterim|Bağlantı Tıklamaları|Harcanan Tutar (TRY)"  # noqa: RUF001
    "|Alışverişler|Alışveriş dönüşüm değeri|Sonuç başına ücret",  # noqa: RUF001
    "yandex|Кампания|Дата|Показы|Клики|Расход (руб.)|Конверсии|Доход (руб.)|Конверсия (%)",  # noqa: RUF001
    "|캠페인|일별|노출수|클릭수|총비용(VAT포함,원)|전환수|전환매출액(원)|평균클릭비용(VAT포함,원)",
    "amazon|广告活动名称|日期|展示量|点击量|花费|7天总订单数(#)|7天总销售额|每次点击成本(CPC)",
    "meta|行銷活動名稱|分析報告開始|曝光次數|連結點擊次數|花費金額 (TWD)|購買次數|購買轉換值",
    "meta|Nama kampanye|Awal pelaporan|Impresi|Klik Tautan|Jumlah yang dibelanjakan (IDR)"
    "|Pembelian|Nilai konversi pembelian|Biaya per hasil",
    "|Chiến dịch|Ngày|Số lượt hiển thị|Lượt nhấp|Chi phí|Lượt chuyển đổi|Giá trị chuyển đổi",
    "yahoo_japan|キャンペーン名|日|インプレッション数|クリック数|コスト|コンバージョン数"
    "|コンバージョンの価値|コスト/コンバージョン数",
    "pinterest|Campaign name|Date|Paid impressions|Paid Pin clicks|Spend in account currency"
    "|Total conversions|Total order value (Checkout)|Earned Pin clicks",
    "snapchat|Campaign Name|Start time|Paid Impressions|Swipe Ups|Amount Spent|Purchases"
    "|Purchases Value|Swipe Up Rate",
    "apple|id|date|impressions|taps|local_spend_amount|conversions|revenue|avg_cpt_amount",
    "x|Campaign name|Time period|Impressions|Link clicks|Spend|Purchases|Revenue|Clicks|Tweet id",
    "linkedin|Campaign Name|Start Date (in UTC)|Impressions|Clicks|Total Spent|Conversions"
    "|Total Conversion Value|Link Clicks",
]


@pytest.mark.parametrize("name", EXPECTED)
def test_each_platforms_quirk_gives_the_right_totals(name):
    found = read_log(CASES / name).describe()
    assert {key: found[key] for key in EXPECTED[name]} == EXPECTED[name]


@pytest.mark.parametrize("header", HEADERS)
def test_the_whole_funnel_is_found_and_the_platform_named(read, header):
    platform, *names = header.split("|")
    rows = [["A", f"2026-03-0{day}", "90", "3", "5", "1", "20", *"0" * 9] for day in (1, 2)]
    log = read("\n".join("\t".join(row[: len(names)][::-1]) for row in [names, *rows]))
    assert [log.columns[role] for role in ROLES] == names[:7]
    assert log.platform == (platform or None)


def test_no_name_has_two_meanings():
    for language in LANGUAGES.values():
        for role, terms in WORDS["roles"].items():
            for name in (name for term in terms for name in language.get(term, [])):
                assert roles_of(name) - {"campaign_id"} == {role.replace("n_id", "n")}, name


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_language_has_a_funnel_a_budget_and_stand_ins(read, language):
    own = LANGUAGES[language]
    figures = ["clicks", "cost", "purchases", "conversion_value"]
    header = "\t".join(own[term][0] for term in figures)
    for term in ("group", "ad", "campaign_type"):
        log = read(f"{own[term][0]}\t{header}\nA\t9\t5\t1\t20\n")
        assert (log.rows.rows(), log.campaign_is_stand_in) == ([("A", 9, 5, 1, 20)], True)
        assert "as the campaign" in log.notes.warnings[0]
    assert rank(own["daily_budget"][0], "budget") is not None


@pytest.mark.parametrize(
    ("answer", "cost"),
    [
        (
            '{"data": {"reportingDataResponse": {"row": [{"metadata": {"campaignName": "A"},'
            '"total": {"taps": 9}, "granularity": [{"date": "2026-03-01", "taps": 3,'
            '"localSpend": {"amount": "2.5", "currency": "USD"}}]}]}}}',
            2.5,
        ),
        (
            '{"timeseries_stats": [{"timeseries_stat": {"id": "A", "timeseries": ['
            '{"start_time": "2026-03-01", "stats": {"swipes": 1, "spend": 900000}},'
            '{"start_time": "2026-03-02", "stats": {"swipes": 2, "spend": 600000}}]}}]}',
            1.5,
        ),
        (
            '{"data": {"metrics": [{"campaign_id": "A", "date": "2026-03-01", "clicks": 3,'
            '"spend": 4500000}]}}',
            4.5,
        ),
    ],
    ids=["apple", "snapchat", "reddit"],
)
def test_an_apis_own_answer_is_read(read, answer, cost):
    found = read(answer).describe()
    assert (found["clicks"], found["cost"], found["first_day"]) == (3, cost, "2026-03-01")


def test_metas_lists_of_actions_give_purchases(read):
    actions = [{"action_type": "like", "value": "7"}, {"action_type": "purchase", "value": "2"}]
    row = {"campaign_name": "A", "clicks": "9", "spend": "5", "actions": actions}
    assert read(json.dumps({"data": [row]})).describe()["conversions"] == 2


@pytest.mark.parametrize("name", ["Revenue", "Revenue (USD)", "revenue_adv_currency"])
def test_revenue_on_dv360_is_the_cost(read, name):
    names = f"Insertion Order,Clicks,Media Cost,{name},Revenue (Partner Currency)"
    found = read(f"{names}\nA,3,4,5,6\n").describe()
    assert (found["platform"], found["cost"], found["value"]) == ("dv360", 5, None)


@pytest.mark.parametrize(
    ("platform", "names"),
    [
        ("google", "Campaign,Clicks,Impr.,Cost,Conversions,Avg. CPC"),
        ("google", "campaign.name,metrics.clicks,metrics.impressions,metrics.cost_micros"),
        ("microsoft", "Campaign name,Clicks,Impressions,Spend,Conversions,Avg. CPC,Account number"),
        ("microsoft", "CampaignName,Clicks,Impressions,Spend,CurrencyCode,AccountId"),
        ("microsoft", "Campaign,Clicks,Impr.,Spend,Conv.,Avg. CPC"),
        ("meta", "Campaign name,Link clicks,Impressions,Amount spent (USD)"),
        ("amazon", "Campaign Name,Clicks,Impressions,Spend,7 Day Total Sales"),
    ],
)
def test_an_ordinary_campaign_report_names_its_platform(read, platform, names):
    assert read(f"{names}\nA{',3' * names.count(',')}\n").platform == platform
