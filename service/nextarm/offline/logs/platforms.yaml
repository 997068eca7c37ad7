# `signs` are columns that other platforms do not have.
google:
  signs: [cost micros, campaign.resource_name, conv. value, cost / conv., conv. value / cost,
    optimization score, optimisation score, status reasons, view-through conv., Coste/conv.,
    Custo / conv., Kosten/Conv., Coût/conv., Search impr. share]
microsoft:
  signs: [TimePeriod, GregorianDate, Account number, Ad distribution, AverageCpc, Top vs. other,
    Conv.]
meta:
  signs: [amount spent, reporting starts, reporting ends, date_start, date_stop, ad set name,
    adset_id, inline_link_clicks, result indicator, attribution setting, fb_campaign_id]
amazon:
  signs: [Portfolio name, 7 Day Total Sales, 14 Day Total Sales, Targeting Type, Budget currency,
    Click-Thru Rate (CTR), Customer Search Term, Advertised ASIN]
