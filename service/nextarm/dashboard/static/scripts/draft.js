// A dropped report on its way to becoming a portfolio: what was chosen, and what the service said.

import { ApiError, randomId, send } from "./api.js";
import { sleep } from "./feed.js";
import { Launch } from "./launch.js";
import { redraw, update } from "./redraw.js";
import { contentOf } from "./upload.js";

// In this order, since the service reads one at a time and a replay takes longest.
const STEPS = ["inspect", "fit", "plan", "replay"];
const DAYS = 30;
// The service gives up after five minutes, and may have others to read first.
const TIMEOUT_MS = 900_000;
// An arrow key changes a list at every step through it.
const SETTLE_MS = 400;

export class Draft {
  key = randomId();
  /** By step: `{ value }` or `{ error }`. One that is missing is on its way. */
  answers = {};
  /** The file's columns. They outlive a refusal, so that a wrong correction can be undone. */
  header = [];
  /** The last reading that could be fitted, from which the terms that were not chosen follow. */
  inspection = null;
  reading = {};
  planPage = 0;
  launch = new Launch();

  #chosen = {};
  #file;
  #content = null;
  #round = new AbortController();

  constructor(file) {
    this.name = file.name;
    this.#file = file;
    this.#ask(0);
  }

  /** The objective, the budget and the rest: as chosen, or else as the report suggests. */
  get terms() {
    const { objective, objectives, daily_spend } = this.inspection;
    const days = this.#chosen.days ?? DAYS;
    return {
      objective: objectives.includes(this.#chosen.objective) ? this.#chosen.objective : objective,
      budget: this.#chosen.budget ?? roundly(daily_spend * days),
      days,
      elasticity: this.#chosen.elasticity ?? null,
    };
  }

  /** Rounded up, so that the days can spend the whole budget. */
  get dailyBudget() {
    const { budget, days } = this.terms;
    return (Math.ceil((100 * budget) / days) / 100).toFixed(2);
  }

  get isRefused() {
    const { value, error } = this.answers.inspect ?? {};
    return Boolean(error ?? value?.refusal);
  }

  /** The portfolio for the terms as they now stand, or undefined if there can be none. */
  async fitted() {
    while (!this.answers.fit && !this.isRefused && !this.#round.signal.aborted) await sleep(100);
    return this.answers.fit?.value;
  }

  correct(reading) {
    update(this, { reading, answers: {} });
    this.#ask(SETTLE_MS);
  }

  choose(term, value) {
    this.#chosen[term] = value;
    const { inspect, replay } = this.answers;
    // A replay spends the report's own money.
    const isAboutMoney = term === "budget" || term === "days";
    update(this, { answers: { inspect, replay: isAboutMoney ? replay : undefined } });
    this.#ask(SETTLE_MS);
  }

  retry(step) {
    update(this.answers, { [step]: undefined });
    this.#ask(0);
  }

  stop() {
    this.#round.abort();
  }

  async #ask(afterMs) {
    this.stop();
    const { signal } = (this.#round = new AbortController());
    await sleep(afterMs);
    for (const step of STEPS) {
      const answer = this.answers[step] ?? (await this.#attempt(step, signal));
      if (signal.aborted) return;
      this.answers[step] = answer;
      redraw();
      if (step !== "inspect") continue;
      this.header = answer.value?.header ?? this.header;
      if (this.isRefused) return;
      this.inspection = answer.value;
    }
  }

  async #attempt(step, signal) {
    try {
      this.#content ??= contentOf(this.#file);
      const body = { content: await this.#content, reading: this.reading, ...this.#termsOf(step) };
      return {
        value: await send("POST", `reports/${step}`, body, { signal, timeoutMs: TIMEOUT_MS }),
      };
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      return { error };
    }
  }

  #termsOf(step) {
    if (step === "inspect") return {};
    if (step === "fit") return this.terms;
    const { objective, elasticity } = this.terms;
    // Unless a budget is chosen, a plan keeps to last week's total.
    const hasBudget = step === "plan" && this.#chosen.budget;
    return { objective, elasticity, ...(hasBudget && { daily_budget: this.dailyBudget }) };
  }
}

/** To three figures, and without an exponent. */
function roundly(amount) {
  return Number(amount.toPrecision(3))
    .toFixed(6)
    .replace(/\.?0+$/, "");
}
