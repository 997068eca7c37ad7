// A value that is kept fresh by polling. Each part of the page has its own, so a slow or failing
// one holds up no other.

import { ApiError } from "./api.js";
import { update } from "./redraw.js";

const LONGEST_RETRY_MS = 15_000;

export class Feed {
  /** The last good value. It outlives an error, since old figures are better than none. */
  value = null;
  error = null;
  loadedAt = null;

  #load;
  #restMs;
  #onSettled;
  #failures = 0;
  #round = new AbortController();

  /**
   * `load(signal, previous)` gives the next value, and `restMs()` the pause after it.
   * `onSettled(previous)` is called after each attempt, whether it failed or not.
   */
  constructor(load, restMs, onSettled = () => {}) {
    this.#load = load;
    this.#restMs = restMs;
    this.#onSettled = onSettled;
  }

  /** Loads now. An answer still on its way is dropped, since it may predate a change. */
  refresh() {
    this.stop();
    this.#round = new AbortController();
    this.#poll(this.#round.signal);
    return this;
  }

  stop() {
    this.#round.abort();
  }

  async #poll(signal) {
    while (!signal.aborted) {
      const outcome = await this.#attempt(signal);
      if (signal.aborted) return;
      const previous = this.value;
      update(this, outcome);
      this.#onSettled(previous);
      this.#failures = outcome.error ? this.#failures + 1 : 0;
      const retryMs = Math.min(500 * 2 ** this.#failures, LONGEST_RETRY_MS);
      await sleep(outcome.error ? retryMs : this.#restMs());
      await visible();
    }
  }

  async #attempt(signal) {
    try {
      return { value: await this.#load(signal, this.value), error: null, loadedAt: Date.now() };
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      return { error };
    }
  }
}

export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

// A forgotten tab costs the service nothing.
async function visible() {
  if (!document.hidden) return;
  await new Promise((resolve) => {
    document.addEventListener("visibilitychange", resolve, { once: true });
  });
}
