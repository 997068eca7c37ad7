// The headline: how much better than the present policy any policy could do.

import { h } from "../dom.js";
import { decimal, estimate, percent, roughMoney, when } from "../format.js";
import { statusOf } from "../pace.js";
import { ladder, lowestProven, titleOf } from "./ladder.js";
import { card, empty, outdated, waiting } from "./parts.js";

// The margin of error covers about 95% of the sampling noise, like the campaigns' intervals.
const STANDARD_ERRORS = 2;

export function headroom(portfolio, { bounds: feed }) {
  const outlook = feed.value;
  return card(
    "headroom",
    "How much better could anyone do?",
    outlook && h("span.note", `as of ${when(outlook.computed_at)}`),
    outlook ? body(outlook, portfolio) : placeholder(feed),
    outdated(feed),
  );
}

function placeholder(feed) {
  return [
    h("p.headline.pending", "Working out the most that any strategy could get…"),
    waiting(feed, "Playing out the rest of the budget many times takes a few seconds."),
  ];
}

function whyNothingIsAhead({ spendable, bounds }, portfolio) {
  const isActive = ({ status }) => status === "active";
  if (statusOf(portfolio) === "Ended") return "The flight has ended, so there is nothing to gain.";
  if (Number(spendable) <= 0) return "Nothing is left to spend, so there is nothing to gain.";
  if (!portfolio.campaigns.some(isActive)) return "No campaign is active, so none can be forecast.";
  if (bounds.bts.value === 0) return "No campaign can be funded from the money that is left.";
  return null;
}

function body(outlook, portfolio) {
  const reason = whyNothingIsAhead(outlook, portfolio);
  if (reason) return empty(reason);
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
  if (!headroom) {
    const ceiling = `${decimal(bounds[lowestProven(bounds)].value)} clicks`;
    return [
      ["No strategy can expect more than ", h("mark", ceiling), ` from ${left}.`],
      "There is no forecast to set against this: nextarm cannot play this portfolio out reliably.",
    ];
  }
  const expects = `nextarm expects ${decimal(forecast.value)} clicks from ${left}`;
  const margin = STANDARD_ERRORS * headroom.stderr;
  const giveOrTake = margin > 0 ? `, give or take ${estimate(margin)} clicks` : "";
  if (headroom.clicks <= margin) {
    return [
      ["No strategy can expect ", h("mark", "measurably more clicks"), " than yours."],
      `${expects}. That meets the lowest proven ceiling${giveOrTake}.`,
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
    `${expects}. That is ${reached} of the lowest proven ceiling${giveOrTake}.`,
  ];
}

function method({ skipped, forecast }, portfolio) {
  const notes = [
    `Each ceiling is what a planner could expect if it were told something about the future. No
     real strategy knows as much, so none can expect more. The less the planner gains from being
     told, the lower and the more telling the ceiling.`,
    `The headroom is the gap from the forecast up to the lowest proven ceiling, priced at the
     forecast's cost per click. Part of it may be out of anyone's reach. The ladder shows
     only the top of the scale, so that the gaps can be seen.`,
    `These are averages, given what is believed about the campaigns today. One flight can be
     luckier or unluckier, and new campaigns or better ads can raise every ceiling.`,
    portfolio.half_life_days &&
      "Evidence fades in this portfolio, which the ceilings do not foresee.",
    forecast?.approximate &&
      "The forecast is approximate: playing out every decision would take too long.",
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
