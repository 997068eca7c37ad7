// What nextarm would have bought with the report's own money.

import { h } from "../../dom.js";
import { change } from "../../format.js";
import { OBJECTIVES } from "../../objectives.js";
import { card } from "../parts.js";
import { answered } from "./step.js";

const MEANWHILE = "Replaying the report. A long one takes a minute, and you need not wait for it.";

export function replay(draft) {
  return card("replay", "Replay", null, answered(draft, "replay", MEANWHILE, body));
}

function body({ headlines, markets, caveats }) {
  const [first, ...others] = headlines;
  return [
    h("p", h("strong", first)),
    markets.length > 0 && table(markets),
    others.map((line) => h("p.detail", line)),
    caveats.length > 0 &&
      h(
        "details",
        h("summary", "What this assumes"),
        caveats.map((caveat) => h("p.note", caveat.replaceAll("`", ""))),
      ),
  ];
}

function table(markets) {
  const shown = Object.keys(markets[0].lifts);
  const cell = ({ mean, low, high }) =>
    h(
      "td.number",
      h("strong", { class: (low > 1 && "gain") || (high < 1 && "loss") }, change(mean)),
      h("div.note", `${change(low)} to ${change(high)}`),
    );
  const row = ({ elasticity, lifts }) =>
    h(
      "tr",
      h("th", { scope: "row" }, elasticity),
      shown.map((objective) => cell(lifts[objective])),
    );
  return h(
    "table",
    h("caption.note", "The whole budget against the logged mix, with 95% intervals."),
    h(
      "thead",
      h(
        "tr",
        h("th", { scope: "col" }, "Market's elasticity"),
        shown.map((objective) => h("th.number", { scope: "col" }, OBJECTIVES[objective].title)),
      ),
    ),
    h("tbody", markets.map(row)),
  );
}
