// The lead: what the money has bought of the portfolio's objective.

import { h } from "../dom.js";
import { money, roughMoney } from "../format.js";
import { OBJECTIVES, hasHistory, unitOf } from "../objectives.js";
import { card, figures } from "./parts.js";

export function result(portfolio) {
  const { objective, currency, spent } = portfolio;
  const unit = unitOf(portfolio);
  const hasBegun = Number(spent) > 0 || Number(portfolio[objective]) > 0;
  const past = sumOfPast(portfolio);
  const totals = hasBegun || !past ? portfolio : past;
  const forMoney = unit.forMoney(portfolio[objective], spent);
  return card(
    "result",
    "What the money bought",
    h("span.badge.objective", `Buying ${unit.noun}`),
    h(
      "p.headline",
      hasBegun
        ? [h("strong", unit.total(portfolio[objective])), ` for ${money(spent, currency)}`]
        : "Nothing is spent yet.",
    ),
    h(
      "p.detail",
      forMoney && `That is ${forMoney}. `,
      past && describePast(past, portfolio),
      !hasBegun && !past && "Outcomes appear here as your ad server reports them.",
    ),
    (hasBegun || past) && figures(funnel(totals, portfolio, hasBegun ? "" : " in history")),
  );
}

function describePast(past, portfolio) {
  const unit = unitOf(portfolio);
  const forMoney = unit.forMoney(past[portfolio.objective], past.spent);
  const bought = `${unit.total(past[portfolio.objective])} for ${roughMoney(past.spent, portfolio.currency)}`;
  return `It learns from a history of ${bought}${forMoney ? `, or ${forMoney}` : ""}.`;
}

/** A stage that nobody reports is left out, unless it is the one being bought. */
function funnel(totals, { objective: bought, currency }, suffix) {
  return Object.keys(OBJECTIVES)
    .filter((objective) => objective === bought || Number(totals[objective]) > 0)
    .map((objective) => {
      const unit = unitOf({ objective, currency });
      const amount = totals[objective];
      return [unit.title + suffix, unit.exact(amount), unit.forMoney(amount, totals.spent)];
    });
}

function sumOfPast({ campaigns }) {
  const known = campaigns.filter(hasHistory);
  const sum = (field) => known.reduce((total, each) => total + Number(each.history[field]), 0);
  if (known.length === 0) return null;
  const outcomes = Object.keys(OBJECTIVES).map((objective) => [objective, sum(objective)]);
  return { spent: sum("cost"), ...Object.fromEntries(outcomes) };
}
