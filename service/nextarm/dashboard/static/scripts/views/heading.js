// The portfolio's name, and what an admin can do to it.

import { h } from "../dom.js";
import { counted, money, nameOf } from "../format.js";
import { update } from "../redraw.js";
import { button, name, refusal, statusBadge } from "./parts.js";

export function heading(portfolio, { actions }) {
  const { id, campaign_count, policy, status } = portfolio;
  const idUnlessTitle = nameOf(portfolio) === id ? "" : `${id} · `;
  return h(
    "header.heading",
    h(
      "div",
      h("div.title", h("h1", name(nameOf(portfolio))), statusBadge(portfolio)),
      h("p.note", `${idUnlessTitle}${counted(campaign_count, "campaign")} · policy ${policy}`),
    ),
    h(
      "div.row",
      button(status === "active" ? "Pause" : "Resume", () => actions.togglePortfolio(portfolio)),
      button("Top up", () => dialog().showModal(), { "aria-haspopup": "dialog" }),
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
      h("input", {
        id: "amount",
        inputmode: "decimal",
        autocomplete: "off",
        required: true,
        // "1,000" is a thousand in London and one in Paris, so no comma is guessed at.
        pattern: String.raw`\s*\d+(\.\d{1,6})?\s*`,
        title: "Digits with no commas, such as 2500 or 99.50",
      }),
      actions.topUpError && refusal(actions.topUpError),
      h(
        "div.row",
        h("button.primary", { "aria-disabled": String(actions.isToppingUp) }, "Add to budget"),
        button("Cancel", () => dialog().close()),
      ),
    ),
  );
}
