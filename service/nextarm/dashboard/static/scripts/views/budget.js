// Spend against the budget, and against the clock.

import { h } from "../dom.js";
import { money, percent } from "../format.js";
import { describePace, flightElapsed, shareOfBudget } from "../pace.js";
import { card, figures } from "./parts.js";

export function budget(portfolio, watch) {
  const { spent, reserved, remaining, overrun, daily_budget, committed_today } = portfolio;
  const cash = (amount) => money(amount, portfolio.currency);
  const entries = [
    ["Remaining", cash(remaining)],
    ["Reserved", cash(reserved)],
    daily_budget !== null && ["Today", `${cash(committed_today)} of ${cash(daily_budget)}`],
    Number(overrun) > 0 && ["Cost over grants", cash(overrun)],
  ];
  return card(
    "budget",
    "Budget",
    null,
    h("p.spent", h("strong", cash(spent)), ` spent of ${cash(portfolio.budget)}`),
    meter(portfolio),
    h("p.note.pace", describePace(portfolio, watch.decisions.value?.decisions ?? [])),
    figures(entries),
  );
}

function meter(portfolio) {
  const spent = shareOfBudget(portfolio, portfolio.spent);
  const reserved = Math.min(shareOfBudget(portfolio, portfolio.reserved), 1 - spent);
  const elapsed = flightElapsed(portfolio);
  return h(
    "div.meter",
    { role: "img", "aria-label": `${percent(spent)} spent, ${percent(reserved)} reserved` },
    h("span.used", { vars: { share: spent } }),
    h("span.held", { vars: { share: reserved } }),
    elapsed !== null && h("span.even", { vars: { share: elapsed }, title: "An even pace" }),
  );
}
