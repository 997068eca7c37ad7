// Which campaigns are listed, and in what order.

import { matches, nameOf } from "./format.js";
import { update } from "./redraw.js";

const PAGE_SIZE = 20;
const names = new Intl.Collator(undefined, { numeric: true });

const falling = (figure) => (a, b, shares) => figure(b, shares) - figure(a, shares);

export const ORDERS = {
  "Best rate": falling((campaign) => campaign.posterior.clicks_per_cost.mean),
  "Likeliest best": falling((campaign, shares) => shares?.get(campaign.id)?.chance_best ?? 0),
  "Most spent": falling((campaign) => Number(campaign.spent)),
  Name: (a, b) => names.compare(nameOf(a), nameOf(b)),
};

export class Ranking {
  search = "";
  order = "Best rate";
  page = 0;

  #places = new Map();

  choose(changes) {
    this.#places.clear();
    update(this, { page: 0, ...changes });
  }

  /** With `hold`, rows keep their places: a button must not change hands as it is pressed. */
  list(campaigns, shares, hold) {
    const place = ({ id }) =>
      hold && this.#places.has(id) ? this.#places.get(id) : campaigns.length;
    const isArchived = ({ status }) => status === "archived";
    const compare = ORDERS[this.order];
    const found = campaigns
      .filter((campaign) => matches(campaign, this.search))
      .sort(
        (a, b) => place(a) - place(b) || isArchived(a) - isArchived(b) || compare(a, b, shares),
      );
    this.#places = new Map(found.map(({ id }, index) => [id, index]));

    const pages = Math.max(Math.ceil(found.length / PAGE_SIZE), 1);
    const page = Math.min(this.page, pages - 1);
    const first = page * PAGE_SIZE;
    return { rows: found.slice(first, first + PAGE_SIZE), first, total: found.length, page, pages };
  }
}
