// The campaigns: what is believed about each, and what it has had and will get.

import { isCurved } from "../curve.js";
import { h } from "../dom.js";
import { campaignAdder } from "../editors.js";
import { counted, money } from "../format.js";
import { unitOf } from "../objectives.js";
import { ORDERS } from "../ranking.js";
import { row } from "./campaign-row.js";
import { scalesFor } from "./curve.js";
import { axisFor, ticks } from "./interval.js";
import { button, card, choice, empty, opener, pager, searchBox } from "./parts.js";

const FEW_CAMPAIGNS = 8;
const IN_USE = ".campaigns tbody :is(button:hover, button:focus-visible)";

export function campaigns(portfolio, watch) {
  const { ranking, actions } = watch;
  const hold = document.querySelector(IN_USE) !== null;
  const listing = ranking.list(portfolio, watch.bounds.value?.shares, hold);
  const orders = Object.keys(ORDERS).map((order) => [order, order]);
  const hasAny = portfolio.campaigns.length > 0;
  const isLong = portfolio.campaigns.length > FEW_CAMPAIGNS;
  const onOrder = (order) => ranking.choose({ order });
  return card(
    "campaigns",
    "Campaigns",
    h(
      "div.row.tools",
      isLong && searchBox("Find a campaign", (search) => ranking.choose({ search })),
      hasAny && choice("Order of campaigns", orders, ranking.orderFor(portfolio), onOrder),
      opener("Add a campaign", () => actions.edit(campaignAdder(portfolio))),
    ),
    listing.total > 0
      ? table(listing.rows, portfolio, watch)
      : empty(hasAny ? "No campaign matches." : "No campaigns yet."),
    h(
      "footer",
      listing.idle > 0 && fold(listing.idle, ranking),
      listing.pages > 1 && pager(listing, "campaign", (page) => ranking.choose({ page })),
    ),
    hasAny && h("p.note", key(portfolio, watch)),
  );
}

function fold(count, ranking) {
  const { showsIdle } = ranking;
  const label = `${showsIdle ? "Hide" : "Show"} ${counted(count, "idle campaign")}`;
  return button(label, () => ranking.choose({ showsIdle: !showsIdle }), {
    "aria-expanded": String(showsIdle),
  });
}

function key(portfolio, watch) {
  return [
    "A play is one slice of money for one campaign. ",
    "The dot is the best estimate for the next play, and the truth is 95% likely to lie on the bar. ",
    watch.trueRates && "The diamond is the simulation's true rate. ",
    isCurved(portfolio) &&
      `A day's first play brings the most, so the estimate starts well above the campaign's average
       and falls as it spends. A curve shows what a day's spend should bring, with a dot at today's. `,
    "“Planned” is the expected share of the money left.",
  ];
}

function table(rows, portfolio, watch) {
  const unit = unitOf(portfolio);
  const cash = (amount) => money(amount, portfolio.currency);
  const axis = axisFor(rows, unit.isMoney);
  // Under a curve every campaign is the best at some spend, so its chance of that says little.
  const scales = isCurved(portfolio) && scalesFor(rows, portfolio, watch.bounds.value);
  const column = (kind, ...title) => h(`th.${kind}`, { scope: "col" }, title);
  return h(
    "table",
    h(
      "thead",
      h(
        "tr",
        column("who", "Campaign"),
        column("belief", h("span", `${unit.title} per ${cash(axis.unit)}`), ticks(axis)),
        scales
          ? column("curve", "Curve", h("div", `to ${cash(scales.reach)} a day`))
          : column("chance", "Chance best"),
        column("number", "Spent"),
        column("number", unit.title),
        column("number", "Planned"),
        column("action", h("span.unseen", "Action")),
      ),
    ),
    h(
      "tbody",
      rows.map((campaign) => row(campaign, { axis, scales }, portfolio, watch)),
    ),
  );
}
