"""`nextarm serve`, and the two steps of its start that can be done ahead: migrate and compile."""

import os
from typing import Annotated

import typer

from nextarm.cli.database import DEFAULT_DATA_DIR, DatabaseUrl, DataDir, with_database
from nextarm.cli.output import AsJson, console, print_json, stderr


def forget_service_link() -> None:
    """Kubernetes describes a Service named nextarm in NEXTARM_PORT, as tcp://ADDRESS:PORT."""
    if os.environ.get("NEXTARM_PORT", "").startswith("tcp://"):
        del os.environ["NEXTARM_PORT"]


def serve(
    host: Annotated[str, typer.Option(envvar="NEXTARM_HOST")] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(envvar="NEXTARM_PORT", min=0, max=65535, help="0 takes any free one.")
    ] = 8000,
    workers: Annotated[int, typer.Option(envvar="NEXTARM_WORKERS", min=1)] = 1,
    database_url: DatabaseUrl = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
    redis_url: Annotated[
        str | None,
        typer.Option(envvar="NEXTARM_REDIS_URL", help="Share the cache and rate limits."),
    ] = None,
    demo: Annotated[
        bool,
        typer.Option("--demo", envvar="NEXTARM_DEMO", help="Add a portfolio to try things on."),
    ] = False,
) -> None:
    """Migrate the database and serve until Ctrl-C."""
    from nextarm.api import server

    def greet(url: str, has_key: bool) -> None:
        path = "next-arm?portfolio=ipinyou" if demo else "portfolios"
        where = "your Postgres" if database_url else data_dir.expanduser().absolute()
        lines = [f"nextarm is serving at {url}, with its data in {where}"]
        lines.append(f"  Dashboard  {url}/\n  API docs   {url}/docs")
        lines.append(f"  Try        curl '{url}/{path}'")
        if not has_key:
            lines.append(
                "  No key     so any program on this machine is an admin. Before you put a"
            )
            lines.append("             proxy or a tunnel in front, run `nextarm keys create`.")
        print("\n".join(lines), flush=True)

    # Workers are processes of their own, which read their settings from the environment.
    os.environ.update(NEXTARM_DEMO=str(demo), NEXTARM_REDIS_URL=redis_url or "")
    server.serve(host, port, workers, database_url, data_dir, stderr.print, greet)


def migrate(
    database_url: DatabaseUrl = None, data_dir: DataDir = DEFAULT_DATA_DIR, as_json: AsJson = False
) -> None:
    """Bring the database's schema up to this release."""
    from nextarm.store import migrating

    before, after = with_database(database_url, data_dir, migrating.migrate, create=True)
    if as_json:
        print_json({"before": before, "after": after})
    else:
        console.print(f"The schema is {'already' if before == after else 'now'} at {after}.")


def compile_kernels() -> None:
    """Compile the policies into the cache, so that the first start is quick."""
    from nextarm.api import warming

    warming.fill_cache(stderr.print)
