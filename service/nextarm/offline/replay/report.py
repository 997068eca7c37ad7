"""A replay as one page that can be sent to someone who will not run it."""

from pathlib import Path

import numpy as np
from plotly.graph_objects import Figure

from nextarm.bandit.arms import Floats
from nextarm.offline.page import COLOURS, as_label, new_figure, write_page
from nextarm.offline.replay.result import Replay
from nextarm.offline.replay.tables import refusals, text_tables

_REFERENCE_LINES = {
    "logged": {"color": "#1c2430", "dash": "solid"},
    "even": {"color": "#8a94a3", "dash": "dash"},
    "hindsight": {"color": "#8a94a3", "dash": "dot"},
}
_OTHERS_COLOUR = "#d5dae1"
_MOST_BARS = 60
_LONGEST_LABEL = 40


def write_report(path: Path, replay: Replay) -> None:
    name, first = next(iter(replay.policies.items()))
    splits = {}
    if first.spend is not None and (logged := replay.references["logged"].spend) is not None:
        named = np.argsort(-(first.spend + logged).sum(axis=0), kind="stable")[: len(COLOURS) - 1]
        money = "that part of the money" if replay.whole else "the money"
        splits[f"How {name} would have split {money}"] = _split(replay, first.spend, named.tolist())
        splits["How the log split it"] = _split(replay, logged, named.tolist())
    write_page(
        path,
        "replay.html",
        replay=replay,
        facts=replay.log.describe(),
        tables=text_tables(replay),
        refusals=refusals(replay),
        growth=_growth(replay) if any(each.lift for each in replay.policies.values()) else None,
        splits=splits,
    )


def _growth(replay: Replay) -> Figure:
    unit = f" ({replay.unit})" if replay.unit else ""
    figure = new_figure(f"Spend so far{unit}", "Clicks so far")
    for name, bought in (replay.policies | replay.references).items():
        if bought.clicks is not None and bought.spend is not None:
            figure.add_scatter(
                x=[0, *bought.spend.sum(axis=1).cumsum().tolist()],
                y=[0, *bought.clicks.cumsum().tolist()],
                name=name,
                mode="lines",
                line=_REFERENCE_LINES.get(name),
                hovertemplate="%{y:,.0f} clicks for %{x:,.0f}",
            )
    return figure


def _split(replay: Replay, spend: Floats, named: list[int]) -> Figure:
    """The named campaigns' shares of the spend. Long logs are shown several periods to a bar."""
    starts = np.arange(0, len(spend), -(-len(spend) // _MOST_BARS))
    bars = np.add.reduceat(spend, starts)
    shares = bars / np.maximum(bars.sum(axis=1, keepdims=True), 1e-12)
    # A step is drawn up to the next point, so the last one needs an end.
    periods = [replay.periods[start] for start in (*starts.tolist(), -1)]
    shares = np.vstack([shares, shares[-1]])
    counted = "Invented day" if replay.method == "resampled" else "Row of the log"
    figure = new_figure("" if isinstance(periods[0], str) else counted, "Share of spend")
    campaigns = replay.log.campaigns
    layers = [(_shorten(campaigns[a]), shares[:, a], COLOURS[n]) for n, a in enumerate(named)]
    if len(campaigns) > len(named):
        others = np.delete(shares, named, axis=1).sum(axis=1)
        layers.append((f"{len(campaigns) - len(named):,} others", others, _OTHERS_COLOUR))
    for label, share, colour in layers:
        figure.add_scatter(
            x=periods,
            y=share.tolist(),
            name=as_label(label),
            stackgroup="spend",
            fillcolor=colour,
            line={"width": 0, "shape": "hv", "color": colour},
            mode="lines",
        )
    figure.update_yaxes(tickformat=".0%", range=[0, 1])
    return figure


def _shorten(name: str) -> str:
    """Without its middle, since campaigns' names tend to share their start."""
    half = _LONGEST_LABEL // 2
    return name if len(name) <= _LONGEST_LABEL else f"{name[: half - 1]}…{name[-half:]}"
