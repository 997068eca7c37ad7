// The headline: how much better than the present policy any policy could do.

import { h } from "../dom.js";
import { decimal, estimate, percent, roughMoney, when } from "../format.js";
import { ladder, titleOf } from "./ladder.js";
import { card, empty, outdated, waiting } from "./parts.js";

export function headroom(portfolio, { bounds: feed }) {
  const outlook = feed.value;
  return card(
    "headroom",
    "How much better could anyone do?",
    outlook && h("span.note", `as of ${when(outlook.computed_at)}`),
    outlook
      ? body(outlook, portfolio)
      : waiting(feed, "Working out the ceilings. This can take a few seconds…"),
    outdated(feed),
  );
}

function body(outlook, portfolio) {
  if (Number(outlook.spendable) <= 0) {
    return empty(
      "Nothing is left to spend, so there is nothing to gain. A top-up brings this back.",
    );
  }
  if (!portfolio.campaigns.some(({ status }) => status === "active")) {
    return empty("No campaign is active, so there is nothing to forecast.");
  }
  const [headline, detail] = verdict(outlook, portfolio.currency);
  return [
    h("p.headline", headline),
    h("p.detail", detail),
    ladder(outlook),
    method(outlook, portfolio),
  ];
}

function verdict({ headroom, forecast, bounds, spendable }, currency) {
  const left = `the ${roughMoney(spendable, currency)} left`;
  if (!forecast) {
    return [
      "There is no forecast for this policy.",
      `The ceilings hold for any way to spend ${left}.`,
    ];
  }
  const expects = `Your policy expects ${decimal(forecast.value)} clicks from ${left}`;
  if (!headroom) return [`${expects}.`, "No ceiling is proven for this portfolio."];

  const margin = `${estimate(2 * headroom.stderr)} clicks`;
  if (headroom.clicks === 0) {
    return [
      ["No strategy can expect ", h("mark", "measurably more clicks"), " than yours."],
      `${expects}, which meets the lowest ceiling. The margin of error is ${margin}.`,
    ];
  }
  const worth = headroom.money && [", worth ", h("mark", roughMoney(headroom.money, currency))];
  const reached = percent(forecast.value / bounds[headroom.bound].value, 1);
  return [
    [
      "No strategy can expect more than ",
      h("mark", `${estimate(headroom.clicks)} extra clicks`),
      worth,
      ".",
    ],
    `${expects}: ${reached} of the lowest ceiling. The gap is good to ±${margin}.`,
  ];
}

function method({ skipped, forecast }, portfolio) {
  const notes = [
    `Each ceiling is what a planner could expect if it were told something about the future. No
     real strategy knows as much, so none can expect more. The less the planner gains from being
     told, the lower and the more telling the ceiling.`,
    `The headroom is the gap from the forecast up to the lowest proven ceiling, priced at the
     forecast's cost per click. Part of it may be out of anyone's reach.`,
    `These are averages, given what is believed about the campaigns today. One flight can be
     luckier or unluckier, and new campaigns or better ads can raise every ceiling.`,
    portfolio.half_life_days &&
      "Evidence fades in this portfolio, which the ceilings do not foresee.",
    forecast?.approximate && "The budget is large, so the forecast plays it out in batches.",
    ...Object.entries(skipped).map(
      ([bound, why]) => `Left out: “${titleOf(bound)}” (${bound}): ${why}.`,
    ),
  ];
  return h(
    "details",
    h("summary", "How to read this"),
    notes.map((note) => note && h("p.note", note)),
  );
}
