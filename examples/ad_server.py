"""Play the ad server: spend a portfolio's budget to the end, with made-up clicks.

    .venv/bin/python examples/ad_server.py --policy bts --policy irs-index

It calls the service at NEXTARM_URL (default http://127.0.0.1:8000), and makes a new copy of the
iPinYou portfolio for each policy.
"""

import argparse
from collections import Counter
from pathlib import Path
from uuid import uuid4

import numpy as np
import yaml

from nextarm import Client, NextarmError

PORTFOLIO = yaml.safe_load(Path(__file__).with_name("ipinyou.yaml").read_text())


def spend(client: Client, policy: str, seed: int) -> None:
    portfolio = f"ipinyou-{policy}-{uuid4().hex[:6]}"
    client.create_portfolio({**PORTFOLIO, "id": portfolio, "policy": policy})
    priors = {each["id"]: each["reward"] for each in PORTFOLIO["campaigns"]}

    # The world, which the service cannot see: each campaign's true click-through rate.
    rng = np.random.default_rng(seed)
    rates = {name: rng.beta(prior["alpha"], prior["beta"]) for name, prior in priors.items()}
    shown, clicked = Counter[str](), Counter[str]()

    while True:
        decision = client.next_arm(portfolio)
        if decision.decision_id is None:
            break
        clicks = int(rng.binomial(decision.impressions, rates[decision.campaign]))
        client.observe(portfolio, decision.decision_id, clicks=clicks)
        shown[decision.campaign] += decision.impressions
        clicked[decision.campaign] += clicks

    stored = client.get_portfolio(portfolio)
    for campaign in stored.campaigns:
        name, belief = campaign.id, campaign.posterior
        alpha = priors[name]["alpha"] + clicked[name]
        beta = priors[name]["beta"] + shown[name] - clicked[name]
        if (belief.alpha, belief.beta) != (alpha, beta):
            raise SystemExit(f"{name}: the stored posterior is not Beta({alpha}, {beta})")
    print(
        f"{portfolio}: {stored.clicks} clicks from {stored.plays} plays, {stored.remaining} left "
        f"({decision.reason}); each posterior is its prior plus what was reported"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--policy", action="append", help="repeatable; default: four of them")
    parser.add_argument("--seed", type=int, default=0)
    flags = parser.parse_args()
    try:
        with Client() as nextarm:
            for name in flags.policy or ["bts", "irs-fh", "irs-v-zero", "irs-index"]:
                spend(nextarm, name, flags.seed)
    except NextarmError as error:
        raise SystemExit(f"error: {error}") from None
