// The portfolio's name, and what an admin can do to it.

import { app } from "../app.js";
import { h } from "../dom.js";
import { portfolioEditor, portfolioRemover } from "../editors.js";
import { NUMBER } from "../fields.js";
import { counted, money, nameOf } from "../format.js";
import { update } from "../redraw.js";
import { button, name, opener, refusal, statusBadge } from "./parts.js";

export function heading(portfolio, { actions }) {
  const { id, campaign_count, policy, status } = portfolio;
  const leave = () => {
    app.forget(id);
    requestAnimationFrame(() => document.getElementById("content").focus());
  };
  const idUnlessTitle = nameOf(portfolio) === id ? "" : `${id} · `;
  return h(
    "header.heading",
    h(
      "div",
      h("div.title", h("h1", name(nameOf(portfolio))), statusBadge(portfolio)),
      h("p.note", `${idUnlessTitle}${counted(campaign_count, "campaign")} · policy ${policy}`),
    ),
    h(
      "div.row.buttons",
      button(status === "active" ? "Pause" : "Resume", () => actions.togglePortfolio(portfolio)),
      opener("Top up", () => dialog().showModal()),
      opener("Settings", () => actions.edit(portfolioEditor(portfolio))),
      opener("Delete", () => actions.edit(portfolioRemover(portfolio, leave))),
    ),
    topUp(portfolio, actions),
  );
}

/** The live region is always there, or a screen reader would not announce what enters it. */
export function notice(actions) {
  const { text, error } = actions.notice ?? {};
  const dismiss = () => update(actions, { notice: null });
  return [
    h("p.confirmation", { role: "status" }, text),
    error && refusal(error, button("Dismiss", dismiss)),
  ];
}

function dialog() {
  return document.getElementById("top-up");
}

function topUp(portfolio, actions) {
  const { budget, currency } = portfolio;
  const onsubmit = async (event) => {
    event.preventDefault();
    const form = event.target;
    if (await actions.topUp(form.elements.amount.value.trim(), currency)) {
      form.reset();
      form.closest("dialog").close();
    }
  };
  return h(
    "dialog.card",
    { id: "top-up", "aria-labelledby": "top-up-title" },
    h(
      "form.message",
      { onsubmit },
      h("h2", { id: "top-up-title" }, name(`Top up ${nameOf(portfolio)}`)),
      h("p", `The budget is ${money(budget, currency)}. What you add can be spent at once.`),
      h("label", { for: "amount" }, `Amount in ${currency}`),
      h("input", { id: "amount", autocomplete: "off", required: true, ...NUMBER }),
      actions.topUpError && refusal(actions.topUpError),
      h(
        "div.row",
        h("button.primary", { "aria-disabled": String(actions.isToppingUp) }, "Add to budget"),
        button("Cancel", () => dialog().close()),
      ),
    ),
  );
}
