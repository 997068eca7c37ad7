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
    const list = new Feed(
      (signal) => readPages(this.search ? Infinity : this.#pages, signal),
      () => LIST_REST_MS,
      () => this.#onListed(),
    );
    update(this, { lock: null, list: list.refresh() });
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

  // Every other request is refused when this one is, so it alone decides that a key is needed.
  #onListed() {
    const { status, message } = this.list.error ?? {};
    if (status === 401 && !apiKey.get()) this.askForKey();
    else if (status === 401 || status === 403) this.askForKey(message);
    else this.route();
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
