// One run of simulated traffic, sent through the routes that an ad server would call.

import { randomId, send } from "../static/scripts/api.js";
import { sleep } from "../static/scripts/feed.js";
import { update } from "../static/scripts/redraw.js";
import { Market } from "./market.js";

export const PLAYS = 250;
const PLAY_MS = 180;
const IDLE_MS = 1000;

export function nameFor(id) {
  return `Simulated traffic ${id.slice(-6)}`;
}

export class Run {
  id = `simulated-${randomId().slice(0, 6)}`;
  market = new Market();
  isRunning = true;
  plays = 0;
  clicks = 0;
  dollars = 0;
  /** Why the service funds nothing just now, if it does not. */
  reason = null;
  error = null;

  #isStopping = false;

  /** Each run has a portfolio of its own, since an old one has nothing left to learn. */
  async start(onCreated) {
    try {
      // Half of the budget is left at the end, so that there is still a forecast to look at.
      await send("POST", "portfolios", this.market.portfolio(this.id, nameFor(this.id), 2 * PLAYS));
      await onCreated();
      while (!this.#isStopping && this.plays < PLAYS) {
        await Promise.all([this.#play(), sleep(this.reason ? IDLE_MS : PLAY_MS)]);
      }
    } catch (error) {
      this.error = error;
    }
    update(this, { isRunning: false });
  }

  /** The play under way is finished, so that no money stays reserved. */
  stop() {
    this.#isStopping = true;
  }

  async #play() {
    const portfolio = this.id;
    const decision = await send("POST", `next-arm?portfolio=${portfolio}`, { portfolio });
    if (decision.reason !== this.reason) update(this, { reason: decision.reason });
    if (decision.campaign === null) return;
    const clicks = this.market.clicksFor(decision);
    const outcome = { portfolio, decision_id: decision.decision_id, clicks };
    await send("POST", `observe?portfolio=${portfolio}`, outcome);
    update(this, {
      plays: this.plays + 1,
      clicks: this.clicks + clicks,
      dollars: this.dollars + Number(decision.max_spend),
    });
  }
}
