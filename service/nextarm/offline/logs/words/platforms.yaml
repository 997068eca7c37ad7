# signs            patterns, one a line, of lower-case column names that other platforms do not use
# terms            such names in every language
# together         names that others use too, but not beside each other
# preferred        the terms that fill a role here before any other
# micros           its API gives money in millionths, under a name that does not say so
# bare_ids         its API calls a campaign's id only `id`
# group_budgets    its ad groups have budgets, which it names as it does a campaign's
# listed_sites     its report of placements lists only some of the sites
# revenue_is_cost  its `Revenue` is what the advertiser pays
google:
  signs: |
    cost_?micros|^campaign\.resource|^(metrics|segments)\.(date|conversions.?value)$
    ^(cost[eo]?|custo|kosten|coût) ?/ ?conv\.$|^conv\. value|view-through conv\.
    optimi[sz]ation score|^status reasons$|^advertising_channel_type$
    ^(currency code|währungscode|código de moneda|código da moeda|code de la devise)$
    ^(codice valuta|valutacode|kod waluty|para birimi kodu|код валюты|통화 코드|通貨コード)$
    ^(货币代码|貨幣代碼|kode mata uang|mã đơn vị tiền tệ)$
    ^(customer\.|campaign_?budget\.)|^(converted currency code|bid strategy type|avg\. cost)$
  together: [[campaign, impr., cost]]
  listed_sites: true
microsoft:
  signs: |
    ^(timeperiod|gregorian ?date|account ?number|ad.?distribution|averagecpc|conv\.)$
    ^(top.?vs\.?.?other|bid.?match.?type|conversions.?qualified|budget.?association.?status)$
  together: [[impr., spend], [avg. cpc, spend], [campaignname, accountid, spend]]
  listed_sites: true
meta:
  signs: |
    ^(adset_|ad set budget|ctr \(link click)|purchases conversion value
    ^(inline_link_clicks|result indicator|attribution setting|fb_campaign_id)$
    ^amount spent \(|^(campaign delivery|result type|ad set name)$|^(actions|action_values)\.
  terms: [report_start, report_end]
  group_budgets: true
amazon:
  signs: |
    ^(portfolio name|budget currency|customer search term)$|^click-thru rate|\basin\b|\bacos\b
    ^\d+ day (total|advertised)|^\d+ ?天[总總]|^(sales|purchases)_?\d+_?d$|^attributed_?sales
    campaign_?budget_?currency|informational only
linkedin:
  signs: |
    \((in|em|en) utc\)|sponsored (messaging|inmail)|^campaign group|^total investido$
    cost_?in_?(local_?currency|usd)|^pivot_?values?$|^viral.?impressions
    ^clicks to (landing|linkedin) page$
  # Its link clicks are only those inside messages.
  preferred: {clicks: [clicks]}
tiktok:
  signs: |
    [(（](destination|destinasi|목적지|目标页面|誘導先|đích đến|모든 채널|all channels)[)）]
    stat_time_|^by day$|complete.payment|^推广系列|^(pesanan sku|sku orders)$
  group_budgets: true
pinterest:
  signs: |
    _in_(micro_)?dollar$|^(clickthrough|impression)_[12]$|\bpin clicks$|^pin.promotion
    ^spend in account currency$
  group_budgets: true
snapchat:
  signs: |
    swipe|^ad.?squad|^conversion_purchases(_value)?$
  group_budgets: true
  micros: true
  bare_ids: true
reddit:
  signs: |
    subreddit|^comment_(up|down)votes$|^app_install_metrics_|^key_conversion_|^conversion_purchase_
  group_budgets: true
  micros: true
x:
  signs: |
    ^billed_charge_|^url_clicks$|tweet|^funding (source|instrument)
  group_budgets: true
apple:
  signs: |
    ^(taps|ttr)$|^local_?spend|tap.through|^(avg|average).?cpt
  bare_ids: true
yandex:
  signs: |
    ^№ (кампании|группы|объявления)|^расход\W.*(руб|₽)|^условие показа$|^ср\. цена клика
    ^(avg(cpc|pageviews|clickposition)|adnetworktype)$
  micros: true
yahoo_japan:
  signs: |
    ^コスト(/コンバージョン数)?$|コンバージョンの価値|^広告掲載方式|^配信設定$
dv360:
  signs: |
    ^insertion_order|adv(ertiser)?_currency|partner_currency|^metric_revenue_
  revenue_is_cost: true
