// What a day's spend on a campaign should bring: an outcome that goes as spend ^ elasticity.

export function elasticityOf(campaign, portfolio) {
  return campaign.elasticity ?? portfolio.elasticity;
}

export function isCurved(portfolio) {
  return portfolio.campaigns.some((campaign) => elasticityOf(campaign, portfolio) < 1);
}

/** The service gives the curve's slope over the next play, which fixes its height. */
export function curveOf(campaign, portfolio) {
  const power = elasticityOf(campaign, portfolio);
  const { next_per_cost, expected_cost: play } = campaign.posterior;
  const today = Math.max(campaign.committed_today, 0);
  const height = (next_per_cost.mean * play) / ((today + play) ** power - today ** power);
  return (spend) => height * spend ** power;
}
