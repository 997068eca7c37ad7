// The split over time, as stacked shares. The legend reads out the column that is pointed at.

import { OTHERS_COLOUR } from "../colours.js";
import { h } from "../dom.js";
import { nameOf, percent, roughMoney } from "../format.js";
import { update } from "../redraw.js";
import { RECENT, decisionColumns, historyColumns } from "../split.js";
import { card, choice, empty, name, outdated, swatch, waiting } from "./parts.js";

const RANGES = [
  [RECENT, "Latest decisions"],
  ["quarter-hour", "By quarter-hour"],
  ["hour", "By hour"],
  ["day", "By day"],
];

export function split(portfolio, watch) {
  const [feed, toColumns] =
    watch.range === RECENT
      ? [watch.decisions, ({ decisions }) => decisionColumns(decisions)]
      : [watch.history, historyColumns];
  return card(
    "split",
    "Where the money went",
    choice("Range of the split", RANGES, watch.range, (range) => watch.showRange(range)),
    feed.value ? figure(toColumns(feed.value), portfolio, watch) : waiting(feed),
    outdated(feed),
  );
}

function figure(columns, portfolio, watch) {
  if (!columns.some(({ total }) => total > 0))
    return empty("The split appears once money is spent.");
  const series = seriesOf(portfolio, watch.colours);
  const pointed = columns[watch.column];
  const { label, total, shares } = summarise(pointed ? [pointed] : columns, series);
  const caption = `${pointed ? label : "All shown"}: ${roughMoney(total, portfolio.currency)}`;
  const spoken = series.map(({ title }, index) => `${title} ${percent(shares[index])}`);
  return [
    h(
      "div.chart",
      h(
        "div.columns",
        columns.map((column) => stack(column, series, pointed)),
      ),
      pointer(columns.length, watch, [caption, ...spoken].join(", ")),
    ),
    h(
      "p.note.axis",
      h("span", columns[0].label),
      h("strong", caption),
      h("span", columns.at(-1).label),
    ),
    h(
      "ul.legend",
      { vars: { longest: Math.max(...series.map(({ title }) => title.length), 12) } },
      series.map(({ title, colour }, index) =>
        h("li", swatch(colour), name(title), h("span", percent(shares[index]))),
      ),
    ),
  ];
}

function seriesOf({ campaigns }, colours) {
  const { ids } = colours;
  const series = campaigns
    .filter(({ id }) => ids.includes(id))
    .map((campaign) => ({
      title: nameOf(campaign),
      colour: colours.of(campaign.id),
      amountIn: ({ amounts }) => amounts.get(campaign.id) ?? 0,
    }));
  const hasSpent = ({ spent, reserved }) => Number(spent) + Number(reserved) > 0;
  if (!campaigns.some((each) => hasSpent(each) && !ids.includes(each.id))) return series;
  const amountIn = (column) =>
    Math.max(column.total - sum(series, (each) => each.amountIn(column)), 0);
  return [...series, { title: "All others", colour: OTHERS_COLOUR, amountIn }];
}

function summarise(columns, series) {
  const total = sum(columns, (column) => column.total);
  const shares = series.map(({ amountIn }) => (total > 0 ? sum(columns, amountIn) / total : 0));
  return { label: columns[0].label, total, shares };
}

function sum(items, figureOf) {
  return items.reduce((total, item) => total + figureOf(item), 0);
}

function stack(column, series, pointed) {
  const { shares } = summarise([column], series);
  return h(
    "div",
    { class: pointed && pointed !== column && "faded" },
    series.map(({ colour }, index) => h("span", { vars: { colour, share: shares[index] } })),
  );
}

// An unseen slider lies over the chart, which gives it arrow keys, touch and a voice.
function pointer(count, watch, reading) {
  const point = (column) => update(watch, { column });
  const follow = ({ target }) => point(target.valueAsNumber);
  return h("input", {
    type: "range",
    max: count - 1,
    value: watch.column ?? count - 1,
    "aria-label": "Column of the split",
    "aria-valuetext": reading,
    oninput: follow,
    onfocus: follow,
    onblur: () => point(null),
    onpointermove: ({ offsetX, target }) => {
      point(Math.min(Math.max(Math.floor((count * offsetX) / target.clientWidth), 0), count - 1));
    },
    onpointerleave: ({ pointerType }) => pointerType === "mouse" && point(null),
  });
}
