// The settings that forms ask for: what each is called, and how its text becomes the API's value.

import { OBJECTIVES } from "./objectives.js";

// "1,000" is a thousand in London and one in Paris, so no comma is guessed at.
export const NUMBER = {
  inputmode: "decimal",
  pattern: String.raw`\s*\d+(\.\d+)?\s*`,
  title: "Digits with no commas, such as 2500 or 99.50",
};
const ID = {
  pattern: String.raw`\s*[A-Za-z0-9][A-Za-z0-9._:\-]{0,127}\s*`,
  title: "Latin letters, digits, and . _ : or -",
  autocapitalize: "none",
};
const LONGEST_SLUG = 60;

export const HERE = Intl.DateTimeFormat().resolvedOptions().timeZone;

/**
 * `write` gives a value's text, and `read` the reverse. Without them a value is sent as it was
 * typed, so that money never passes through a float. An empty field is null.
 */
export const FIELDS = {
  name: { label: "Name", input: { dir: "auto", maxlength: 1000 } },
  id: { label: "ID", hint: "What your ad server calls it. Default: from the name.", input: ID },
  objective: {
    label: "Objective",
    options: Object.entries(OBJECTIVES).map(([objective, { title }]) => [objective, title]),
  },
  budget: { label: "Budget", input: NUMBER },
  daily_budget: { label: "Daily budget", hint: "Leave empty for no limit.", input: NUMBER },
  currency: {
    label: "Currency",
    input: { pattern: "[A-Za-z]{3}", title: "Three letters, such as EUR" },
    read: (text) => text.toUpperCase(),
  },
  pacing: {
    label: "Pacing",
    options: [
      ["asap", "As fast as it is asked for"],
      ["even", "Evenly"],
      ["traffic", "With the traffic"],
    ],
  },
  holdout: {
    label: "Holdout in %",
    hint: "Plays that follow your fixed mix, to measure the gain.",
    input: { type: "number", min: 0, max: 100, step: "any", required: true },
    write: (share) => Number((100 * share).toPrecision(12)),
    read: (text) => text / 100,
  },
  elasticity: {
    label: "Elasticity",
    hint: "At 0.7, twice a day's spend buys 1.6 times as much. At 1, returns never fall.",
    input: NUMBER,
    read: Number,
  },
  timezone: { label: "Time zone", hint: "Where its days begin, such as Europe/Paris." },
  ends_at: {
    label: "Ends",
    hint: "By this browser's clock. Leave empty for no end.",
    input: { type: "datetime-local", max: "9999-01-01T00:00" },
    write: localTime,
    read: (text) => new Date(text).toISOString(),
  },
  cost: {
    label: "Cost of a play",
    hint: "The money that one decision grants.",
    input: { ...NUMBER, required: true },
    write: (cost) => cost.amount ?? cost,
  },
  daily_minimum: { label: "Daily minimum", hint: "Given whatever is believed.", input: NUMBER },
  baseline_weight: {
    label: "Weight in the holdout",
    hint: "Its part of your fixed mix, beside the others' weights.",
    input: NUMBER,
    read: Number,
  },
};

/** The field of that name, with any changes to it. */
export function field(name, changes = {}) {
  const usual = FIELDS[name] ?? {};
  return { name, ...usual, ...changes, input: { ...usual.input, ...changes.input } };
}

export function required(name, changes = {}) {
  return field(name, { ...changes, input: { ...changes.input, required: true } });
}

export function textOf({ name, write = String }, values) {
  return values[name] == null ? "" : String(write(values[name]));
}

/** What the form holds. With `before`, only what has been changed from that. */
export function readForm(form, fields, before = null) {
  const values = {};
  for (const each of fields) {
    const { value } = form.elements.namedItem(each.name);
    if (before && value === textOf(each, before)) continue;
    values[each.name] = value.trim() === "" ? null : (each.read ?? String)(value.trim());
  }
  return values;
}

export function withoutNulls(values) {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null));
}

/** An id for a name, which is not among those `taken`. Other scripts fall back on `otherwise`. */
export function idFor(name, taken, otherwise) {
  const letters = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const slug =
    letters
      .match(/[a-z0-9]+/g)
      ?.join("-")
      .slice(0, LONGEST_SLUG) ?? otherwise;
  let id = slug;
  for (let count = 2; taken.has(id); count += 1) id = `${slug}-${count}`;
  return id;
}

function localTime(time) {
  const date = new Date(time);
  date.setUTCMinutes(date.getUTCMinutes() - date.getTimezoneOffset());
  return date.toISOString().slice(0, "2000-01-01T00:00".length);
}
