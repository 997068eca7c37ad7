// Deleting the portfolios that runs have left behind, and no others.

import { send } from "../static/scripts/api.js";
import { app } from "../static/scripts/app.js";
import { MINUTE_MS } from "../static/scripts/format.js";
import { nameFor } from "./run.js";

/** Deletes the run `finished`, and those of other tabs that have been still for a minute. */
export async function clearAway(finished) {
  const abandoned = (app.list?.value?.portfolios ?? []).filter(isAbandoned).map(({ id }) => id);
  for (const id of new Set([finished, ...abandoned].filter(Boolean))) {
    // First, so that nothing goes on polling for it.
    app.forget(id);
    await remove(id);
    app.forget(id);
  }
}

// One that somebody has renamed is theirs now.
function isAbandoned({ id, name, pending, updated_at }) {
  const isOurs = /^simulated-[0-9a-f]{6}$/.test(id) && name === nameFor(id);
  return isOurs && pending === 0 && Date.now() - Date.parse(updated_at) > MINUTE_MS;
}

async function remove(id) {
  try {
    await send("PATCH", `portfolios/${id}`, { status: "paused" });
    await send("DELETE", `portfolios/${id}`);
  } catch (error) {
    // It is gone already, or has a play pending and is left for a later run.
    if (![404, 409].includes(error.status)) throw error;
  }
}
