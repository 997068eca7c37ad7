// Small pieces that several views share.

import { app } from "../app.js";
import { h } from "../dom.js";
import { counted, decimal } from "../format.js";
import { statusOf } from "../pace.js";

/** A titled region. `tools` stand beside the title. */
export function card(name, title, tools, ...body) {
  return h(
    `section.card.${name}`,
    { "aria-labelledby": `${name}-title` },
    h("header", h("h2", { id: `${name}-title` }, title), tools),
    body,
  );
}

export function button(label, onclick, props = {}) {
  return h("button", { type: "button", onclick, ...props }, label);
}

/** A button that opens a dialog. */
export function opener(label, onclick, props = {}) {
  return button(label, onclick, { "aria-haspopup": "dialog", ...props });
}

export function searchBox(label, onSearch) {
  const oninput = (event) => onSearch(event.target.value);
  return h("input", { type: "search", "aria-label": label, placeholder: label, oninput });
}

/** `options` maps each value to its label. */
export function choice(label, options, chosen, onChoose) {
  return h(
    "select",
    { "aria-label": label, onchange: (event) => onChoose(event.target.value) },
    options.map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
  );
}

/** Turns the pages of `pageOf`. A disabled button would drop the focus at the last page. */
export function pager({ rows, first, total, page, pages }, noun, onTurn) {
  const turn = (label, to) => {
    const exists = to >= 0 && to < pages;
    return button(label, () => exists && onTurn(to), { "aria-disabled": String(!exists) });
  };
  const shown = `${decimal(first + 1)}–${decimal(first + rows.length)} of ${counted(total, noun)}`;
  return h(
    "div.row.pager",
    h("span.note", shown),
    turn("Previous", page - 1),
    turn("Next", page + 1),
  );
}

/** Untrusted text, kept from turning the direction of what stands around it. */
export function name(text) {
  // Ad accounts join words with underscores, at which a browser does not break a line.
  const words = text.split(/(?<=_)/).map((word, index) => [index > 0 && h("wbr"), word]);
  return h("bdi.name", { title: text }, words);
}

/** Each entry is `[term, value, note]`, with or without the note, or false to be left out. */
export function figures(entries) {
  const entry = ([term, value, note]) =>
    h("div", h("dt", term), h("dd", value), note && h("dd.note", note));
  return h("dl.figures", entries.filter(Boolean).map(entry));
}

export function swatch(colour) {
  return h("span.swatch", { vars: { colour } });
}

export function statusBadge(portfolio) {
  const status = statusOf(portfolio);
  return h(`span.badge.${status.toLowerCase()}`, status);
}

export function empty(...text) {
  return h("p.empty", text);
}

/** What stands in for a feed that has no value yet. */
export function waiting(feed, text = "Loading…") {
  return empty(feed.error ? `${feed.error.message} Trying again…` : text);
}

/** Says so when a feed's value is older than it should be. */
export function outdated(feed) {
  return feed.value && feed.error && h("p.note.warning", `Not up to date. ${feed.error.message}`);
}

export function refusal(error, ...buttons) {
  const needsKey = [401, 403].includes(error.status);
  return h(
    "p.refusal",
    { role: "alert" },
    h("span", error.message),
    needsKey && button("Use another key", () => app.askForKey()),
    buttons,
  );
}
