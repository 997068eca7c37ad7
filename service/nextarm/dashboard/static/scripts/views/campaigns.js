// The campaigns: what is believed about each, and what it has had and will get.

import { h } from "../dom.js";
import { counted, decimal, money, nameOf, percent } from "../format.js";
import { ORDERS } from "../ranking.js";
import { axisFor, interval, ticks } from "./interval.js";
import { button, card, choice, empty, name, searchBox, swatch } from "./parts.js";

const FEW_CAMPAIGNS = 8;
const IN_USE = ".campaigns tbody :is(button:hover, button:focus-visible)";

export function campaigns(portfolio, watch) {
  if (portfolio.campaigns.length === 0) {
    const route = h("code", `POST /${watch.path}/campaigns`);
    return card(
      "campaigns",
      "Campaigns",
      null,
      empty("No campaigns yet. Add one with ", route, "."),
    );
  }
  const { ranking } = watch;
  const hold = document.querySelector(IN_USE) !== null;
  const listing = ranking.list(portfolio.campaigns, watch.bounds.value?.shares, hold);
  const orders = Object.keys(ORDERS).map((order) => [order, order]);
  const isLong = portfolio.campaigns.length > FEW_CAMPAIGNS;
  const pastClicks = portfolio.campaigns.reduce((sum, each) => sum + each.history.clicks, 0);
  return card(
    "campaigns",
    "Campaigns",
    h(
      "div.row",
      isLong && searchBox("Find a campaign", (search) => ranking.choose({ search })),
      choice("Order of campaigns", orders, ranking.order, (order) => ranking.choose({ order })),
    ),
    listing.total > 0 ? table(listing.rows, portfolio, watch) : empty("No campaign matches."),
    h(
      "footer",
      h(
        "p.note",
        "The dot is the best estimate, and the true rate is 95% likely to lie on the bar. ",
        pastClicks > 0 && `The rates also draw on ${counted(pastClicks, "click")} of history. `,
        watch.trueRates && "The diamond is the simulation's true rate. ",
        "“Planned” is the expected share of the money left.",
      ),
      listing.pages > 1 && pager(listing, ranking),
    ),
  );
}

function table(rows, { currency }, watch) {
  const axis = axisFor(rows);
  const rateTitle = `Clicks per ${money(axis.unit, currency)}`;
  const column = (kind, ...title) => h(`th.${kind}`, { scope: "col" }, title);
  return h(
    "table",
    h(
      "thead",
      h(
        "tr",
        column("who", "Campaign"),
        column("belief", h("span", rateTitle), ticks(axis)),
        column("chance", "Chance best"),
        column("number", "Spent"),
        column("number", "Clicks"),
        column("number", "Planned"),
        column("action", h("span.unseen", "Action")),
      ),
    ),
    h(
      "tbody",
      rows.map((campaign) => row(campaign, axis, currency, watch)),
    ),
  );
}

function row(campaign, axis, currency, { bounds, colours, trueRates, actions }) {
  const { id, status, posterior } = campaign;
  const share = bounds.value?.shares.get(id);
  const spendable = Number(bounds.value?.spendable);
  const ahead = share?.spend && spendable > 0 ? percent(share.spend / spendable) : "–";
  // The chance is sampled, so a campaign that never won is unlikely rather than impossible.
  const chance =
    share && status === "active" ? percent(share.chance_best || Number.MIN_VALUE) : "–";
  const figure = (label, value) => h("td.number", { "data-label": label }, value);
  const verb = status === "active" ? "Pause" : "Resume";
  return h(
    `tr.${status}`,
    { key: id, vars: { colour: colours.of(id) } },
    h(
      "th.who",
      { scope: "row" },
      h(
        "div.title",
        swatch(colours.of(id)),
        name(nameOf(campaign)),
        status !== "active" && h(`span.badge.${status}`, status),
      ),
    ),
    h("td.belief", interval(posterior.clicks_per_cost, trueRates?.get(id), axis)),
    h(
      "td.chance",
      { "data-label": "Chance best" },
      h("div", h("span", chance), h("span.bar", { vars: { share: share?.chance_best ?? 0 } })),
    ),
    figure("Spent", money(campaign.spent, currency)),
    figure("Clicks", decimal(campaign.clicks)),
    figure("Planned", ahead),
    h(
      "td.action",
      status !== "archived" &&
        button(verb, () => actions.toggleCampaign(campaign), {
          class: "quiet",
          "aria-label": `${verb} ${nameOf(campaign)}`,
        }),
    ),
  );
}

// A disabled button would drop the focus as the reader reaches the last page.
function pager({ rows, first, total, page, pages }, ranking) {
  const turn = (label, to) => {
    const exists = to >= 0 && to < pages;
    return button(label, () => exists && ranking.choose({ page: to }), {
      "aria-disabled": String(!exists),
    });
  };
  return h(
    "div.row",
    h(
      "span.note",
      `${decimal(first + 1)}–${decimal(first + rows.length)} of ${counted(total, "campaign")}`,
    ),
    turn("Previous", page - 1),
    turn("Next", page + 1),
  );
}
