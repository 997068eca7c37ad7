// The state of the whole page: the portfolios, the one that is open, and whether a key is needed.

import { apiKey, get } from "./api.js";
import { Feed } from "./feed.js";
import { update } from "./redraw.js";
import { Watch } from "./watch.js";

const PAGE_SIZE = 100;
const LIST_REST_MS = 5000;

export function linkTo(portfolioId) {
  return `#/${portfolioId}`;
}

class App {
  list = null;
  watch = null;
  search = "";
  /** While a key is being asked for: `{ refusal }`, which is null if none was refused. */
  lock = null;

  #pages = 1;

  start() {
    const load = (signal) => this.#loadList(signal);
    update(this, { lock: null, list: new Feed(load, () => LIST_REST_MS).refresh() });
  }

  /** Opens the portfolio that the address names, or else the first. */
  route() {
    if (!this.list?.value) return;
    const named = location.hash.match(/^#\/([A-Za-z0-9][\w.:-]*)$/)?.[1];
    const id = named ?? this.list.value.portfolios[0]?.id;
    if (!id || id === this.watch?.id) return;
    if (!named) history.replaceState(null, "", linkTo(id));
    this.watch?.stop();
    update(this, { watch: new Watch(id) });
  }

  useKey(secret) {
    apiKey.set(secret);
    this.start();
  }

  /** What the old key could read must not stay on the screen. */
  askForKey(refusal = null) {
    apiKey.forget();
    this.list?.stop();
    this.watch?.stop();
    update(this, { lock: { refusal }, list: null, watch: null, search: "" });
  }

  showMore() {
    this.#pages += 1;
    this.list.refresh();
  }

  /** The service cannot search, so a search reads every page. */
  find(search) {
    const begins = !this.search;
    update(this, { search });
    if (begins) this.list.refresh();
  }

  async #loadList(signal) {
    try {
      const list = await readPages(this.search ? Infinity : this.#pages, signal);
      this.list.value = list;
      this.route();
      return list;
    } catch (error) {
      const keyIsMissing = error.status === 401 && !apiKey.get();
      if ([401, 403].includes(error.status)) this.askForKey(keyIsMissing ? null : error.message);
      throw error;
    }
  }
}

async function readPages(count, signal) {
  const portfolios = [];
  let cursor = null;
  do {
    const page = await get(
      "portfolios",
      { campaigns: false, limit: PAGE_SIZE, cursor },
      { signal },
    );
    portfolios.push(...page.portfolios);
    cursor = page.next_cursor;
  } while (cursor && --count > 0);
  return { portfolios, hasMore: cursor !== null };
}

export const app = new App();
