// The bounds as rungs above the forecast. Rungs stand at their true heights, which may all but
// coincide, so the labels are spaced evenly and a thread joins each to its rung.

import { h } from "../dom.js";
import { decimal } from "../format.js";

const CEILINGS = {
  bts: ["With a crystal ball", "Knows every campaign's true rate from the start."],
  "irs-fh": ["With a free test", "Knows at once all that this budget could ever teach."],
  "irs-v-zero": ["Paying to learn", "Sees results coming, but must buy each lesson."],
  "irs-v-emax": ["Paying for hindsight too", "Is also charged for knowing who will lead."],
  optimal: ["The perfect strategy", "Knows only what you know, and never errs."],
};

// The drawing is 100 units each way, and is stretched to the height of the labels.
const [LEFT, RIGHT, TOP, FLOOR] = [1, 58, 9, 84];

export function titleOf(bound) {
  return CEILINGS[bound]?.[0] ?? bound;
}

export function ladder(outlook) {
  const rungs = rungsOf(outlook);
  if (rungs.length === 0) return null;
  const spread = rungs[0].value - rungs.at(-1).value;
  const places = spread < 1 ? 2 : Number(spread < 1000);
  return h(
    "div.ladder",
    drawing(rungs),
    h(
      "ol",
      rungs.map((rung) => label(rung, places)),
    ),
  );
}

function rungsOf({ bounds, forecast, headroom }) {
  const rungs = Object.entries(bounds).map(([source, { value, certified }]) => ({
    source,
    value,
    kind: source === headroom?.bound ? "tightest" : certified ? "proven" : "estimated",
    title: titleOf(source),
    meaning: CEILINGS[source]?.[1],
  }));
  if (forecast) {
    const meaning = "What nextarm expects to get for you.";
    const { policy: source, value } = forecast;
    rungs.push({ source, value, kind: "forecast", title: "Your forecast", meaning });
  }
  return rungs.sort((a, b) => b.value - a.value);
}

function label({ source, value, kind, title, meaning }, places) {
  const badge = { tightest: "Lowest ceiling", estimated: "Not proven" }[kind];
  return h(
    `li.${kind}`,
    h("span.value", decimal(value, places)),
    h(
      "div",
      h("p", h("strong", title), " ", h("code", source), " ", badge && h("span.badge", badge)),
      h("p.note", meaning),
    ),
  );
}

function drawing(rungs) {
  const [highest, lowest] = [rungs[0].value, rungs.at(-1).value];
  const height = ({ value }) =>
    FLOOR - (FLOOR - TOP) * ((value - lowest) / (highest - lowest) || 0);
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
      ceiling && forecast && band("gap", Math.min(ceiling, forecast), forecast),
      forecast && band("reached", forecast, 100),
      rungs.map(thread),
      rungs.map((rung) => h(`path.rung.${rung.kind}`, { d: `M${LEFT} ${height(rung)}H${RIGHT}` })),
      h("path.rails", { d: `M${LEFT} 0V100M${RIGHT} 0V100` }),
    ),
    forecast - ceiling > 9 &&
      h("span.caption", { vars: { top: (ceiling + forecast) / 2 } }, "headroom"),
  );
}
