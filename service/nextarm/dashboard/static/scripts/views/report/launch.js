// The last step: naming the fitted portfolio, and creating it.

import { ApiError } from "../../api.js";
import { h } from "../../dom.js";
import { HERE, field, idFor, readForm, required, withoutNulls } from "../../fields.js";
import { counted, decimal } from "../../format.js";
import { ending, inputs, onSubmit } from "../form.js";
import { card } from "../parts.js";

const FIELDS = [
  required("name"),
  field("id"),
  field("holdout"),
  field("pacing"),
  required("timezone"),
];

export function launch(draft, app) {
  const { submission, begun } = draft.launch;
  const values = { name: draft.name.replace(/(\.\w{2,7})+$/, ""), holdout: 0.1, timezone: HERE };
  const create = async (form) => {
    const id = await draft.launch.run(...(begun ? [] : await request(form, draft, app)));
    // The reader may have gone to another page meanwhile.
    if (app.creating?.draft === draft) app.open(id);
  };
  const onsubmit = onSubmit((form) => submission.run(form, () => create(form)));
  return card(
    "launch",
    "Create it",
    null,
    h(
      "form.message",
      { onsubmit },
      inputs("launch", begun ? FIELDS.map(frozen) : FIELDS, values, submission.error),
      h("p.note", describeMix(draft.answers.fit?.value?.portfolio)),
      h("p.note", { role: "status" }, progress(draft)),
      ending(submission, FIELDS, begun && !submission.isBusy ? "Go on" : "Create portfolio"),
    ),
  );
}

// Not disabled, which would drop the focus.
function frozen(each) {
  return { ...each, input: { ...each.input, readonly: true } };
}

async function request(form, draft, app) {
  // A field that is not valid has not been fitted, and must not be passed over in silence.
  const fitted = document.getElementById("terms").reportValidity() && (await draft.fitted());
  if (!fitted) throw new ApiError(422, "Correct “What to buy” first.");
  const { portfolio, history } = fitted;
  const settings = withoutNulls(readForm(form, FIELDS));
  settings.name ??= draft.name;
  settings.id ??= idFor(settings.name, app.ids, "portfolio");
  return [{ ...portfolio, daily_budget: draft.dailyBudget, ...settings }, history];
}

function describeMix(portfolio) {
  const weights = new Set(portfolio?.campaigns.map((each) => each.baseline_weight));
  const mix = weights.size > 1 ? "the report's own mix" : "an even split";
  return portfolio && `The holdout follows ${mix}, until you edit the campaigns' weights.`;
}

function progress({ launch: { begun, sent, submission }, answers }) {
  if (begun && submission.isBusy) {
    return `Sending its history: ${decimal(sent)} of ${decimal(begun.history.length)}. Keep this tab open.`;
  }
  if (submission.isBusy) return "Waiting for the portfolio to be fitted…";
  if (begun) return `${begun.body.id} is not finished, and funds nothing until it is.`;
  const days = answers.fit?.value?.history.length;
  return [
    days > 0 &&
      `It learns from ${counted(days, "campaign-day")} of history, which are not charged. `,
    "Nothing is spent until your ad server asks it for a decision.",
  ];
}
