// Which campaigns are listed, and in what order.

import { isCurved } from "./curve.js";
import { matches, nameOf } from "./format.js";
import { update } from "./redraw.js";

const PAGE_SIZE = 20;
const FEW_IDLE = 3;
const names = new Intl.Collator(undefined, { numeric: true });

const falling = (figure) => (a, b, shares) => figure(b, shares) - figure(a, shares);
const spent = falling((campaign) => Number(campaign.spent));
const spentBefore = falling((campaign) => Number(campaign.history.cost));

export const ORDERS = {
  "Best rate": falling((campaign) => campaign.posterior.next_per_cost.mean),
  "Likeliest best": falling((campaign, shares) => shares?.get(campaign.id)?.chance_best ?? 0),
  "Most planned": falling((campaign, shares) => Number(shares?.get(campaign.id)?.spend ?? 0)),
  "Most spent": (a, b) => spent(a, b) || spentBefore(a, b),
  Name: (a, b) => names.compare(nameOf(a), nameOf(b)),
};

const STATUSES = ["active", "paused", "archived"];

export class Ranking {
  search = "";
  /** Null until the reader chooses. */
  order = null;
  page = 0;
  showsIdle = false;

  #places = new Map();
  // One that is paused before the reader's eyes stays in sight, so that it can be resumed.
  #seenActive = new Set();

  choose(changes) {
    this.#places.clear();
    update(this, { page: 0, ...changes });
  }

  /** Under a curve the policy keeps the rates level, so their order would change with every play. */
  orderFor(portfolio) {
    return this.order ?? (isCurved(portfolio) ? "Most spent" : "Best rate");
  }

  /** With `hold`, rows keep their places: a button must not change hands as it is pressed. */
  list(portfolio, shares, hold) {
    const { campaigns } = portfolio;
    const place = ({ id }) =>
      hold && this.#places.has(id) ? this.#places.get(id) : campaigns.length;
    const standing = ({ status, delivery }) =>
      status === "active" && delivery !== "ok" ? -1 : STATUSES.indexOf(status);
    const compare = ORDERS[this.orderFor(portfolio)];
    const idle = this.#foldable(campaigns);
    const found = campaigns
      .filter((each) => matches(each, this.search) && (this.showsIdle || !idle.has(each)))
      .sort((a, b) => place(a) - place(b) || standing(a) - standing(b) || compare(a, b, shares));
    this.#places = new Map(found.map(({ id }, index) => [id, index]));
    return { ...pageOf(found, this.page), idle: idle.size };
  }

  /** The campaigns that are not running, where they are enough to bury those that are. */
  #foldable(campaigns) {
    for (const { id, status } of campaigns) if (status === "active") this.#seenActive.add(id);
    const idle = campaigns.filter(({ id }) => !this.#seenActive.has(id));
    const buries = idle.length > FEW_IDLE && idle.length < campaigns.length;
    return new Set(buries && !this.search.trim() ? idle : []);
  }
}

/** The page asked for, or the last if there are no longer so many. */
export function pageOf(items, asked) {
  const pages = Math.max(Math.ceil(items.length / PAGE_SIZE), 1);
  const page = Math.min(asked, pages - 1);
  const first = page * PAGE_SIZE;
  return { rows: items.slice(first, first + PAGE_SIZE), first, total: items.length, page, pages };
}
