"""The `nextarm` command."""

import sys

import typer

from nextarm.cli.audit import audit
from nextarm.cli.export import export
from nextarm.cli.fit import fit
from nextarm.cli.inspect import inspect
from nextarm.cli.keys import keys
from nextarm.cli.lists import ListCommand
from nextarm.cli.load import load
from nextarm.cli.plan import plan
from nextarm.cli.prune import prune
from nextarm.cli.replay import replay
from nextarm.cli.serve import compile_kernels, forget_service_link, migrate, serve
from nextarm.cli.simulate import simulate
from nextarm.errors import NextarmError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


@app.callback()
def _nextarm() -> None:
    """Split a live ad budget between campaigns, and learn which of them earn it."""


app.command()(serve)
app.command(cls=ListCommand)(simulate)
app.command()(inspect)
app.command(cls=ListCommand)(replay)
app.command()(plan)
app.command()(fit)
app.command()(load)
app.command()(export)
app.command()(audit)
app.command()(prune)
app.command()(migrate)
app.command("compile")(compile_kernels)
app.add_typer(keys, name="keys")


def main() -> None:
    forget_service_link()
    try:
        app()
    except NextarmError as error:
        sys.exit(f"error: {error}")
