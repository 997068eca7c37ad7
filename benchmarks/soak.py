"""A worker's memory under a long, mixed load: `python -m benchmarks.soak`."""

import argparse
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.load import Caller, flat_out
from nextarm.store.embedded import embedded_postgres
from tests.support.servers import Service


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=10)
    minutes = parser.parse_args().minutes
    with (
        tempfile.TemporaryDirectory() as folder,
        embedded_postgres(Path(folder) / "data") as url,
        Service(folder, database_url=url) as service,
    ):
        call, worker, start = Caller(service.port), psutil.Process(service.process.pid), time.time()
        call.create("p")
        for minute in range(1, minutes + 1):
            while time.time() < start + 60 * minute:
                flat_out(service.port, "/next-arm?portfolio=p", 64, 4)
                flat_out(service.port, "/observe", 64, 1, call.settlements("p", 20_000))
                for page in ("", "/bounds", "/history", "/decisions?limit=1000"):
                    call(f"/portfolios/p{page}")
            analyst = max(child.memory_info().rss for child in worker.children())
            print(
                f"minute {minute:2}: worker {worker.memory_info().rss / 1e6:.0f} MB, "
                f"its analyst {analyst / 1e6:.0f} MB, {call('/portfolios/p')['version']:,} events",
                flush=True,
            )


if __name__ == "__main__":
    main()
