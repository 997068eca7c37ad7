// A made-up market. The service is never told its rates, and has to find them by spending.

const CAMPAIGNS = {
  search: "Brand search",
  shopping: "Shopping feed",
  video: "Short video",
  retargeting: "Retargeting",
  podcast: "Podcast spots",
  newsletter: "Newsletters",
};
const CLICKS_PER_DOLLAR = [0.08, 0.11, 0.13, 0.15, 0.18, 0.24];
const SLICE_DOLLARS = 10;
const HOLDOUT = 0.2;

export class Market {
  /** Dealt afresh for every run, so the winner cannot be known beforehand. */
  rates = deal(Object.keys(CAMPAIGNS), CLICKS_PER_DOLLAR);

  /** A portfolio with the money for `plays`, which believes the same of every campaign. */
  portfolio(id, name, plays) {
    const reward = { model: "poisson", shape: 3, rate: 20 };
    const campaigns = Object.entries(CAMPAIGNS).map(([id, name]) => ({
      id,
      name,
      reward,
      cost: SLICE_DOLLARS,
    }));
    return {
      id,
      name,
      budget: plays * SLICE_DOLLARS,
      holdout: HOLDOUT,
      // A play left by a tab that closed must not keep the portfolio from being cleared away.
      reservation_ttl_seconds: 30,
      campaigns,
    };
  }

  clicksFor({ campaign, max_spend }) {
    return poisson(this.rates.get(campaign) * max_spend);
  }

  /** The clicks that equal shares of `dollars` would bring on average. */
  evenSplit(dollars) {
    return [...this.rates.values()].reduce(
      (sum, rate) => sum + (rate * dollars) / this.rates.size,
      0,
    );
  }

  get bestName() {
    const [[best]] = [...this.rates].sort(([, a], [, b]) => b - a);
    return CAMPAIGNS[best];
  }
}

function deal(ids, rates) {
  const deck = [...rates];
  const draw = () => deck.splice(Math.floor(Math.random() * deck.length), 1)[0];
  return new Map(ids.map((id) => [id, draw()]));
}

// Counts the arrivals, at exponential gaps, that fall within the mean.
function poisson(mean) {
  const gap = () => -Math.log(1 - Math.random());
  let count = 0;
  for (let time = gap(); time < mean; time += gap()) count += 1;
  return count;
}
