"""What every command prints: results on stdout, progress and warnings on stderr."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

import typer
from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table

# Users' text must never be read as markup.
console = Console(markup=False, highlight=False, emoji=False)
stderr = Console(markup=False, highlight=False, emoji=False, stderr=True)

AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


def print_json(result: object) -> None:
    print(json.dumps(result, indent=2, allow_nan=False, default=str))


def slim_table(*, show_footer: bool = False) -> Table:
    """Without upright rules, whose room the campaigns' names need at 80 columns."""
    return Table(
        box=box.HORIZONTALS,
        show_edge=False,
        padding=(0, 0, 0, 1),
        pad_edge=False,
        show_footer=show_footer,
    )


@contextmanager
def progress(label: str) -> Iterator[Callable[[float, float], None]]:
    """Show a bar, and yield the function that moves it: `advance(done, total)`."""
    with Progress(console=stderr, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
