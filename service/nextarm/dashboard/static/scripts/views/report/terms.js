// What the new portfolio is to buy, and with how much.

import { h } from "../../dom.js";
import { FIELDS, field, readForm } from "../../fields.js";
import { counted, decimal, roughMoney } from "../../format.js";
import { inputs, onSubmit } from "../form.js";
import { card } from "../parts.js";
import { answered, doubts } from "./step.js";

export function terms(draft) {
  const options = FIELDS.objective.options.filter(([each]) =>
    draft.inspection.objectives.includes(each),
  );
  const fields = [
    field("objective", { options }),
    field("budget", { hint: "Default: the report's recent pace." }),
    field("days", {
      label: "Days to spend it in",
      input: { type: "number", min: 1, max: 10_000 },
      read: Number,
    }),
    field("elasticity", { hint: "Leave empty to take it from the report." }),
  ];
  const onchange = ({ target, currentTarget: form }) =>
    target.reportValidity() && draft.choose(target.name, readForm(form, fields)[target.name]);
  return card(
    "terms",
    "What to buy",
    null,
    h(
      "form",
      { id: "terms", onchange, onsubmit: onSubmit(() => {}) },
      h(
        "fieldset",
        { disabled: draft.launch.begun !== null },
        inputs("terms", fields, draft.terms, draft.answers.fit?.error),
      ),
    ),
    answered(draft, "fit", "Fitting a portfolio…", (fitted) => [
      h("p.detail", describe(fitted.portfolio, draft.terms.days)),
      doubts(fitted.warnings),
    ]),
  );
}

function describe({ campaigns, elasticity, budget, currency }, days) {
  const idle = campaigns.filter(({ status }) => status !== "active").length;
  return [
    `${roughMoney(budget / days, currency)} a day for ${counted(campaigns.length - idle, "campaign")}`,
    idle > 0 && `, with ${decimal(idle)} more paused because they spent nothing of late`,
    `. Twice a day's spend is taken to buy ${decimal(2 ** elasticity, 2)} times as much`,
    ` (elasticity ${elasticity}).`,
  ];
}
