# What the ad platforms call things, in English, German, French, Spanish, Portuguese and Japanese.
# Case, accents, spaces, punctuation, a currency after the name and an API's prefix are ignored.

# Each role has groups of names. A column from an earlier group wins over one from a later group.
columns:
  campaign:
    - [campaign name, campaign title, Kampagnenname, Name der Kampagne, nom de la campagne,
       nom de campagne, nombre de la campaña, nombre de campaña, nome da campanha,
       nome de campanha, キャンペーン名]
    - [campaign, Kampagne, campagne, campaña, campanha, キャンペーン]
    - [campaigns, Kampagnen, campagnes, campañas, campanhas]
    - &ids [campaign id, Kampagnen-ID, ID de la campagne, ID de campagne,
       identifiant de la campagne, ID de la campaña, ID de campaña, identificador de la campaña,
       ID da campanha, identificação da campanha, キャンペーンID]
    - [campaign.resource_name, pivot values, pivot value, arm, arm id, item id, action]
  campaign_id:
    - *ids
  date:
    - [date, date (UTC), report date, reporting date, stat time day, date day, time period,
       gregorian date, decided at, Datum, fecha, data, 日付, 年月日]
    - [day, by day, Tag, Nach Tag, jour, par jour, día, por día, dia, por dia, 日, 日別]
    - [timestamp, datetime, event time, stat time hour, occurred at, Zeitstempel, horodatage, 日時]
    - [week, Woche, semaine, semana, 週]
    - &months [month, Monat, mois, mes, mês, 月]
    - &starts [reporting starts, date start, start date (in UTC), date range start, date range,
       period, Berichtsstart, Berichtsbeginn, Zeitraum, début des rapports, période,
       inicio del informe, início dos relatórios, período, レポート開始日, 期間]
    - &flights [start date, Startdatum, date de début, fecha de inicio, data de início, 開始日]
    - &times [time]
  impressions:
    - [impressions, impression, impr., imps, impression count, total impressions, Impressionen,
       impresiones, impressões, 表示回数, インプレッション, インプレッション数]
  clicks:
    # Meta and TikTok also count likes and profile visits as clicks; these lead to the advertiser.
    - [link clicks, inline link clicks, clicks (destination), Link-Klicks, Klicks (Ziel),
       clics sur un lien, clics sur le lien, clics (destination), clics en el enlace,
       clics (destino), cliques no link, cliques na ligação, cliques (destino), リンクのクリック,
       リンククリック, リンククリック数, クリック数(誘導先)]
    - [clicks, click, clicked, is click, click count, total clicks, Klicks, clics, cliques, クリック数,
       クリック]
    - [clicks (all), all clicks, Klicks (alle), Alle Klicks, clics (tous), clics (todos),
       cliques (todos), クリック(すべて), クリック数(すべて)]
    - [outbound clicks, Ausgehende Klicks, clics sortants, clics salientes, cliques de saída,
       アウトバウンドクリック]
  cost:
    - [cost, costs, spend, spent, amount spent, total spent, total spend, total cost, ad spend,
       media cost, cost in local currency, Kosten, Ausgaben, Ausgegebener Betrag, Gesamtkosten,
       Gesamtausgaben, coût, coût total, dépenses, montant dépensé, total dépensé, coste, costo,
       coste total, costo total, gasto, gastos, gasto total, importe gastado, inversión, custo,
       custo total, valor usado, valor gasto, montante gasto, investimento, 費用, ご利用金額,
       消化金額, コスト, 広告費, 支出]
    - [cost micros, spend micros, cost in micros, micro cost, cost cents, spend cents,
       pay price, paying price, cost (converted currency), costInUsd]
  conversions:
    - [conversions, conversion, conv., total conversions, total conversion, Conversiones,
       Conversões, コンバージョン, コンバージョン数]
    - [purchases, orders, 7 Day Total Orders, 14 Day Total Orders, Käufe, achats, compras,
       購入]
  value:
    - [conv. value, conversion value, conversions value, total conv. value, revenue,
       purchases conversion value, sales, 7 Day Total Sales, 14 Day Total Sales]
    - [value]
  budget:
    - [daily budget, campaign daily budget, Tagesbudget]
    - [budget, budget amount, campaign budget, campaign budget amount,
       campaign_budget.amount_micros, presupuesto, orçamento, 予算]
  budget_period:
    - [budget type, campaign budget type, campaign_budget.period]
  budget_name:
    - [budget name, shared budget name]
  shared_budget:
    - [shared budget, campaign_budget.explicitly_shared]
  account_id:
    - [account id, ad account id, customer id]
  currency:
    - [currency, currency code, account currency, customer.currency_code, Währung, Währungscode,
       devise, code de la devise, code devise, moneda, divisa, código de moneda, moeda,
       código da moeda, 通貨, 通貨コード]
    - [campaign budget currency code]
  level:
    - [entity, record type, Entität, entité, entidad, entidade, エンティティ]
  propensity:
    - [propensity, propensity score, pscore, action prob, action probability]
  decision:
    - [decision id]

# Dates that may belong to the whole report or campaign. They count if a campaign has several.
doubtful_dates: [*starts, *flights, *times]
month_dates: *months
flight_starts: *flights
flight_ends: [end date, Enddatum, date de fin, fecha de finalización, fecha de fin, data de término,
  終了日]

# What stands in for the campaign in a file that has none, best first.
campaign_stand_ins: [ad set name, ad set, adset id, ad group name, ad group, ad group id, line item,
  Anzeigengruppe, Name der Anzeigengruppe, groupe d'annonces, nom de l'ensemble de publicités,
  grupo de anuncios, nombre del conjunto de anuncios, grupo de anúncios,
  nome do conjunto de anúncios, 広告グループ, 広告セット名, ad name, ad id, advertiser, advertiser id]

# The money in one unit of a cost column whose name contains the key. iPinYou prices a thousand.
cost_scales: {micro: 1.0e-6, cents: 1.0e-2, payprice: 1.0e-3, payingprice: 1.0e-3}

# What a budget's type contains if it is for a day, and how a cell says yes.
daily_words: [da(il)?y, täglich, tages, quotidien, diari, diári, 日]
yes_words: ["^true$", "^yes$", "^1$"]

api_prefixes: [metrics, segments, dimensions]
# What pivot tables and Google Analytics write before the name of a figure.
figure_prefixes: [sum of, Summe von, somme de, suma de, soma de, 合計 /, Google Ads]

total_labels: [total, totals, grand total, subtotal, Gesamt, Summe, Gesamtsumme, Gesamtergebnis,
  Insgesamt, Zwischensumme, totaux, total général, sous-total, totales, total general, totais,
  total geral, 合計, 総計, 小計, 総合計]
# These label totals too, but are as likely to name a campaign.
total_hints: [all, sum, summary, overall, Alle, tous, toutes, todos, todas, すべて]

# What stands in a cell that has no figure.
placeholders: ["", "-", "--", "---", "–", "—", "−", "n/a", "na", "n.a.", "nan", "null", "none",
  "k.a.", "n/d", "\\n"]

# Beside the ISO codes, and the signs that Unicode's locale data lists. In Shift JIS the yen sign
# is a backslash.
currency_signs: {zł: PLN, Kč: CZK, Ft: HUF, RM: MYR, Rp: IDR, S/: PEN, 円: JPY, Euro: EUR, US$: USD,
  AU$: AUD, S$: SGD, $US: USD, $CA: CAD, $AU: AUD, $MX: MXN}
# These name no one currency.
shared_signs: [$, ¥, Rs, Rs., kr, kr., Fr., 元, '\']
