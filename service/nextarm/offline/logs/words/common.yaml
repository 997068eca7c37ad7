# The terms that can fill each role, best first. `languages/` has the names of each term. In names,
# case, accents, spaces, punctuation, a currency at the end and an API's prefix are ignored.
roles:
  campaign: [campaign_name, campaign, campaigns, campaign_id, campaign_resource, arm,
    other_campaign]
  campaign_id: [campaign_id, campaign_resource]
  date: [date, day, timestamp, week, month, report_start, period, start, time, other_date]
  impressions: [impressions, other_impressions]
  # Meta, TikTok and X also count likes and profile visits as clicks. Link clicks lead to the site.
  clicks: [link_clicks, clicks, all_clicks, outbound_clicks, other_clicks]
  cost: [cost, scaled_cost, other_cost, converted_cost]
  conversions: [conversions, purchases, other_conversions]
  value: [conversion_value, purchase_value, revenue, converted_value, other_value]
  budget: [daily_budget, budget, group_budget]
  budget_name: [budget_name]
  shared_budget: [shared_budget]
  account_id: [account_id]
  currency: [currency, budget_currency, other_currency]
  level: [level]
  propensity: [propensity]
  decision: [decision]

# Names of one term fit a role equally well, except that in these the earlier name is better.
ordered_terms: [other_campaign, other_date, other_impressions, other_clicks, other_cost,
  conversions, purchases, other_conversions, conversion_value, purchase_value, revenue, other_value,
  daily_budget, budget, group, ad, campaign_type, advertiser, account_id]

# These terms list words within a name or a cell, and not whole names of columns.
word_terms: [prefixes, derived, ratios, other_events, totals, total_hints, networks, daily, "yes",
  no_period, stopped, running, worth, not_the_day, sync, labels, other_counts]

# What stands in for the campaign in a file that has none, best first.
stand_ins: [group, ad, campaign_type, advertiser]

# The money in one unit of a column whose name has this in it. iPinYou prices a thousand, and
# Reddit gives value in cents.
scales: {"micro(?!soft)": 1.0e-6, "(?<!per)cents": 1.0e-2, "pay(ing)?price": 1.0e-3,
  ^conversionpurchasetotalvalue$: 1.0e-2}

api_prefixes: [metrics, segments, dimensions, metadata, stats]

# What stands in a cell that has no figure.
placeholders: ["", "-", "--", "---", "–", "—", "−", "n/a", "na", "n.a.", "nan", "null", "none",
  "k.a.", "n/d", "\\n"]

# Beside the ISO codes, and the signs that Unicode's locale data lists.
currency_signs: {zł: PLN, Kč: CZK, Ft: HUF, RM: MYR, Rp: IDR, Rp.: IDR, S/: PEN, 円: JPY, Euro: EUR,
  US$: USD, AU$: AUD, S$: SGD, $US: USD, $CA: CAD, $AU: AUD, $MX: MXN, ₽: RUB, руб: RUB, руб.: RUB,
  ₺: TRY, TL: TRY, đ: VND, VNĐ: VND, 원: KRW, ₴: UAH, грн: UAH, ₸: KZT, ฿: THB, 美元: USD, RMB: CNY}
# These name no one currency. In Shift JIS the yen sign is a backslash.
shared_signs: [$, ¥, Rs, Rs., kr, kr., Fr., 元, р., '\']

# What no account pays for a click on average, in currencies where that is far from 100,000.
dearest_clicks:
  2000: [USD, EUR, GBP, CHF, CAD, AUD, NZD, SGD]
  500000: [KRW, COP, CLP, ARS, NGN, MNT, IQD, TZS, UGX, KHR, MMK]
  5000000: [IDR, VND, IRR, LAK, UZS, PYG, LBP]
