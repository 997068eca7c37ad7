// How the money was split over time, as columns of `{ label, total, amounts }`. The sums are
// floats: they are drawn, and never sent back.

import { DAY_MS, HOUR_MS, decimal, moment } from "./format.js";

export const RECENT = "recent";
export const PERIODS_SHOWN = 48;

const INTERVAL_MS = { "quarter-hour": HOUR_MS / 4, hour: HOUR_MS, day: DAY_MS };
const MOST_GROUPS = 40;
const GROUP_SIZES = [1, 2, 5, 10, 20, 25];

/** The finest interval that spans the portfolio's life. A young one has too few periods to draw. */
export function rangeFor(portfolio) {
  const { created_at, starts_at } = portfolio;
  const ageMs = Date.now() - Math.min(Date.parse(created_at), Date.parse(starts_at ?? created_at));
  const hasDecisions = portfolio.plays + portfolio.pending > 0;
  // Spend that was only reported has no decisions, and may be older than the portfolio.
  if (!hasDecisions && Number(portfolio.spent) > 0) return "day";
  if (ageMs < 2 * HOUR_MS) return RECENT;
  return (
    Object.keys(INTERVAL_MS).find((each) => ageMs < PERIODS_SHOWN * INTERVAL_MS[each]) ?? "day"
  );
}

/** What a decision has taken from the budget. */
export function committedBy(decision) {
  return Number(decision.cost ?? decision.max_spend);
}

/** Groups go by the decisions' numbers, so a column stays as it is while later ones arrive. */
export function decisionColumns(newestFirst) {
  const size =
    GROUP_SIZES.find((each) => newestFirst.length <= each * MOST_GROUPS) ?? GROUP_SIZES.at(-1);
  const groups = Map.groupBy(newestFirst.toReversed(), ({ number }) => Math.ceil(number / size));
  return [...groups.values()].map((decisions) => {
    const amounts = new Map();
    let total = 0;
    for (const decision of decisions) {
      amounts.set(decision.campaign, (amounts.get(decision.campaign) ?? 0) + committedBy(decision));
      total += committedBy(decision);
    }
    const [first, last] = [decisions[0], decisions.at(-1)].map(({ number }) => decimal(number));
    return {
      label: first === last ? `Decision ${first}` : `Decisions ${first}–${last}`,
      total,
      amounts,
    };
  });
}

/** The service leaves out idle periods. They are put back, so that the axis is true to time. */
export function historyColumns({ periods, interval, timezone }) {
  const stepMs = INTERVAL_MS[interval];
  const label = (time) => moment(time, interval === "day" ? "day" : "minute", timezone);
  const committed = (totals) => Number(totals.spent) + Number(totals.reserved);
  return periods.flatMap((period, index) => {
    const start = Date.parse(period.starts_at);
    const next = periods[index + 1];
    // A day on which the clocks change is an hour longer or shorter: hence rounding, and noon.
    const idle = next ? Math.round((Date.parse(next.starts_at) - start) / stepMs) - 1 : 0;
    const within = interval === "day" ? stepMs / 2 : 0;
    const amounts = Object.entries(period.campaigns).map(([id, totals]) => [id, committed(totals)]);
    return [
      { label: label(start), total: committed(period), amounts: new Map(amounts) },
      ...Array.from({ length: idle }, (_, gap) => ({
        label: label(start + (gap + 1) * stepMs + within),
        total: 0,
        amounts: new Map(),
      })),
    ];
  });
}
