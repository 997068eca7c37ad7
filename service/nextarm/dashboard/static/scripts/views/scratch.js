// A new portfolio from a form.

import { send } from "../api.js";
import { h } from "../dom.js";
import { HERE, field, idFor, readForm, required, withoutNulls } from "../fields.js";
import { ending, inputs, onSubmit } from "./form.js";
import { card } from "./parts.js";

const FIELDS = [
  required("name"),
  field("id"),
  required("budget"),
  required("currency"),
  ...["daily_budget", "pacing", "objective", "holdout", "cost"].map((name) => field(name)),
  required("elasticity"),
  required("timezone"),
  field("campaigns", {
    label: "Campaigns",
    hint: "One name on each line. More can be added later.",
    lines: 4,
    input: { dir: "auto" },
  }),
];
const VALUES = {
  currency: "USD",
  holdout: 0.1,
  // The API's default of 1 would put all the money on one campaign.
  elasticity: 0.7,
  timezone: HERE,
};

export function scratch(app) {
  const { submission } = app.creating;
  const create = async (form) => {
    const { cost, campaigns = "", ...settings } = withoutNulls(readForm(form, FIELDS));
    settings.id ??= idFor(settings.name ?? "", app.ids, "portfolio");
    await send("POST", "portfolios", { ...settings, campaigns: named(campaigns, cost) });
    app.open(settings.id);
  };
  return card(
    "scratch",
    "From scratch",
    null,
    h(
      "form.message",
      { onsubmit: onSubmit((form) => submission.run(form, () => create(form))) },
      inputs("scratch", FIELDS, VALUES, submission.error),
      ending(submission, FIELDS, "Create portfolio"),
    ),
  );
}

function named(lines, cost) {
  const names = new Set(lines.split("\n").map((line) => line.trim()));
  const taken = new Set();
  return [...names].filter(Boolean).map((name) => {
    const id = idFor(name, taken, "campaign");
    taken.add(id);
    return { id, name, cost };
  });
}
