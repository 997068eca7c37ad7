"""The page of a simulation, with the paper's figure of regret against budget."""

from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

from plotly import graph_objects

from nextarm.ledger.money import MICROS
from nextarm.offline.page import COLOURS, new_figure, write_page
from nextarm.offline.simulate.results import Point, Simulation
from nextarm.offline.simulate.tables import bound_table, figure, policy_table

# A budget, a regret and its standard error.
_Mark = tuple[int, float, float]


def write_report(path: Path, simulation: Simulation) -> None:
    last = simulation.points[-1]
    best = min(last.scores, key=lambda name: last.scores[name].regret)
    tightest = min(bound.value for bound in last.bounds.values.values() if bound.certified)
    write_page(
        path,
        "simulation.html",
        simulation=simulation,
        budget=f"{last.budget_micros / MICROS:,.6f}".rstrip("0").rstrip("."),
        days=last.days,
        best=best,
        best_value=figure(last.scores[best].value, last.scores[best].stderr),
        cut=last.cut(best),
        headroom=max(tightest - last.scores[best].value, 0.0),
        is_certified=all(bound.certified for bound in last.bounds.values.values()),
        regrets=regret_figure(simulation),
        policies=policy_table(last, simulation.unit),
        bounds=bound_table(last, simulation.unit),
    )


def regret_figure(simulation: Simulation) -> graph_objects.Figure:
    """Policies are solid, and each bound is dashed in the colour of its policy."""
    policies, bounds = regret_curves(simulation.points)
    colours = dict(zip({**policies, **bounds}, cycle(COLOURS)))
    chart = new_figure(f"Budget ({simulation.portfolio.currency})", f"Regret ({simulation.unit})")
    for name, marks in policies.items():
        _draw(chart, name, marks, colours[name], "solid")
    for name, marks in bounds.items():
        _draw(chart, f"{name} bound", marks, colours[name], "dash")
    chart.update_xaxes(rangemode="tozero")
    chart.update_yaxes(rangemode="tozero")
    return chart


def regret_curves(points: Sequence[Point]) -> tuple[dict[str, list[_Mark]], dict[str, list[_Mark]]]:
    """Each policy's regret, and each bound's least regret wherever it was computed."""
    policies: dict[str, list[_Mark]] = {}
    bounds: dict[str, list[_Mark]] = {}
    for point in points:
        for name, score in point.scores.items():
            policies.setdefault(name, []).append((point.budget_micros, score.regret, score.stderr))
        for name, bound in point.bounds.values.items():
            # Regret is measured from `bts`, and `optimal` would lie on its own policy's line.
            is_new = name != "bts" and not (name == "optimal" and name in point.scores)
            if is_new and point.least_regret(name) >= 0:
                mark = (point.budget_micros, point.least_regret(name), bound.stderr)
                bounds.setdefault(name, []).append(mark)
    return policies, bounds


def _draw(
    chart: graph_objects.Figure, name: str, marks: Sequence[_Mark], colour: str, dash: str
) -> None:
    budgets = [budget / MICROS for budget, _, _ in marks]
    highs = [regret + 2 * stderr for _, regret, stderr in marks]
    lows = [regret - 2 * stderr for _, regret, stderr in marks]
    chart.add_scatter(
        x=budgets + budgets[::-1],
        y=highs + lows[::-1],
        mode="lines",
        fill="toself",
        fillcolor=colour,
        opacity=0.18,
        line={"width": 0},
        legendgroup=name,
        showlegend=False,
        hoverinfo="skip",
    )
    chart.add_scatter(
        x=budgets,
        y=[regret for _, regret, _ in marks],
        name=name,
        legendgroup=name,
        mode="lines+markers",
        line={"color": colour, "dash": dash},
        marker={"size": 6, "symbol": "circle" if dash == "solid" else "circle-open"},
        hovertemplate="%{y:,.4~g} at %{x:,}",
    )
