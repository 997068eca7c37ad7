// The gain as it was measured: the policy's outcome for its money, over the holdout's.

import { h } from "../dom.js";
import { portfolioEditor } from "../editors.js";
import { change, money, percent, sentence } from "../format.js";
import { unitOf } from "../objectives.js";
import { card, figures, opener, outdated, waiting } from "./parts.js";

const SIDES = { policy: "nextarm", holdout: "Holdout" };

export function lift(portfolio, { lift: feed, actions }) {
  const { holdout } = portfolio;
  const measured = feed.value;
  const hasSides = holdout > 0 || measured?.sides.holdout.plays > 0;
  return card(
    "lift",
    "Measured gain",
    holdout > 0 && h("span.badge.held-out", `${percent(holdout, 1)} held out`),
    !hasSides && unmeasured(() => actions.edit(portfolioEditor(portfolio), "holdout")),
    hasSides && (measured ? body(measured, portfolio) : waiting(feed)),
    outdated(feed),
  );
}

function unmeasured(onSet) {
  return [
    h("p.headline", "The gain is not being measured."),
    h(
      "p.detail",
      `With a holdout, a share of the money follows your own fixed mix, and the two sides are
       compared. Everything else on this page rests on a model.`,
    ),
    h("div.row", opener("Set a holdout", onSet)),
  ];
}

function body(measured, { currency }) {
  const unit = unitOf({ objective: measured.objective, currency });
  const side = ([name, title]) => {
    const { outcome, spent } = measured.sides[name];
    const bought = `${unit.total(outcome)} for ${money(spent, currency)}`;
    return [title, unit.forMoney(outcome, spent) ?? "–", bought];
  };
  const [headline, detail] = verdict(measured, unit);
  return [
    h("p.headline", headline),
    h("p.detail", detail),
    measured.lift !== null && range(measured),
    figures(Object.entries(SIDES).map(side)),
    measured.lift_if_curve_holds !== null && byTheCurve(measured.lift_if_curve_holds, unit),
  ];
}

/** Neither coloured nor called a gain, which are kept for what was measured. */
function byTheCurve(ratio, { noun }) {
  return h(
    "div.modelled",
    h("p", "Estimated, not measured: ", h("strong", `${change(ratio)} ${noun}`), " for the money."),
    h(
      "p.note",
      `This assumes that a campaign brings less for each extra bit of money, as its curve shows.
       If so, the two sides lower each other's returns, so the measured figure can be too high or too
       low. The estimate sets all the plays against your fixed mix with all the money.`,
    ),
  );
}

function verdict({ lift, low, high, reason }, { noun }) {
  if (lift === null) return ["Too early to tell.", sentence(reason)];
  const likely = `95% likely from ${change(low)} to ${change(high)}, however often you look.`;
  if (low <= 1 && high >= 1) {
    return ["No clear difference yet.", `So far ${change(lift)} ${noun} for the money: ${likely}`];
  }
  const figure = h(`strong.${low > 1 ? "gain" : "loss"}`, `${change(lift)} ${noun}`);
  return [[figure, " for the money."], `Against the holdout's fixed mix: ${likely}`];
}

/** The interval on a scale of ratios, so that half and double are equally far from no change. */
function range({ lift, low, high }) {
  const logs = [low, lift, high].map((ratio) => Math.log(Math.min(Math.max(ratio, 0.01), 100)));
  const reach = 1.1 * Math.max(...logs.map(Math.abs), 0.05);
  const [from, at, to] = logs.map((each) => 0.5 + each / (2 * reach));
  return h(
    "div.swing",
    { class: (low > 1 && "gain") || (high < 1 && "loss"), "aria-hidden": "true" },
    h("div.plot", h("span.range", { vars: { at: from, to } }), h("span.mean", { vars: { at } })),
    h("p.note", "no change"),
  );
}
