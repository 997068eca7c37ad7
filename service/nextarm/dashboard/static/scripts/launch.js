// Creating a fitted portfolio and sending its history. It stays paused until it has all of that, so
// it never decides on a part.

import { ApiError, send } from "./api.js";
import { update } from "./redraw.js";
import { Submission } from "./submission.js";

const BATCH = 500;
const TIMEOUT_MS = 60_000;

export class Launch {
  submission = new Submission();
  /** Once the portfolio may exist: `{ body, history }`, which every later attempt keeps to. */
  begun = null;
  /** The outcomes of the history that have been taken. */
  sent = 0;

  #exists = false;

  /** Gives the portfolio's id. Called again after a failure, it goes on from where it stopped. */
  async run(body, history) {
    const mayExist = this.begun !== null;
    update(this, { begun: this.begun ?? { body, history } });
    const { id } = this.begun.body;
    if (!this.#exists) await this.#create(mayExist);
    while (this.sent < this.begun.history.length) await this.#teach(id);
    await send("PATCH", `portfolios/${id}`, { status: "active" });
    return id;
  }

  async #create(mayExist) {
    const body = { ...this.begun.body, status: "paused" };
    try {
      await send("POST", "portfolios", body, { timeoutMs: TIMEOUT_MS });
    } catch (error) {
      const isLost = error.status === 0 || error.status >= 500;
      if (!(error.status === 409 && mayExist && (await isUntouched(body)))) {
        if (!isLost) this.begun = null;
        throw error;
      }
    }
    this.#exists = true;
  }

  async #teach(portfolio) {
    const batch = this.begun.history.slice(this.sent, this.sent + BATCH);
    const body = { outcomes: batch.map((outcome) => ({ ...outcome, portfolio })) };
    const path = `observe/batch?portfolio=${portfolio}`;
    const { results } = await send("POST", path, body, { timeoutMs: TIMEOUT_MS });
    const refused = results.findIndex(({ problem }) => problem);
    if (refused >= 0) {
      const why = `${batch[refused].event_id}: ${results[refused].problem.detail}`;
      throw new ApiError(422, `A day of history was refused (${why}).`);
    }
    update(this, { sent: this.sent + batch.length });
  }
}

/** Whether what holds the id is as a lost request would have left it, and not somebody else's. */
async function isUntouched({ id, name, campaigns }) {
  const found = await send("GET", `portfolios/${id}`);
  const isSame = found.name === name && found.campaign_count === campaigns.length;
  return isSame && found.status === "paused" && found.version === 1;
}
