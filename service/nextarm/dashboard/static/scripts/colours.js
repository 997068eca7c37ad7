// The campaigns that have taken most money each have a colour, and the rest share grey.

const COLOURS = 8;
export const OTHERS_COLOUR = "var(--series-other)";

export class Colours {
  #slots = new Map();

  /** A campaign keeps its colour for as long as it stays among the largest. */
  assign(campaigns) {
    const taken = (campaign) => Number(campaign.spent) + Number(campaign.reserved);
    const past = (campaign) => Number(campaign.history.cost);
    const inPlay = campaigns.filter((each) => each.status === "active" || taken(each) > 0);
    inPlay.sort((a, b) => taken(b) - taken(a) || past(b) - past(a));
    const largest = new Set(inPlay.slice(0, COLOURS));
    // In the portfolio's own order, so that a small portfolio looks the same at every visit.
    const ids = campaigns.filter((campaign) => largest.has(campaign)).map(({ id }) => id);
    const kept = [...this.#slots].filter(([id]) => ids.includes(id));
    const free = [...Array(COLOURS).keys()].filter(
      (slot) => !kept.some(([, used]) => used === slot),
    );
    this.#slots = new Map(ids.map((id) => [id, this.#slots.get(id) ?? free.shift()]));
  }

  get ids() {
    return [...this.#slots.keys()];
  }

  of(id) {
    return this.#slots.has(id) ? `var(--series-${this.#slots.get(id)})` : OTHERS_COLOUR;
  }
}
