// The changes that an admin makes in a dialog. Each has its fields, their values when it was
// opened, and a `save` that sends the form and gives the words that confirm it.

import { ApiError, send } from "./api.js";
import { field, idFor, readForm, required, withoutNulls } from "./fields.js";
import { nameOf } from "./format.js";

const STATUSES = ["Active", "Paused", "Archived"].map((each) => [each.toLowerCase(), each]);
const CAMPAIGN_LIMITS = [
  field("budget", { label: "Cap in all", hint: "Leave empty for no cap." }),
  field("daily_budget", { label: "Daily cap", hint: "Leave empty for no cap." }),
  field("daily_minimum"),
  field("baseline_weight"),
  field("elasticity", { hint: "Leave empty for the portfolio's." }),
];

export function portfolioEditor(portfolio) {
  const fields = [
    field("name"),
    field("objective", { hint: "A change applies to the past too." }),
    required("budget", { hint: `In ${portfolio.currency}, with what is already spent.` }),
    ...["daily_budget", "pacing", "ends_at", "holdout"].map((name) => field(name)),
    ...["elasticity", "timezone"].map((name) => required(name)),
  ];
  const save = async (form) => {
    const changes = readForm(form, fields, portfolio);
    // The budget is set outright, which would undo a top-up made since the dialog was opened.
    const headers = "budget" in changes ? { "If-Match": portfolio.etag } : {};
    await send("PATCH", `portfolios/${portfolio.id}`, changes, { headers }).catch(explainStale);
    return "The settings are saved.";
  };
  return { title: "Settings", action: "Save", fields, values: portfolio, save };
}

export function campaignEditor(portfolio, campaign) {
  const fields = [
    field("name"),
    field("status", { label: "Status", options: STATUSES }),
    ...(campaign.cost.model === "fixed" ? [field("cost")] : []),
    ...CAMPAIGN_LIMITS,
  ];
  const save = async (form) => {
    const path = `portfolios/${portfolio.id}/campaigns/${campaign.id}`;
    return `Saved ${nameOf(await send("PATCH", path, readForm(form, fields, campaign)))}.`;
  };
  return { title: `Campaign ${campaign.id}`, action: "Save", fields, values: campaign, save };
}

export function campaignAdder({ id, campaigns }) {
  const fields = [required("name"), field("id"), field("cost"), ...CAMPAIGN_LIMITS];
  // A newcomer starts like a middling campaign, so that it neither swamps the rest nor starves.
  const active = campaigns.filter(({ status }) => status === "active");
  const values = {
    cost: median(active.map(({ cost }) => cost.amount)),
    baseline_weight: median(active.map((each) => each.baseline_weight)),
  };
  const save = async (form) => {
    const given = withoutNulls(readForm(form, fields));
    given.id ??= idFor(given.name ?? "", new Set(campaigns.map((each) => each.id)), "campaign");
    const added = await send("POST", `portfolios/${id}/campaigns`, given);
    return `Added ${nameOf(added)}, with the ID ${added.id}.`;
  };
  return { title: "Add a campaign", action: "Add", fields, values, save };
}

export function portfolioRemover({ id }, onDeleted) {
  const fields = [required("confirmation", { label: `Type ${id} to confirm` })];
  const save = async (form) => {
    if (readForm(form, fields).confirmation !== id) {
      throw new ApiError(422, "That is not this portfolio's ID.", "confirmation");
    }
    await send("DELETE", `portfolios/${id}`);
    onDeleted();
  };
  const caution = ({ status, pending }) => [
    "Its campaigns, all that it has learned and its log are removed for good. ",
    status === "active" && "It must be paused first. ",
    pending > 0 && "Its pending decisions must settle or expire first.",
  ];
  return {
    title: "Delete portfolio",
    action: "Delete for good",
    fields,
    values: {},
    save,
    caution,
  };
}

function median(values) {
  const known = values.filter((each) => each != null).sort((a, b) => a - b);
  return known[known.length >> 1];
}

function explainStale(error) {
  if (error.status !== 412) throw error;
  const advice = "Cancel, and open it again to see the budget as it is now.";
  throw new ApiError(412, `The portfolio has changed since you opened this. ${advice}`);
}
