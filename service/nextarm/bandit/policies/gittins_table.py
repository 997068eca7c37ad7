"""The finite-horizon Gittins index of a Gaussian arm, which `gittins` looks up.

The index is mean + z·sd, where z depends only on the belief's weight in plays and on the plays
left. Rebuild the table with `python -m nextarm.bandit.policies.gittins_table`.
"""

import math
from pathlib import Path

import numpy as np

PATH = Path(__file__).with_suffix(".csv")

# Rows are weights and columns are plays left, both in powers of two.
LEAST_WEIGHT_POWER, MOST_POWER = -7, 24


def solve_bonus(weight: float, plays: int) -> float:
    """z, by backward induction on the posterior mean against a sure reward of zero."""
    from scipy.ndimage import gaussian_filter1d

    if plays == 1:
        return 0.0
    # Plays are committed in blocks that are too short to change the belief much.
    shortest = max(1, int(min(weight, plays) / 5_000))
    made = [0]
    while made[-1] < plays:
        made.append(min(made[-1] + max(shortest, made[-1] // 16), plays))
    variances = 1 / (weight + np.array(made))

    means, spacing = np.linspace(-7, 7, 3_501, retstep=True)
    reach = math.sqrt(variances[0] - variances[-1])
    # What it is worth to play the next block, and to carry on from there for as long as it pays.
    worth = np.zeros_like(means)
    for j in reversed(range(len(made) - 1)):
        sd = math.sqrt(variances[j] - variances[j + 1]) / reach
        later = gaussian_filter1d(np.maximum(worth, 0), sd / spacing, mode="nearest", truncate=8)
        worth = (made[j + 1] - made[j]) * means + later
    crossing = int(np.argmax(worth > 0))
    around = slice(crossing - 1, crossing + 1)
    return -float(np.interp(0, worth[around], means[around])) * reach * math.sqrt(weight)


def write_table() -> None:
    table = [
        [solve_bonus(2.0**weight_power, 2**plays_power) for plays_power in range(MOST_POWER + 1)]
        for weight_power in range(LEAST_WEIGHT_POWER, MOST_POWER + 1)
    ]
    np.savetxt(PATH, table, fmt="%.4g", delimiter=",", header=f"Written by {PATH.stem}.py")


if __name__ == "__main__":
    write_table()
