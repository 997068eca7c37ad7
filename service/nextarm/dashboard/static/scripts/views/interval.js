// The objective per unit of money: each campaign's estimate and 95% interval, on one shared axis.

import { h } from "../dom.js";
import { decimal, estimate } from "../format.js";

const MOST_TICKS = 5;

/** `unit` is the round sum of money that buys a readable amount of it. */
export function axisFor(campaigns, isMoney) {
  const rates = campaigns.map((campaign) => campaign.posterior.next_per_cost);
  const means = rates.map(({ mean }) => mean).sort((a, b) => a - b);
  const readable = isMoney ? 0.1 : 3;
  const digits = Math.ceil(Math.log10(readable / means[means.length >> 1]));
  const unit = 10 ** Math.min(Math.max(digits, 0), 12);
  // One campaign about which nothing is known must not squeeze all the others into a corner.
  const widest = Math.min(Math.max(...rates.map(({ high }) => high)), 4 * means.at(-1));
  const reach = unit * Math.max(widest, means.at(-1)) || 1;
  const power = 10 ** Math.floor(Math.log10(reach / MOST_TICKS));
  const step = [1, 2, 5, 10].map((each) => each * power).find((each) => reach <= each * MOST_TICKS);
  return { unit, step, steps: Math.ceil(reach / step) };
}

export function ticks({ step, steps }) {
  const places = Math.max(-Math.floor(Math.log10(step)), 0);
  const tick = (_, index) =>
    h("span", { vars: { at: index / steps } }, decimal(index * step, places));
  return h("div.ticks", { "aria-hidden": "true" }, Array.from({ length: steps + 1 }, tick));
}

export function interval({ mean, low, high }, trueRate, { unit, step, steps }) {
  const at = (rate) => Math.min((rate * unit) / (step * steps), 1);
  const write = (rate) => estimate(rate * unit);
  const isKnown = trueRate !== undefined;
  const truth = isKnown ? `; truly ${write(trueRate)}` : "";
  const text = `95% likely from ${write(low)} to ${write(high)}${truth}`;
  return h(
    "div.rate",
    h("strong", write(mean)),
    h(
      "div.plot",
      { role: "img", "aria-label": text, title: text, vars: { steps } },
      h("span.range", { class: at(high) === 1 && "open", vars: { at: at(low), to: at(high) } }),
      h("span.mean", { vars: { at: at(mean) } }),
      isKnown && h("span.truth", { vars: { at: at(trueRate) } }),
    ),
    h("span.note", { "aria-hidden": "true" }, `${write(low)}–${write(high)}`),
  );
}
