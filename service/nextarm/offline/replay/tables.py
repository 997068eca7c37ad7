"""A replay's figures as rows of text, the same for the terminal and the page."""

from typing import NamedTuple

from nextarm.beliefs.priors import Objective
from nextarm.offline.fit.objectives import NOUNS
from nextarm.offline.replay.result import Bought, Replay, WholeBudget

_ESTIMATORS = ("ips", "snips", "dr", "rejection")
_WEIGHTS = {
    "effective_sample_size": ("effective sample size", ",.0f"),
    "mean_weight": ("mean weight", ".2f"),
    "max_weight": ("largest weight", ",.1f"),
    "clipped": ("rows clipped", ",.0f"),
    "rejection_plays": ("kept by rejection", ",.0f"),
}


class TextTable(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]


def text_tables(replay: Replay) -> list[TextTable]:
    """The tables that have any rows."""
    everything = replay.policies | replay.references
    spend = f"spend ({replay.unit})" if replay.unit else "spend"
    bought = [_bought_row(name, each) for name, each in everything.items() if each.lift]
    estimates = [
        [name, estimator, f"{found.value:.6f}", f"{found.low:.6f} to {found.high:.6f}"]
        for name, each in replay.policies.items()
        for estimator in _ESTIMATORS
        if (found := each.estimates.get(estimator))
    ]
    weighted = {name: each.weights for name, each in replay.policies.items() if each.weights}
    keys = [key for key in _WEIGHTS if any(key in weights for weights in weighted.values())]
    health = [
        [name, *(format(weights[key], _WEIGHTS[key][1]) for key in keys)]
        for name, weights in weighted.items()
    ]
    title = "What each would have bought"
    if replay.whole:
        title += f" with {replay.settings['budget_share']:.0%} of the spend, and no curve"
    lift = "lift" if replay.objective == "clicks" else f"lift in {NOUNS[replay.objective]}"
    tables = [
        *([_whole_budget_table(replay.whole)] if replay.whole else []),
        TextTable(title, ["", "clicks", spend, lift, "95% interval"], bought),
        TextTable("Clicks a play", ["", "estimator", "estimate", "95% interval"], estimates),
        TextTable("The weights", ["", *(_WEIGHTS[key][0] for key in keys)], health),
    ]
    return [table for table in tables if table.rows]


def refusals(replay: Replay) -> list[str]:
    """A sentence for each policy that has no lift, unless the first sentence has said it."""
    first, *_ = replay.policies.values()
    whole = replay.whole.unsupported if replay.whole else {}
    return [
        f"No lift with the whole budget is given for {name}: {reason}."
        for name, reason in whole.items()
    ] + [
        f"No lift is given for {name}: {each.unsupported}."
        for name, each in replay.policies.items()
        if each.unsupported not in (None, first.unsupported)
    ]


def _whole_budget_table(whole: WholeBudget) -> TextTable:
    rows, figures = [], list[Objective]()
    for name, markets in whole.lifts.items():
        for elasticity, lifts in markets.items():
            if lifts:
                figures = list(lifts)
                cells = ["{:.2f} ({:.2f}-{:.2f})".format(*each) for each in lifts.values()]
                rows.append([name, str(elasticity), *cells])
    title = f"Lift with the whole budget, buying {NOUNS[whole.objective]} (95% interval)"
    return TextTable(title, ["", "elasticity", *(NOUNS[each] for each in figures)], rows)


def _bought_row(name: str, bought: Bought) -> list[str]:
    facts = bought.describe()
    interval = "" if name == "logged" else f"{facts['low']:.2f} to {facts['high']:.2f}"
    return [
        name,
        f"{facts['clicks']:,.0f}",
        f"{facts['cost']:,.2f}",
        f"{facts['lift']:.2f}",
        interval,
    ]
