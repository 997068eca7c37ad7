// The open portfolio: its feeds, and how the reader has chosen to look at them.

import { Actions } from "./actions.js";
import { get } from "./api.js";
import { Colours } from "./colours.js";
import { Feed } from "./feed.js";
import { MINUTE_MS } from "./format.js";
import { Ranking } from "./ranking.js";
import { update } from "./redraw.js";
import { PERIODS_SHOWN, RECENT, rangeFor } from "./split.js";

// The service itself gives up on bounds after a minute.
const BOUNDS_TIMEOUT_MS = 75_000;

export class Watch {
  colours = new Colours();
  ranking = new Ranking();
  /** What the split is drawn over: RECENT, or an interval of the history. */
  range = null;
  /** The column of the split that the reader points at. */
  column = null;
  /** Clicks per unit of money by campaign, which only a simulation can know. */
  trueRates = null;

  #isBusy = true;
  #isOpen = true;

  constructor(id) {
    this.id = id;
    this.path = `portfolios/${id}`;
    // A change may be answered after the reader has left, and must not start the polling again.
    this.actions = new Actions(this.path, () => this.#isOpen && this.portfolio.refresh());
    this.portfolio = new Feed(
      (signal) => get(this.path, {}, { signal }),
      () => this.#restMs(this.#isBusy ? 700 : 2000),
      (previous) => this.#onRead(previous),
    ).refresh();
    this.bounds = new Feed(this.#loadBounds.bind(this), () => this.#restMs(1000));
    this.lift = new Feed(this.#loadLift.bind(this), () => this.#restMs(2000));
    this.history = new Feed(this.#loadHistory.bind(this), () => this.#restMs(5000));
    this.decisions = new Feed(
      this.#loadDecisions.bind(this),
      () => 700 + 2 * this.decisions.value.decisions.length,
    );
  }

  stop() {
    this.#isOpen = false;
    const { portfolio, bounds, lift, decisions, history } = this;
    for (const feed of [portfolio, bounds, lift, decisions, history]) feed.stop();
  }

  showRange(range) {
    update(this, { range, column: null });
    this.decisions.refresh();
    this.history.refresh();
  }

  // Reading a portfolio takes a turn from its decisions, so a large one is read less often.
  #restMs(leastMs) {
    return leastMs + 3 * this.portfolio.value.campaign_count;
  }

  #onRead(previous) {
    const portfolio = this.portfolio.value;
    if (!portfolio) return;
    this.#isBusy = portfolio.version !== previous?.version;
    this.colours.assign(portfolio.campaigns);
    // The other feeds go by the portfolio's version, so they start once there is one.
    if (!previous) {
      this.bounds.refresh();
      this.lift.refresh();
      this.showRange(rangeFor(portfolio));
    }
  }

  async #loadBounds(signal, previous) {
    // Without any event, beliefs still fade and days still pass.
    const isFresh = this.#isCurrent(previous) && Date.now() - previous.readAt < MINUTE_MS;
    if (isFresh) return previous;
    const bounds = await get(`${this.path}/bounds`, {}, { signal, timeoutMs: BOUNDS_TIMEOUT_MS });
    const shares = new Map(bounds.campaigns.map((share) => [share.id, share]));
    return { ...bounds, shares, readAt: Date.now() };
  }

  #loadLift(signal, previous) {
    const neverHeldOut = this.portfolio.value.holdout === 0 && previous?.sides.holdout.plays === 0;
    if (neverHeldOut) return previous;
    return this.#readIfChanged("lift", {}, signal, previous);
  }

  #loadDecisions(signal, previous) {
    const limit = this.range === RECENT ? 1000 : 100;
    return this.#readIfChanged("decisions", { limit }, signal, previous);
  }

  #loadHistory(signal, previous) {
    if (this.range === RECENT) return null;
    const query = { interval: this.range, limit: PERIODS_SHOWN };
    return this.#readIfChanged("history", query, signal, previous);
  }

  async #readIfChanged(route, query, signal, previous) {
    const asked = JSON.stringify(query);
    if (this.#isCurrent(previous) && previous.asked === asked) return previous;
    const { version } = this.portfolio.value;
    return { ...(await get(`${this.path}/${route}`, query, { signal })), version, asked };
  }

  #isCurrent(value) {
    return value !== null && value.version >= this.portfolio.value.version;
  }
}
