"""The policies by name. A new one is a module here and a line in `POLICIES`; see `base`."""

import math
from collections.abc import Mapping

import numpy as np

from nextarm.bandit.arms import uniform_arms
from nextarm.bandit.curves import crowd_all
from nextarm.bandit.policies.base import Policy
from nextarm.bandit.policies.baselines import BASELINES, tally
from nextarm.bandit.policies.bts import BTS
from nextarm.bandit.policies.gittins import GITTINS
from nextarm.bandit.policies.irs_fh import IRS_FH
from nextarm.bandit.policies.irs_index import IRS_INDEX, IRS_INDEX_S
from nextarm.bandit.policies.irs_v_emax import IRS_V_EMAX
from nextarm.bandit.policies.irs_v_zero import IRS_V_ZERO, IRS_V_ZERO_S
from nextarm.bandit.policies.optimal import OPTIMAL
from nextarm.errors import NextarmError

__all__ = ["BASELINES", "KERNELS_VERSION", "POLICIES", "Policy", "find_policy", "tally", "warm_up"]

# Stored with each decision. It rises whenever the same arms and seed could give another arm.
KERNELS_VERSION = 1

POLICIES: Mapping[str, Policy] = {
    "bts": BTS,
    "irs-fh": IRS_FH,
    "irs-v-zero": IRS_V_ZERO,
    "irs-v-emax": IRS_V_EMAX,
    "irs-index": IRS_INDEX,
    "gittins": GITTINS,
    "optimal": OPTIMAL,
    "irs-v-zero-s": IRS_V_ZERO_S,
    "irs-index-s": IRS_INDEX_S,
}


def find_policy(name: str) -> Policy:
    """A served policy or a baseline."""
    known = {**POLICIES, **BASELINES}
    if name not in known:
        raise NextarmError(f"there is no policy {name!r}; choose from {', '.join(known)}")
    return known[name]


def warm_up() -> None:
    """Compile or load every served policy, so that no decision waits for the compiler."""
    crowd_all(uniform_arms(1), np.zeros(1))
    for policy in POLICIES.values():
        policy.choose(uniform_arms(1, 1), 2, math.inf, 0)
