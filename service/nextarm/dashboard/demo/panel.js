// The demo's banner. The service serves this folder only in demo mode.

import { app, linkTo } from "../static/scripts/app.js";
import { h, render } from "../static/scripts/dom.js";
import { counted, decimal, money } from "../static/scripts/format.js";
import { onRedraw, redraw, update } from "../static/scripts/redraw.js";
import { button, refusal } from "../static/scripts/views/parts.js";
import { clearAway } from "./leftovers.js";
import { PLAYS, Run } from "./run.js";

const panel = document.getElementById("demo");
let run = null;

function start() {
  const finished = run?.id;
  run = new Run();
  run.start(() => {
    location.hash = linkTo(run.id);
    app.route();
    app.list?.refresh();
    return clearAway(finished);
  });
  redraw();
}

async function clear() {
  try {
    await clearAway(run.id);
    run = null;
  } catch (error) {
    run.error = error;
  }
  redraw();
}

function story() {
  if (!run || (!run.isRunning && run.plays === 0)) {
    return `Hand nextarm six made-up campaigns with hidden click rates, and watch it learn in under
      a minute.`;
  }
  if (run.isRunning) {
    const waiting = run.reason && `Nothing is being funded: ${run.reason.replaceAll("_", " ")}.`;
    const advice = waiting ?? "Watch the bars narrow and the money move.";
    return `Decision ${decimal(run.plays)} of ${PLAYS}. ${advice}`;
  }
  const even = decimal(run.market.evenSplit(run.dollars));
  return `${money(run.dollars, "USD")} bought ${counted(run.clicks, "click")}, where an even split
    would expect ${even}. The best campaign was ${run.market.bestName}.`;
}

function control() {
  if (run?.isRunning) return button("Stop", () => run.stop());
  return button(run ? "Run again" : "Send simulated traffic", start, { class: "primary" });
}

function revealTrueRates() {
  const { watch } = app;
  if (run && !run.isRunning && watch?.id === run.id && !watch.trueRates) {
    update(watch, { trueRates: run.market.rates });
  }
}

onRedraw(() => {
  revealTrueRates();
  panel.hidden = !app.list?.value;
  render(
    panel,
    h("p", h("span.badge", run ? "Simulated" : "Demo"), " ", story()),
    control(),
    run && !run.isRunning && button("Clear away", clear),
    run?.error && refusal(run.error),
    run?.isRunning && h("span.bar", { vars: { share: run.plays / PLAYS } }),
  );
});
