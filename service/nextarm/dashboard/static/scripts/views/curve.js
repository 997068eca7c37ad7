// Each campaign's curve, drawn small. All share their scales, so that heights can be compared.

import { curveOf } from "../curve.js";
import { h } from "../dom.js";
import { roughMoney } from "../format.js";
import { unitOf } from "../objectives.js";

const POINTS = 16;
const [WIDTH, HEIGHT] = [96, 32];
const ROOM_TO_GROW = 1.5;

/** `reach` is the day's spend at the right edge, and `top` the outcome at the upper one. */
export function scalesFor(campaigns, portfolio, outlook) {
  const planned = ({ id }) =>
    outlook?.days ? (outlook.shares.get(id)?.spend ?? 0) / Math.max(outlook.days, 1) : 0;
  const spends = campaigns.map((each) => Math.max(each.committed_today, planned(each)));
  const plays = campaigns.map((each) => each.posterior.expected_cost);
  const least = ROOM_TO_GROW * Math.max(...spends, ...plays, portfolio.reference_spend ?? 0);
  // A round figure, which does not move with every play.
  const power = 10 ** Math.floor(Math.log10(least));
  const reach = [1, 2, 5, 10].map((each) => each * power).find((each) => each >= least);
  return { reach, top: Math.max(...campaigns.map((each) => curveOf(each, portfolio)(reach))) };
}

export function curve(campaign, portfolio, { reach, top }) {
  const outcomeAt = curveOf(campaign, portfolio);
  const place = (spend) => [(WIDTH * spend) / reach, HEIGHT * (1 - (outcomeAt(spend) / top || 0))];
  // The points crowd towards zero, where the curve bends most.
  const path = Array.from({ length: POINTS + 1 }, (_, i) => place(reach * (i / POINTS) ** 2));
  const today = Math.max(campaign.committed_today, 0);
  const [cx, cy] = place(today);
  const cash = (amount) => roughMoney(amount, portfolio.currency);
  const at = (spend) =>
    `${cash(spend)} should bring ${unitOf(portfolio).expected(outcomeAt(spend))}`;
  const text = `In a day, ${at(reach / 2)}, and ${at(reach)}. It has had ${cash(today)} today.`;
  return h(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": text },
    h("title", text),
    h("path.area", { d: `M${path.join("L")}V${HEIGHT}Z` }),
    h("path.line", { d: `M${path.join("L")}` }),
    h("circle", { cx, cy, r: 3 }),
  );
}
