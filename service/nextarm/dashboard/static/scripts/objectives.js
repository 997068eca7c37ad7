// What a portfolio buys, in words. Each objective is also the name of its field in any totals.

import { counted, decimal, estimate, money, moneyRate, roughMoney } from "./format.js";

export const OBJECTIVES = {
  clicks: { title: "Clicks", noun: "clicks", one: "click" },
  conversions: { title: "Conversions", noun: "conversions", one: "conversion" },
  value: { title: "Revenue", noun: "revenue", one: null },
};

/** Writes amounts of one objective. Revenue is money, and the others are counts. */
export function unitOf({ objective, currency }) {
  const { title, noun, one } = OBJECTIVES[objective];
  const isMoney = one === null;
  /** A total that was reported. Platforms share a conversion out, so it may be a fraction. */
  const exact = (amount) =>
    isMoney ? money(amount, currency) : decimal(amount, Number.isInteger(amount) ? 0 : 1);
  const rough = (amount) => (isMoney ? roughMoney(amount, currency) : estimate(amount));
  const named = (figure, adjective = "") =>
    `${figure} ${isMoney ? "of " : ""}${adjective && `${adjective} `}${noun}`;
  return {
    title,
    noun,
    isMoney,
    exact,
    rough,
    total: (amount) => (amount === 1 && !isMoney ? counted(1, one) : named(exact(amount))),
    expected: (amount, adjective) => named(rough(amount), adjective),
    /** As advertisers judge it: what a click or a conversion cost, or the return on spend. */
    forMoney(amount, spent) {
      if (!(Number(amount) > 0 && Number(spent) > 0)) return null;
      return isMoney
        ? `${moneyRate(amount / spent, currency)} for each ${money(1, currency)}`
        : `${moneyRate(spent / amount, currency)} a ${one}`;
    },
  };
}

/** Whether history was loaded for a campaign: spend that teaches, and is not charged. */
export function hasHistory({ history }) {
  return Number(history.cost) > 0 || history.clicks > 0;
}
