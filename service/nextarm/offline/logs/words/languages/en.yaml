# English, and the field names of the platforms' APIs.
campaign_name: [campaign name, campaign title]
campaign: [campaign]
campaigns: [campaigns]
campaign_id: [campaign id]
campaign_resource: [campaign.resource_name]
arm: [pivot values, pivot value, arm, arm id, item id, action]
other_campaign: [campaign name (informational only), name of campaign]
group: [ad set name, ad set, adset id, ad group name, ad group, ad group id, line item,
  line item name, line item id, ad squad name, ad squad id, ad sets, ad groups, asset group,
  ad_group.resource_name, insertion order, insertion order id]
ad: [ad name, ad id, ad, ads, ad title, creative name, creative id, pin promotion id,
  promoted tweet id]
campaign_type: [campaign type, advertising channel type, campaign.advertising_channel_type]
advertiser: [advertiser, advertiser name, advertiser id]
account_id: [account id, ad account id, customer id, external customer id,
  account external customer id, advertiser account id, customer_client.id]
other_account_id: [advertiser id, profile id, org id]
account: [account name, ad account name, account, ad account, customer.descriptive_name,
  account descriptive name, customer_client.descriptive_name, advertiser account name,
  advertiser name, advertiser, customer name, customer, account number, profile name, profile,
  client name, client, marketplace]
campaign_status: [campaign status, campaign state, campaign state (informational only),
  campaign configured status, campaign operation status, campaign delivery]
serving_status: [campaign effective status, campaign.primary_status, campaign.serving_status,
  campaign delivery status, campaign secondary status]
# These are the campaign's only where a row is a campaign.
status: [status, effective status, delivery, delivery status, primary status, serving status,
  configured status, operation status, entity status, display status, state]
search_term: [search term, search terms, customer search term, search query, query,
  search_term_view.search_term, search term text]
keyword: [keyword, keywords, search keyword, keyword text, keyword id, display/video keyword,
  ad_group_criterion.keyword.text, keyword.info.text, keyword_view.resource_name]
placement: [placement, placement url, placement (group), placement (detail), publisher url,
  website url, group_placement_view.placement, detail_placement_view.placement,
  group_placement_view.display_name, detail_placement_view.display_name]
# Other things within a campaign, which need not cover all of it.
detail: [landing page, expanded landing page, item id, product title, audience, audience segment,
  asset, topic]
breakdown: [age, gender, device, country, region, city, network, language, day of week]
results: [results]
result_type: [result type, result indicator]
level: [entity, record type]

date: [date, date (UTC), report date, reporting date, stat time day, date day, time period,
  gregorian date, decided at]
day: [day, by day]
timestamp: [timestamp, datetime, event time, stat time hour, occurred at]
week: [week]
month: [month]
year: [year]
report_start: [reporting starts, date start]
report_end: [reporting ends, date stop, date end]
period: [start date (in UTC), date range start, date range, period, period start,
  reporting start]
period_end: [end date (in UTC), date range end, period end, reporting end]
start: [start date, start time]
end: [end date, end time]
time: [time]
other_date: [stat date, data date, daily, week start, week starting, week of, year month]

impressions: [impressions, impression, impr., imps, impression count, total impressions]
other_impressions: [paid impressions, impression_1, paid impression, total impression, displays,
  ad impressions, product ad impressions, impression cnt]
link_clicks: [link clicks, inline link clicks, clicks (destination), url clicks]
clicks: [clicks, click, clicked, is click, click count, total clicks]
all_clicks: [clicks (all), all clicks]
outbound_clicks: [outbound clicks]
other_clicks: [paid outbound clicks, outbound_click_1, paid pin clicks, clickthrough_1, pin clicks,
  total clickthrough, swipes, swipe ups, taps, ad clicks, product ad clicks, website clicks,
  click-throughs, link click, click cnt, unique link clicks]
cost: [cost, costs, spend, spent, amount spent, total spent, total spend, total cost, ad spend,
  media cost, cost in local currency]
scaled_cost: [cost micros, spend micros, cost in micros, micro cost, cost cents, spend cents,
  pay price, paying price, costInUsd]
converted_cost: [cost (converted currency), converted cost, spend (converted currency)]
other_cost: [spend in account currency, spend in dollar, spend in micro dollar,
  billed charge local micro, spend micro, local spend, local spend amount, ad cost, media spend,
  advertising cost, net cost, expense, stat cost]

# Microsoft fills the first, and leaves its `Conversions` at 0.
conversions: [conversions qualified, conversions, conversion, conv., total conversions,
  total conversion, external website conversions, post click conversions]
purchases: [purchases, website purchases, purchase, total purchases, total purchase,
  purchases (website), purchases (all channels), conversion purchases, conversion purchases metric,
  actions.purchase, actions.omni_purchase, actions.offsite_conversion.fb_pixel_purchase,
  complete payment, total complete payment, orders,
  total orders, SKU orders, 7 day total orders, 14 day total orders, purchases7d, purchases14d,
  purchases30d, purchases1d, attributedConversions7d, attributedConversions14d,
  attributedConversions30d, total checkout, conversion purchase clicks, transactions]
other_conversions: [all conversions qualified, all conv., all conversions,
  key conversion total count, installs, installs (total), total installs, installs (tap-through),
  tap installs, app installs, leads, actions.mobile_app_install, actions.lead]
conversion_value: [conv. value, conversion value, conversions value, total conv. value,
  total conversion value, total conversions value, total conversions value in micro dollar,
  conversion value in local currency]
purchase_value: [purchases conversion value, purchase conversion value,
  website purchases conversion value, purchase value, purchases value, total purchase value,
  purchase value (website), conversion purchases value, conversion purchases sale amount,
  conversion purchases sale amount local micro, action_values.purchase,
  action_values.omni_purchase, action_values.offsite_conversion.fb_pixel_purchase,
  total complete payment value, complete payment value,
  total checkout value in micro dollar, total order value (checkout), order value,
  conversion purchase total value]
revenue: [revenue, total revenue, gross revenue, purchase revenue, sales, total sales,
  7 day total sales, 14 day total sales, sales7d, sales14d, sales30d, sales1d, attributedSales7d,
  attributedSales14d, attributedSales30d, sales amount, post click sales amount, GMV]
converted_value: [conv. value (converted currency), conversion value (converted currency),
  revenue (converted currency)]
other_value: [all conv. value, all conversions value, all revenue, value]

daily_budget: [daily budget, campaign daily budget, daily budget amount, avg. daily budget,
  daily budget micro, daily budget amount local micro, campaign daily spend cap]
budget: [budget, budget amount, campaign budget, campaign budget amount,
  campaign_budget.amount_micros]
budget_type: [budget type, campaign budget type, campaign_budget.period, budget mode,
  budget period]
total_budget: [lifetime budget, campaign lifetime budget, total budget, campaign total budget,
  monthly budget, campaign_budget.total_amount_micros, budget total amount micros,
  total amount micros, total budget amount, total budget amount local micro, lifetime budget micro]
group_budget: [ad set budget]
group_budget_type: [ad set budget type]
budget_name: [budget name, shared budget name, campaign_budget.name]
budget_id: [budget id, campaign_budget.id, campaign_budget.resource_name, campaign.campaign_budget]
budget_link: [budget association status]
shared_budget: [shared budget, campaign_budget.explicitly_shared, budget explicitly shared,
  explicitly shared, is budget explicitly shared, is shared budget, budget is shared]
currency: [currency, currency code, account currency, customer.currency_code,
  account currency code, advertiser currency]
budget_currency: [campaign budget currency code, budget currency, budget currency code]
other_currency: [local spend currency]
converted_currency: [converted currency code, converted currency]
propensity: [propensity, propensity score, pscore, action prob, action probability]
decision: [decision id]

# The rest are words, not whole names.
# What pivot tables and Google Analytics write before the name of a figure.
prefixes: [sum of, Google Ads]
# What shows that a column is a ratio, a setting or a part of its figure.
derived: [per, rate, ratio, share, avg, average, mean, max, min, pct, percent, CTR, CPC, CPM, CPA,
  CPI, CPL, CPT, ROAS, ROI, ACOS, target, cap, limit, budget, bid, goal, planned, forecast,
  predicted, expected, estimated, last, previous, prev, change, compared, diff, cumulative, invalid,
  organic, viral, earned, view, type, id, time, date, rank, score, lag, unit, conv, conversion,
  conversions, lead, result, reach, frequency]
totals: [total, totals, grand total, subtotal]
# These label totals too, but are as likely to name a campaign.
total_hints: [all, sum, summary, overall]
# What a platform gives totals by, whichever rows it shows.
networks: [search, audience, audience ads, content, display, shopping, video, performance max,
  demand gen, account, overall, deleted items, filtered, filtered campaigns, all campaigns,
  campaigns, search network, display network, search partners]
daily: [day, daily]
yes: [true, yes, 1]
# Kinds of budget that say nothing of its period.
no_period: [standard, accelerated, shared, individual, unknown, unspecified, infinite, unlimited,
  using, none]
# A campaign's status. One that has only run out of budget is running.
stopped: [paused, pause, removed, deleted, delete, archived, ended, completed, recently completed,
  inactive, off, disabled, disable, stopped, suspended, expired, canceled, cancelled, finished,
  not delivering, budget and manual paused, account paused]
running: [enabled, enable, active, on, eligible, serving, running, delivering, live, limited,
  limited by budget, budget paused, out of budget, budget exceed, learning, learning limited,
  bid strategy learning]
# What makes a count's name that of its value.
worth: [value, values, amount]
# What shows that a date is not the day of a row's figures.
not_the_day: [start, starts, end, ends, stop, begin, created, creation, launch, first, last, added,
  birth, due, expiry, week, month, year]
# What shows that a column says when or how a connector fetched the row.
sync: [sync, synced, loaded, load, fetched, extracted, emitted, inserted, ingested, ingestion,
  imported, exported, updated, modified, refreshed, pulled, retrieved, received, batch, batched,
  snapshot, etl, run, as of]
# What shows that a column of numbers labels its rows and counts nothing.
labels: [id, age, hour, year, month, week, weekday, dow, quarter, gender, zip, code, number,
  position]
# What is counted besides clicks and impressions.
other_counts: [results, likes, shares, comments, reactions, followers, views, plays, engagements,
  interactions, conversations, messages, saves, days]
# Of `derived`, what shows that a column is no sum at all.
ratios: [per, rate, ratio, share, avg, average, mean, pct, percent, ROAS, ROI, ACOS, target, id,
  type, lag]
# What has a count and a value of its own, but is no sale or not the whole of them.
other_events: [cart, basket, wishlist, checkout, checkouts, initiated, content, registration,
  registrations, leads, lost, refunded, returned, cancelled, assisted, cross, other, same, new,
  advertised, offline, app, mobile, lifetime, tax, shipping]
