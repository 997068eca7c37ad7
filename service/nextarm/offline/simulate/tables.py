"""One budget's results as rows of text, which the terminal and the report both show."""

import math
from typing import NamedTuple

from nextarm.offline.simulate.results import Point


class TextTable(NamedTuple):
    """The first and last columns are words, and those between are figures."""

    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


def figure(value: float, stderr: float = 0.0) -> str:
    """A figure to the precision that its error allows."""
    if stderr <= 1e-7 * max(abs(value), 1e-3):
        return f"{value:,.{_places(value, 6)}f}" if value else "0"
    places = _places(stderr, 2)
    return f"{value:,.{places}f} ± {stderr:,.{places}f}"


def _places(value: float, digits: int) -> int:
    return min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 9)


def policy_table(point: Point, unit: str) -> TextTable:
    rows: list[tuple[str, ...]] = []
    ceiling_stderr = point.bounds.values["bts"].stderr
    for name, score in sorted(point.scores.items(), key=lambda item: item[1].regret):
        clicks = figure(score.value, math.hypot(score.stderr, ceiling_stderr))
        cut = point.cut(name)
        against = "" if cut is None else f"{abs(cut):.0%} {'less' if cut >= 0 else 'more'} regret"
        rows.append((name, clicks, figure(score.regret, score.stderr), against))
    return TextTable(("policy", unit, "regret", "against bts"), rows)


def bound_table(point: Point, unit: str) -> TextTable:
    rows: list[tuple[str, ...]] = []
    for name, bound in point.bounds.values.items():
        least = "" if name == "bts" else figure(point.least_regret(name), bound.stderr)
        note = "" if bound.certified else "an estimate, as costs are random"
        if name.startswith("lagrangian") and point.least_regret(name) < 0:
            least, note = "", "above bts, so it says nothing here"
        if whole := point.bounds.integer_forms.get(name):
            note = f"{figure(whole.value, whole.stderr)} in whole plays"
        rows.append((name, figure(bound.value, bound.stderr), least, note))
    rows += [(name, "", "", f"skipped: {reason}") for name, reason in point.bounds.skipped.items()]
    return TextTable(("bound", f"most {unit}", "least regret", "note"), rows)
