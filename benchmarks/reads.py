"""What work on 10,000 campaigns costs another portfolio: `python -m benchmarks.reads`.

One caller asks a small portfolio for decisions without pause while another makes the large request.
A request that held the worker throughout would give a ratio of 1.
"""

import http.client
import itertools
import json
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from benchmarks.load import Caller
from benchmarks.table import Row, at_most, print_rows
from nextarm.store.embedded import embedded_postgres
from tests.support.servers import Service, new_database

ROUNDS, CAMPAIGNS, DAYS, TARGET = 5, 10_000, 400, 0.2

_SETTINGS = {"budget": 10**9, "policy": "gittins", "half_life_days": 14, "holdout": 0.1}
_CAMPAIGNS = json.dumps(
    [
        {"id": f"c{n}", "name": f"Campaign {n}", "cost": 1 + n % 9, "daily_budget": 1000}
        for n in range(CAMPAIGNS)
    ]
)


def _send(port: int, method: str, path: str, body: str | None = None) -> None:
    """The answer is not parsed, which would hold up this process's other caller."""
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        connection.request(method, path, body and body.encode())
        response = connection.getresponse()
        answer = response.read()
    if response.status >= 300:
        raise RuntimeError(f"{path}: {answer!r}")


def _create(port: int, portfolio: str) -> None:
    settings = json.dumps({"id": portfolio, **_SETTINGS}).removesuffix("}")
    _send(port, "POST", "/portfolios", f'{settings}, "campaigns": {_CAMPAIGNS}}}')


def _fill(call: Caller) -> None:
    """Every campaign gets an outcome, and 50 of them one for each day that `/history` shows."""
    now = datetime.now(UTC)
    spends = [*itertools.product(range(CAMPAIGNS), [0]), *itertools.product(range(50), range(DAYS))]
    outcomes = [
        {"portfolio": "wide", "event_id": f"e{number}", "campaign": f"c{campaign}"}
        | {"cost": 5, "clicks": number % 7, "occurred_at": (now - timedelta(days)).isoformat()}
        for number, (campaign, days) in enumerate(spends)
    ]
    for start in range(0, len(outcomes), 1000):
        call("/observe/batch", {"outcomes": outcomes[start : start + 1000]})


def _beside(call: Caller, request: Callable[[], None]) -> tuple[float, float]:
    """The longest that a decision took during the request, and the request's own milliseconds."""
    with ThreadPoolExecutor(1) as pool:
        moments = [time.perf_counter()]
        running = pool.submit(request)
        while not running.done():
            call("/next-arm?portfolio=beside")
            moments.append(time.perf_counter())
        running.result()
    longest = max(later - earlier for earlier, later in itertools.pairwise(moments))
    return 1000 * longest, 1000 * (moments[-1] - moments[0])


def rows(port: int) -> Iterator[Row]:
    call, send, numbers = Caller(port), partial(_send, port), itertools.count()
    call.create("beside", "gittins")
    _create(port, "wide")
    _fill(call)

    wide = "/portfolios/wide"
    requests = {
        "reading 10,000 campaigns": partial(send, "GET", wide),
        "listing their portfolio": partial(send, "GET", "/portfolios?cursor=wid&limit=1"),
        "changing its settings": lambda: send("PATCH", wide, f'{{"name": "{next(numbers)}"}}'),
        "its history": partial(send, "GET", f"{wide}/history"),
        "its plan": partial(send, "GET", f"{wide}/plan?amount=100"),
        "creating such a portfolio": lambda: _create(port, f"created-{next(numbers)}"),
    }
    for label, request in requests.items():
        turns = [_beside(call, request) for _ in range(ROUNDS)]
        longest, whole = map(statistics.median, zip(*turns, strict=True))
        label = f"another portfolio's longest wait, over the time of {label}"
        yield at_most(label, longest / whole, TARGET, f"{longest:.0f} and {whole:,.0f} ms")


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        embedded_postgres(Path(folder) / "data") as server_url,
        Service(folder, database_url=new_database(server_url)) as service,
    ):
        print_rows(rows(service.port))
