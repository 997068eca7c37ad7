// Next week's daily budgets, beside what is spent now.

import { h } from "../../dom.js";
import { moneyIfKnown, sentence } from "../../format.js";
import { pageOf } from "../../ranking.js";
import { update } from "../../redraw.js";
import { card, name, pager } from "../parts.js";
import { answered, doubts } from "./step.js";

export function plan(draft) {
  const shown = answered(draft, "plan", "Planning…", (value) => body(value, draft));
  return card("plan", "Plan", null, shown);
}

function body({ headlines, campaigns, currency, warnings }, draft) {
  const [first, ...others] = headlines;
  const listing = pageOf(campaigns, draft.planPage);
  return [
    h("p", h("strong", first)),
    table(listing.rows, currency),
    listing.pages > 1 && pager(listing, "campaign", (planPage) => update(draft, { planPage })),
    others.map((line) => h("p.detail", line)),
    h(
      "p.detail",
      `These are cautious steps, for budgets that are typed into a platform. A live portfolio has the
       same beliefs, but decides play by play, and can move further.`,
    ),
    doubts(warnings),
  ];
}

function table(campaigns, currency) {
  const column = (kind, title) => h(`th.${kind}`, { scope: "col" }, title);
  const row = ({ name: text, current, proposed, reason }) =>
    h(
      "tr",
      h("th.who", { scope: "row" }, name(text), h("p.note", sentence(reason))),
      h("td.number", moneyIfKnown(current, currency)),
      h("td.number", h("strong", moneyIfKnown(proposed, currency))),
    );
  return h(
    "table",
    h(
      "thead",
      h(
        "tr",
        column("who", "Campaign"),
        column("number", "A day now"),
        column("number", "Proposed"),
      ),
    ),
    h("tbody", campaigns.map(row)),
  );
}
