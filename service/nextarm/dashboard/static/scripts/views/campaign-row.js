// One campaign's row: its name and health, what is believed of it, and what it has had.

import { h } from "../dom.js";
import { campaignEditor } from "../editors.js";
import { money, nameOf, percent, roughMoney } from "../format.js";
import { hasHistory, unitOf } from "../objectives.js";
import { curve } from "./curve.js";
import { interval } from "./interval.js";
import { button, name, opener, swatch } from "./parts.js";

const TROUBLES = {
  silent: ["silent", "It has stopped reporting, and is only probed until it does."],
  "no-fill": ["no fill", "It leaves its grants unspent, and is held back until it spends them."],
};
const NEARLY_ALL = 0.95;

export function row(campaign, { axis, scales }, portfolio, watch) {
  const { bounds, colours, trueRates } = watch;
  const { id, status, posterior, history } = campaign;
  const { objective, currency } = portfolio;
  const unit = unitOf(portfolio);
  const share = bounds.value?.shares.get(id);
  const spendable = Number(bounds.value?.spendable);
  const ahead = share?.spend && spendable > 0 ? percent(share.spend / spendable) : "–";
  const figure = (label, value, before) =>
    h(
      "td.number",
      { "data-label": label },
      value,
      before && hasHistory(campaign) && h("div.note", `${before} before`),
    );
  const pastOutcome = (unit.isMoney ? unit.rough : unit.exact)(history[objective]);
  return h(
    `tr.${status}`,
    { key: id, vars: { colour: colours.of(id) } },
    who(campaign, portfolio, colours),
    h("td.belief", interval(posterior.next_per_cost, trueRates?.get(id), axis)),
    scales
      ? h("td.curve", { "data-label": "Curve" }, curve(campaign, portfolio, scales))
      : chance(campaign, share),
    figure("Spent", money(campaign.spent, currency), roughMoney(history.cost, currency)),
    figure(unit.title, unit.exact(campaign[objective]), pastOutcome),
    figure("Planned", ahead),
    h(
      "td.action",
      status !== "archived" && toggle(campaign, watch),
      " ",
      edit(campaign, portfolio, watch),
    ),
  );
}

function who(campaign, portfolio, colours) {
  const { id, status, delivery } = campaign;
  const [trouble, meaning] = (status === "active" && TROUBLES[delivery]) || [];
  const notes = remarks(campaign, portfolio);
  return h(
    "th.who",
    { scope: "row" },
    h(
      "div.title",
      swatch(colours.of(id)),
      name(nameOf(campaign)),
      status !== "active" && h(`span.badge.${status}`, status),
      trouble && h("span.badge.unwell", trouble),
    ),
    trouble && h("p.note.warning", meaning),
    notes && h("p.note", notes),
  );
}

function remarks({ budget, daily_budget, daily_minimum, posterior }, portfolio) {
  const cash = (amount) => money(amount, portfolio.currency);
  const awaited = percent(1 - posterior.reported_share);
  return [
    budget !== null && `Up to ${cash(budget)} in all`,
    daily_budget !== null && `Up to ${cash(daily_budget)} a day`,
    Number(daily_minimum) > 0 && `At least ${cash(daily_minimum)} a day`,
    posterior.reported_share < NEARLY_ALL &&
      `${awaited} of its ${unitOf(portfolio).noun} yet to come`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function chance({ status }, share) {
  // The chance is sampled, so a campaign that never won is unlikely rather than impossible.
  const text = share && status === "active" ? percent(share.chance_best || Number.MIN_VALUE) : "–";
  return h(
    "td.chance",
    { "data-label": "Chance best" },
    h("div", h("span", text), h("span.bar", { vars: { share: share?.chance_best ?? 0 } })),
  );
}

function edit(campaign, portfolio, { actions }) {
  return opener("Edit", () => actions.edit(campaignEditor(portfolio, campaign)), {
    class: "quiet",
    "aria-label": `Edit ${nameOf(campaign)}`,
  });
}

function toggle(campaign, { actions }) {
  const verb = campaign.status === "active" ? "Pause" : "Resume";
  return button(verb, () => actions.toggleCampaign(campaign), {
    class: "quiet",
    "aria-label": `${verb} ${nameOf(campaign)}`,
  });
}
