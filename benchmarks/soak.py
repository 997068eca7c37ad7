"""A worker's memory and the tables' size under a long, mixed load: `python -m benchmarks.soak`.

The portfolio is the real one of the table, with a holdout, and its log is pruned as it goes.
"""

import argparse
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.load import Caller, flat_out
from nextarm import Client
from nextarm.store.embedded import embedded_postgres
from tests.support.servers import Service, new_database, psql

RETENTION_SECONDS = 15
SIZES = """
SELECT (SELECT count(*) FROM events),
    pg_total_relation_size('decisions') + pg_total_relation_size('events')
"""


def work(port: int) -> None:
    call = Caller(port)
    flat_out(port, "/next-arm?portfolio=p", 64, 1)
    outcomes = [each | {"conversions": 1, "value": 60} for each in call.settlements("p", 1000)]
    call("/observe/batch", {"outcomes": outcomes})
    for _ in range(50):
        call.play("p")
    for page in ("", "/bounds", "/history", "/lift", "/decisions?limit=1000"):
        call(f"/portfolios/p{page}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=10)
    minutes = parser.parse_args().minutes
    with (
        tempfile.TemporaryDirectory() as folder,
        embedded_postgres(Path(folder) / "data") as server_url,
        Service(folder, database_url=(url := new_database(server_url))) as service,
        Client(service.url) as client,
    ):
        Caller(service.port).create_real("p")
        ends = {"reservation_ttl_seconds": 10, "retention_days": RETENTION_SECONDS / 86_400}
        client.change_portfolio("p", {"holdout": 0.1, **ends})
        worker, start = psutil.Process(service.process.pid), time.time()
        for minute in range(1, minutes + 1):
            while time.time() < start + 60 * minute:
                work(service.port)
                # Pruning gives way to requests, so it needs some slack to keep up.
                time.sleep(2)
            analyst = max(child.memory_info().rss for child in worker.children())
            kept, size = map(int, psql(url, SIZES).split("|"))
            print(
                f"minute {minute:2}: worker {worker.memory_info().rss / 1e6:.0f} MB, "
                f"its analyst {analyst / 1e6:.0f} MB, tables {size / 1e6:.0f} MB, "
                f"{kept:,} events kept of {client.get_portfolio('p').version:,}",
                flush=True,
            )


if __name__ == "__main__":
    main()
