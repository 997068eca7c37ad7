"""A measured ratio beside its target, and how such rows are printed."""

from collections.abc import Iterable
from typing import NamedTuple


class Row(NamedTuple):
    label: str
    ratio: float
    target: str
    met: bool
    detail: str


def at_least(label: str, ratio: float, target: float, detail: str) -> Row:
    return Row(label, ratio, f"{target:g} or more", ratio >= target, detail)


def at_most(label: str, ratio: float, target: float, detail: str) -> Row:
    return Row(label, ratio, f"{target:g} or less", ratio <= target, detail)


def print_rows(rows: Iterable[Row]) -> None:
    """As Markdown, each row as soon as it is measured."""
    print("| Ratio | Measured | Target | From |\n| --- | --- | --- | --- |")
    for row in rows:
        target = row.target if row.met else f"{row.target}: **missed**"
        print(f"| {row.label} | {row.ratio:.2f} | {target} | {row.detail} |", flush=True)
