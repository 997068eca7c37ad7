// How a report was read, and the fields that correct it.

import { h } from "../../dom.js";
import { NUMBER, field, readForm, withoutNulls } from "../../fields.js";
import { counted, decimal, moneyIfKnown, sentence } from "../../format.js";
import { inputs, onSubmit } from "../form.js";
import { card, figures, refusal } from "../parts.js";
import { answered, doubts, flag } from "./step.js";

const ROLES = {
  campaign: "Campaign",
  date: "Date",
  cost: "Cost",
  clicks: "Clicks",
  conversions: "Conversions",
  value: "Revenue",
  impressions: "Impressions",
  budget: "Daily budget",
  propensity: "Propensity",
};
const USUAL = [
  "campaign",
  "date",
  "cost",
  "clicks",
  "conversions",
  "value",
  "impressions",
  "currency",
];
const NEEDED = ["campaign", "clicks"];
const AS_FOUND = ["", "As found"];
const whole = (min, max) => ({ input: { type: "number", min, max }, read: Number });

const OPTIONS = Object.entries({
  currency: { label: "Currency" },
  cost_scale: { label: "Multiply costs by", input: NUMBER, read: Number },
  decimal: {
    label: "Decimal mark",
    options: [AS_FOUND, ["point", "Point: 1,234.5"], ["comma", "Comma: 1.234,5"]],
  },
  date_order: {
    label: "Order of dates",
    options: [AS_FOUND, ["dmy", "Day first"], ["mdy", "Month first"], ["ymd", "Year first"]],
  },
  year: { label: "Year of the first day", ...whole(1970, 2098) },
  header_line: { label: "Line of the header", ...whole(1) },
  separator: { label: "Separator" },
  encoding: { label: "Encoding" },
  sheet: { label: "Sheet" },
  kind: {
    label: "A row is",
    options: [AS_FOUND, ["report", "A sum of many plays"], ["plays", "One play"]],
  },
  keep_totals: {
    label: "Rows like totals",
    options: [
      ["", "Leave out"],
      ["keep", "Take as data"],
    ],
    read: Boolean,
  },
}).map(([name, changes]) => field(name, { ...changes, hint: flag(name) }));

export function reading(draft) {
  const roles = draft.header.length > 0 ? Object.keys(ROLES) : [];
  const columns = roles.map((role) => column(role, draft));
  const fields = [...columns, ...OPTIONS];
  const [usual, rare] = [true, false].map((wanted) =>
    fields.filter(({ name }) => USUAL.includes(name) === wanted),
  );
  const correct = (form) => {
    if (!form.reportValidity()) return;
    const chosen = withoutNulls(readForm(form, columns));
    draft.correct({ columns: chosen, ...withoutNulls(readForm(form, OPTIONS)) });
  };
  return card(
    "reading",
    "How it was read",
    null,
    answered(draft, "inspect", "Reading the report…", (inspection) => [
      inspection.refusal && refusal({ message: sentence(inspection.refusal) }),
      inspection.reading && facts(inspection.reading),
    ]),
    h(
      "form.message",
      { onchange: ({ currentTarget }) => correct(currentTarget), onsubmit: onSubmit(correct) },
      inputs("reading", usual, {}),
      h("details", h("summary", "More ways to correct it"), inputs("reading", rare, {})),
    ),
  );
}

/** By number, since two columns may have one name. */
function column(role, { header, answers, reading }) {
  const columns = answers.inspect?.value?.reading?.columns;
  const isFound = columns && !reading.columns?.[role];
  const options = [
    isFound ? ["", `${columns[role] ?? "None"} (as found)`] : AS_FOUND,
    ...(NEEDED.includes(role) ? [] : [["none", "None"]]),
    ...header.map((name, index) => [String(index + 1), name || `Column ${index + 1}`]),
  ];
  const hint = flag(role === "budget" ? "budget_column" : role);
  return { name: role, label: `${ROLES[role]} column`, options, hint };
}

function facts(read) {
  const { platform, rows, campaigns, first_day, last_day, currency, skipped, warnings } = read;
  const days = first_day ? `from ${first_day} to ${last_day}` : "with no dates";
  const cash = (amount) => moneyIfKnown(amount, currency);
  const total = (role, write = decimal) => read[role] !== null && [ROLES[role], write(read[role])];
  const left = Object.entries(skipped).map(
    ([reason, each]) =>
      `left out ${counted(each.rows, "row")}, from line ${each.first_lines[0]}: ${reason}`,
  );
  return [
    h("p.headline", `${counted(campaigns, "campaign")}, ${days}.`),
    h(
      "p.detail",
      `${counted(rows, "row")}${platform ? ` (platform: ${platform})` : ""}. `,
      "Check these totals against the platform's own, and correct any column below.",
    ),
    figures([
      total("cost", cash),
      total("impressions"),
      total("clicks"),
      total("conversions"),
      total("value", cash),
    ]),
    doubts([...warnings, ...left]),
  ];
}
