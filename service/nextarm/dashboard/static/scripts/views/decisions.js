// The latest decisions, and what came of them.

import { h } from "../dom.js";
import { decimal, money, nameOf, when } from "../format.js";
import { unitOf } from "../objectives.js";
import { card, empty, name, outdated, swatch, waiting } from "./parts.js";

const SHOWN = 8;

export function decisions(portfolio, { decisions: feed, colours }) {
  return card(
    "decisions",
    "Recent decisions",
    null,
    feed.value ? table(feed.value.decisions.slice(0, SHOWN), portfolio, colours) : waiting(feed),
    outdated(feed),
  );
}

function state({ state, unused, holdout }) {
  return [
    holdout && [h("span.badge.held-out", "held out"), " "],
    unused ? h("span.badge", "unused") : h(`span.badge.${state}`, state),
  ];
}

function table(latest, portfolio, colours) {
  if (latest.length === 0) {
    const route = h("code", `GET /next-arm?portfolio=${portfolio.id}`);
    return empty("No decisions yet. Ask for the first with ", route, ".");
  }
  const cash = (amount) => (amount === null ? "–" : money(amount, portfolio.currency));
  const unit = unitOf(portfolio);
  const outcome = (amount) => (amount === null ? "–" : unit.exact(amount));
  const campaign = (id) => {
    // A decision can name a campaign that is newer than the last reading of the portfolio.
    const known = portfolio.campaigns.find((each) => each.id === id);
    return h("div.title", swatch(colours.of(id)), name(nameOf(known ?? { id })));
  };
  const columns = [
    ["No.", "serial.wide", (decision) => decimal(decision.number)],
    ["Time", "time.wide", (decision) => when(decision.decided_at)],
    ["Campaign", "who", (decision) => campaign(decision.campaign)],
    ["Granted", "number.wide", (decision) => cash(decision.max_spend)],
    ["Cost", "number.wide", (decision) => cash(decision.cost)],
    [unit.title, "number", (decision) => outcome(decision[portfolio.objective])],
    ["State", "state", state],
  ];
  const row = (decision) =>
    h(
      "tr",
      columns.map(([, kind, cell]) => h(`td.${kind}`, cell(decision))),
    );
  return h(
    "table",
    h(
      "thead",
      h(
        "tr",
        columns.map(([title, kind]) => h(`th.${kind}`, { scope: "col" }, title)),
      ),
    ),
    h("tbody", latest.map(row)),
  );
}
