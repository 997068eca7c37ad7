// The main area: the open portfolio, or the reason that there is none to show.

import { apiKey } from "../api.js";
import { LINK_TO_NEW } from "../app.js";
import { h } from "../dom.js";
import { when } from "../format.js";
import { budget } from "./budget.js";
import { campaigns } from "./campaigns.js";
import { creating } from "./creating.js";
import { decisions } from "./decisions.js";
import { editor } from "./editor.js";
import { heading, notice } from "./heading.js";
import { headroom } from "./headroom.js";
import { keyForm } from "./key-form.js";
import { lift } from "./lift.js";
import { result } from "./result.js";
import { split } from "./split.js";

export function content(app) {
  if (app.lock) return keyForm(app);
  if (!app.list.value) return pending(app.list);
  if (app.creating) return creating(app);
  if (!app.watch) return noPortfolios();
  return app.watch.portfolio.value ? portfolioPage(app.watch) : pending(app.watch.portfolio);
}

function portfolioPage(watch) {
  const { value: portfolio, error, loadedAt } = watch.portfolio;
  const sections = [heading, result, lift, headroom, budget, split, campaigns, decisions, editor];
  return h(
    "article.portfolio",
    { key: watch.id },
    sections.map((section) => section(portfolio, watch)),
    h(
      "div.notices",
      error &&
        h(
          "p.refusal",
          { role: "alert" },
          `${error.message} These figures are from ${when(loadedAt)}. Trying again…`,
        ),
      notice(watch.actions),
    ),
  );
}

function pending({ error }) {
  if (!error) return h("p.empty", "Loading…");
  const titles = { 403: "This key does not open that portfolio", 404: "No such portfolio" };
  const title = titles[error.status];
  return h(
    "section.card.message",
    { role: "alert" },
    h("h1", title ?? "Cannot reach nextarm"),
    h("p", error.message, " ", title ? "Choose one from the list." : "This page keeps trying."),
  );
}

function noPortfolios() {
  const example = {
    id: "spring",
    budget: 5000,
    campaigns: [
      { id: "search", cost: 50 },
      { id: "social", cost: 50 },
    ],
  };
  const command = [
    `curl ${new URL("portfolios", location.href)}`,
    "-H 'Content-Type: application/json'",
    apiKey.get() && '-H "Authorization: Bearer $NEXTARM_ADMIN_KEY"',
    `-d '${JSON.stringify(example)}'`,
  ];
  return h(
    "section.card.message",
    h("h1", "No portfolios yet"),
    h(
      "p",
      "A portfolio is one budget and the campaigns that compete for it. ",
      h("a", { href: LINK_TO_NEW }, "Make one from a report or a form"),
      ", or through the API:",
    ),
    h("pre", command.filter(Boolean).join(" \\\n  ")),
    h(
      "p",
      "To watch one learn from simulated traffic, start with ",
      h("code", "nextarm serve --demo"),
      ".",
    ),
  );
}
