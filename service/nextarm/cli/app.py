"""The `nextarm` command."""

import sys

import typer

from nextarm.cli.inspect import inspect
from nextarm.errors import NextarmError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


@app.callback()
def _nextarm() -> None:
    """Split a live ad budget between campaigns, and learn which of them earn it."""


app.command()(inspect)


def main() -> None:
    try:
        app()
    except NextarmError as error:
        sys.exit(f"error: {error}")
