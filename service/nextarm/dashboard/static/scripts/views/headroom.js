// The headline: how much better than the present policy any policy could do.

import { isCurved } from "../curve.js";
import { h } from "../dom.js";
import { counted, percent, roughMoney, when } from "../format.js";
import { unitOf } from "../objectives.js";
import { statusOf } from "../pace.js";
import { ladder, lowestProven, titleOf } from "./ladder.js";
import { card, empty, outdated, waiting } from "./parts.js";

// The margin of error covers about 95% of the sampling noise, like the campaigns' intervals.
const STANDARD_ERRORS = 2;
// A gap or a margin below this share of the forecast is rounding, and not worth a figure.
const NEGLIGIBLE = 0.0005;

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
  // Just after a change of objective, the bounds are still those of the one before.
  const unit = unitOf({ objective: outlook.objective, currency: portfolio.currency });
  const [headline, detail] = verdict(outlook, unit, portfolio.currency);
  return [
    h("p.headline", headline),
    h("p.detail", detail),
    caution(outlook, portfolio),
    portfolio.campaigns.some(({ status, delivery }) => status === "active" && delivery !== "ok") &&
      h(
        "p.note.warning",
        "The ceilings count on a campaign that is not delivering, and the forecast does not.",
      ),
    ladder(outlook, unit),
    method(outlook, portfolio),
  ];
}

function verdict(outlook, unit, currency) {
  const { headroom, forecast, bounds, spendable, days } = outlook;
  const over = days >= 2 ? `, over ${counted(Math.round(days), "day")}` : "";
  const left = `the ${roughMoney(spendable, currency)} left${over}`;
  if (!headroom) {
    const ceiling = unit.expected(bounds[lowestProven(bounds)].value);
    return [
      ["No strategy can expect more than ", h("mark", ceiling), ` from ${left}.`],
      "There is no forecast to set against this: nextarm cannot play this portfolio out reliably.",
    ];
  }
  const { value, low, high } = forecast;
  const likely = high > low ? ` (95% likely ${unit.rough(low)} to ${unit.rough(high)})` : "";
  const expects = `nextarm expects ${unit.expected(value)}${likely} from ${left}`;
  const ceiling = bounds[headroom.bound].value;
  const margin = STANDARD_ERRORS * headroom.stderr;
  const giveOrTake = margin > NEGLIGIBLE * value ? `, give or take ${unit.expected(margin)}` : "";
  if (headroom.value <= Math.max(margin, NEGLIGIBLE * value)) {
    return [
      ["On what is believed today, there is ", h("mark", "little left to learn"), "."],
      `${expects}. That meets the lowest proven ceiling${giveOrTake}. It holds only as far as the
       beliefs do, which a holdout can check.`,
    ];
  }
  const isPriced = headroom.money && !unit.isMoney;
  return [
    [
      "No strategy can expect more than ",
      h("mark", unit.expected(headroom.value, "extra")),
      isPriced && [", worth ", h("mark", roughMoney(headroom.money, currency))],
      ".",
    ],
    `${expects}. That is ${percent(value / ceiling, 1)} of the lowest proven ceiling${giveOrTake}.`,
  ];
}

/** With straight returns the best plan is all on one campaign, which real markets punish. */
function caution({ campaigns, spendable }, portfolio) {
  const most = campaigns.reduce((largest, { spend }) => Math.max(largest, spend), 0) / spendable;
  const rivals = portfolio.campaigns.filter(({ status }) => status === "active").length - 1;
  if (isCurved(portfolio) || rivals < 1 || most < 0.95) return null;
  return h(
    "p.note.warning",
    `The plan gives ${percent(most)} of the money to one campaign, and assumes that it does as well
     at any spend. If its returns fall as it grows, set an elasticity below 1.`,
  );
}

function method({ skipped, forecast }, portfolio) {
  const notes = [
    `Each ceiling is what a planner could expect if it were told something about the future. No
     real strategy knows as much, so none can expect more. The less the planner gains from being
     told, the lower and the more telling the ceiling.`,
    `The headroom is the gap from the forecast up to the lowest proven ceiling, priced at the
     forecast's return. Part of it may be out of anyone's reach. The ladder shows
     only the top of the scale, so that the gaps can be seen.`,
    `These are averages, given what is believed about the campaigns today. One flight can be
     luckier or unluckier, and new campaigns or better ads can raise every ceiling.`,
    portfolio.holdout > 0 && "The forecast pays for the holdout, and the ceilings do not.",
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
