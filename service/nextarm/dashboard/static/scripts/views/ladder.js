// The bounds as rungs above the forecast. Rungs stand at their true heights, which may all but
// coincide, so the labels are spaced evenly and a thread joins each to its rung.

import { h } from "../dom.js";
import { decimal } from "../format.js";

const CEILINGS = {
  bts: ["With a crystal ball", "Knows every campaign's true rate from the start."],
  "irs-fh": ["With a free trial run", "Knows at once all that this budget could ever teach."],
  "irs-v-zero": ["Paying to learn", "Sees results coming, but must pay for each lesson."],
  "irs-v-emax": ["Paying for hindsight too", "Is also charged for foreseeing the leader."],
  optimal: ["The perfect strategy", "Knows only what you know, and never errs."],
  lagrangian: ["With a flexible budget", "Learns as you do, but keeps the budget only on average."],
  "lagrangian-periods": ["With a flexible pace", "Learns as you do, but takes turns only on average."],
};
// This one can be above the crystal ball or below all the rest, so it is no step of the ladder.
const BESIDE = "lagrangian";

// The drawing is 100 units each way, and is stretched to the height of the labels.
const [LEFT, RIGHT, TOP, FLOOR] = [1, 58, 9, 84];

// The scale is never so fine that noise, or a gap of no consequence, looks large.
const LEAST_SPAN_ERRORS = 12;
const LEAST_SPAN_SHARE = 0.005;

export function titleOf(bound) {
  return CEILINGS[bound]?.[0] ?? bound;
}

/** There always is one: the crystal ball's holds for every portfolio. */
export function lowestProven(bounds) {
  const proven = Object.keys(bounds).filter((source) => bounds[source].certified);
  // Of equal ones the last is taken, which is the lowest on the ladder.
  return proven.reduce((a, b) => (bounds[a].value < bounds[b].value ? a : b));
}

export function ladder(outlook, unit) {
  const all = rungsOf(outlook);
  const beside = all.find(({ source, kind }) => source === BESIDE && kind !== "tightest");
  const rungs = all.filter((rung) => rung !== beside);
  const places = rungs[0].value < 10 ? 2 : Number(rungs[0].value < 10_000);
  const write = (value) => (unit.isMoney ? unit.rough(value) : decimal(value, places));
  return [
    h(
      "div.ladder",
      drawing(rungs, outlook.headroom?.stderr ?? 0),
      h(
        "ol",
        rungs.map((rung) => label(rung, write)),
      ),
    ),
    beside &&
      h(
        "p.note.beside",
        `Beside the ladder, “${beside.title}” gives ${write(beside.value)}. ${beside.meaning}`,
      ),
  ];
}

function rungsOf({ bounds, forecast, headroom }) {
  const tightest = headroom?.bound ?? lowestProven(bounds);
  const rungs = Object.entries(bounds).map(([source, { value, certified }]) => ({
    source,
    value,
    kind: source === tightest ? "tightest" : certified ? "proven" : "estimated",
    title: titleOf(source),
    meaning: CEILINGS[source]?.[1],
  }));
  // The forecast comes last even where sampling noise has carried it just past a ceiling.
  rungs.sort((a, b) => b.value - a.value);
  if (forecast) {
    const meaning = "What nextarm expects to get for you.";
    const { policy: source, value } = forecast;
    rungs.push({ source, value, kind: "forecast", title: "Your forecast", meaning });
  }
  return rungs;
}

function label({ source, value, kind, title, meaning }, write) {
  const badge = { tightest: "Lowest proven", estimated: "Not proven" }[kind];
  return h(
    `li.${kind}`,
    h("span.value", write(value)),
    h(
      "div",
      h("p", h("strong", title), " ", h("code", source), " ", badge && h("span.badge", badge)),
      h("p.note", meaning),
    ),
  );
}

function drawing(rungs, stderr) {
  const [highest, lowest] = [rungs[0].value, rungs.at(-1).value];
  const span = Math.max(highest - lowest, LEAST_SPAN_ERRORS * stderr, LEAST_SPAN_SHARE * highest);
  // Rungs that fill only part of the span stand in the middle of it.
  const base = (highest + lowest - span) / 2;
  const height = ({ value }) =>
    FLOOR - (FLOOR - TOP) * ((Math.max(value, lowest) - base) / span || 0);
  const [ceiling, forecast] = ["tightest", "forecast"].map((kind) => {
    const rung = rungs.find((each) => each.kind === kind);
    return rung && height(rung);
  });
  const band = (kind, top, bottom) =>
    h(`path.${kind}`, { d: `M${LEFT} ${top}H${RIGHT}V${bottom}H${LEFT}Z` });
  const thread = (rung, index) => {
    const [from, to, bend] = [
      height(rung),
      (100 * (index + 0.5)) / rungs.length,
      (RIGHT + 100) / 2,
    ];
    return h(`path.thread.${rung.kind}`, {
      d: `M${RIGHT} ${from}C${bend} ${from} ${bend} ${to} 100 ${to}`,
    });
  };
  return h(
    "div.drawing",
    { "aria-hidden": "true" },
    h(
      "svg",
      { viewBox: "0 0 100 100", preserveAspectRatio: "none" },
      ceiling && band("beyond", 0, ceiling),
      ceiling && forecast && band("gap", ceiling, forecast),
      forecast && band("reached", forecast, 100),
      rungs.map(thread),
      rungs.map((rung) => h(`path.rung.${rung.kind}`, { d: `M${LEFT} ${height(rung)}H${RIGHT}` })),
      h("path.rails", { d: `M${LEFT} 0V100M${RIGHT} 0V100` }),
    ),
    forecast - ceiling > 0 &&
      h("div.caption", { vars: { from: ceiling, to: forecast } }, h("span", "headroom")),
  );
}
