// Spend against the budget, and against the clock.

import { h } from "../dom.js";
import { decimal, money, percent } from "../format.js";
import { describePace, flightElapsed, shareOfBudget } from "../pace.js";
import { card } from "./parts.js";

export function budget(portfolio, watch) {
  const { spent, reserved, remaining, overrun, clicks, daily_budget, committed_today } = portfolio;
  const cash = (amount) => money(amount, portfolio.currency);
  const figures = [
    ["Remaining", cash(remaining)],
    ["Reserved", cash(reserved)],
    ["Clicks", decimal(clicks)],
    ["Per click", clicks > 0 ? cash(spent / clicks) : "–"],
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
    h(
      "dl",
      figures.filter(Boolean).map(([term, value]) => h("div", h("dt", term), h("dd", value))),
    ),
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
