// The state of the whole page: the portfolios, the one that is open, and whether a key is needed.

import { apiKey, get } from "./api.js";
import { Feed } from "./feed.js";
import { update } from "./redraw.js";
import { Submission } from "./submission.js";
import { Watch } from "./watch.js";

const PAGE_SIZE = 100;
const LIST_REST_MS = 5000;

export const LINK_TO_NEW = "#new";

export function linkTo(portfolioId) {
  return `#/${portfolioId}`;
}

class App {
  list = null;
  watch = null;
  /** While a portfolio is being made: `{ submission, draft }`. A draft is a dropped report. */
  creating = null;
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
    if (location.hash === LINK_TO_NEW) {
      if (!this.creating) this.#show({ creating: { submission: new Submission(), draft: null } });
      return;
    }
    const named = location.hash.match(/^#\/([A-Za-z0-9][\w.:-]*)$/)?.[1];
    const id = named ?? this.list.value.portfolios[0]?.id;
    if (id && !named) history.replaceState(null, "", linkTo(id));
    if (this.creating || id !== this.watch?.id) this.#show({ watch: id ? new Watch(id) : null });
  }

  /** The ids of the portfolios that are listed. */
  get ids() {
    return new Set(this.list.value.portfolios.map(({ id }) => id));
  }

  /** Goes to a portfolio that has just been made. */
  open(id) {
    location.hash = linkTo(id);
    this.list?.refresh();
    document.getElementById("content").focus();
  }

  /** Drops a portfolio that has been deleted, without waiting to hear so from the list. */
  forget(id) {
    const listed = this.list?.value;
    if (!listed) return;
    listed.portfolios = listed.portfolios.filter((each) => each.id !== id);
    if (location.hash === linkTo(id)) history.replaceState(null, "", "#");
    this.route();
    this.list.refresh();
  }

  useKey(secret) {
    apiKey.set(secret);
    this.start();
  }

  /** What the old key could read must not stay on the screen. */
  askForKey(refusal = null) {
    apiKey.forget();
    this.list?.stop();
    this.#show({ lock: { refusal }, list: null, search: "" });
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

  #show(page) {
    this.watch?.stop();
    this.creating?.draft?.stop();
    update(this, { watch: null, creating: null, ...page });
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
