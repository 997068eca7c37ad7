"""What the reader tells its user: the choices it made, the rows it left out, and its doubts."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

_LINES_KEPT = 5
_LONGEST_QUOTE = 60


@dataclass
class Skipped:
    rows: int = 0
    first_lines: list[int] = field(default_factory=list)


@dataclass
class Notes:
    choices: dict[str, str | int | float] = field(default_factory=dict)
    skipped: dict[str, Skipped] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def skip(self, reason: str, lines: pl.Series) -> None:
        if len(lines):
            entry = self.skipped.setdefault(reason, Skipped())
            entry.rows += len(lines)
            entry.first_lines += lines.head(_LINES_KEPT - len(entry.first_lines)).to_list()

    def warn(self, doubt: str, lines: pl.Series | None = None) -> None:
        """With `lines`, the doubt is about those rows, and there is none if there are none."""
        if lines is None:
            self.warnings.append(doubt)
        elif len(lines) == 1:
            self.warnings.append(f"line {lines[0]}: {doubt}")
        elif len(lines):
            self.warnings.append(f"{len(lines):,} rows, from line {lines[0]}: {doubt}")


def flag(role: str) -> str:
    """The flag that names a role's column. `--budget` is the money that a command may spend."""
    return "--budget-column" if role == "budget" else f"--{role}"


def quote(cell: object) -> str:
    """A user's text, short and with control characters spelled out, for a message."""
    text = str(cell)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def quote_some(names: Sequence[str], shown: int) -> str:
    """The first few, and how many more there are."""
    more = f" and {len(names) - shown:,} more" if len(names) > shown else ""
    return ", ".join(map(quote, names[:shown])) + more
