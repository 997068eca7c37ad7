"""Ways to load a server on this machine: flat out with wrk, or at a fixed rate."""

import http.client
import json
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import yaml

_IPINYOU = yaml.safe_load((Path(__file__).parents[1] / "examples" / "ipinyou.yaml").read_text())
# Each body is sent once; a run that outlasts them gets errors, and fails.
_POST_EACH = """
local bodies = io.lines(%s)
function request() return wrk.format("POST", nil, nil, bodies() or "") end
"""
_REPORT = """
function done(summary, latency)
  local errors = summary.errors
  print("RESULT", summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3,
        errors.status + errors.read + errors.write + errors.connect)
end
"""


class Throughput(NamedTuple):
    per_second: float
    p50_ms: float


class Caller:
    """One connection, with as little work of its own as Python allows."""

    def __init__(self, port: int) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=90)

    def __call__(self, path: str, body: object = None) -> Any:
        content = None if body is None else json.dumps(body).encode()
        self._connection.request("POST" if content else "GET", path, content)
        response = self._connection.getresponse()
        answer = json.loads(response.read())
        if response.status >= 300:
            raise RuntimeError(f"{path}: {answer}")
        return answer

    def create(self, portfolio: str, policy: str = "irs-index") -> None:
        """The six iPinYou campaigns, with a budget of about 3·10^8 plays."""
        self("/portfolios", {**_IPINYOU, "id": portfolio, "policy": policy, "budget": 10**12})

    def settlements(self, portfolio: str, count: int) -> list[dict[str, Any]]:
        """Make this many decisions, and return an outcome for each."""
        batch = {"portfolio": portfolio, "count": 1000}
        return [
            {"portfolio": portfolio, "decision_id": each["decision_id"], "clicks": _clicks(each)}
            for _ in range(0, count, 1000)
            for each in self("/next-arm/batch", batch)["decisions"]
        ]

    def play(self, portfolio: str) -> float:
        """Decide and settle. Returns the milliseconds that the decision took."""
        started = time.perf_counter()
        decision = self(f"/next-arm?portfolio={portfolio}")
        taken = time.perf_counter() - started
        named = {"portfolio": portfolio, "decision_id": decision["decision_id"]}
        self("/observe", {**named, "clicks": _clicks(decision)})
        return taken * 1000


def _clicks(decision: dict[str, Any]) -> int:
    return decision["impressions"] // 1000


def flat_out(
    port: int, path: str, connections: int, seconds: int, bodies: Sequence[object] = ()
) -> Throughput:
    if shutil.which("wrk") is None:
        raise SystemExit("the benchmark needs wrk on the PATH (apt install wrk, brew install wrk)")
    with tempfile.TemporaryDirectory() as folder:
        script, lines = Path(folder) / "load.lua", Path(folder) / "bodies"
        lines.write_text("".join(f"{json.dumps(body)}\n" for body in bodies))
        script.write_text(_REPORT + (_POST_EACH % json.dumps(str(lines)) if bodies else ""))
        options = ["-t1", f"-c{connections}", f"-d{seconds}", "--timeout", "20", "-s", script]
        said = subprocess.check_output(
            ["wrk", *options, f"http://127.0.0.1:{port}{path}"], text=True
        )
    per_second, p50, errors = map(float, re.findall(r"RESULT(.*)", said)[0].split())
    if errors:
        raise RuntimeError(f"{errors:.0f} requests to {path} failed")
    return Throughput(per_second, p50)


def at_fixed_rate(play: Callable[[], float], per_second: int, seconds: float) -> list[float]:
    """The latencies that `play` returns. A late start counts as part of the next one's latency."""
    latencies, start = [], time.perf_counter()
    for number in range(round(per_second * seconds)):
        early = start + number / per_second - time.perf_counter()
        time.sleep(max(early, 0))
        latencies.append(play() - min(early, 0) * 1000)
    return latencies


def in_turns(rounds: int, *measures: Callable[[], float]) -> list[float]:
    """Each measure's median. They take turns, so that they share the machine's moods."""
    results = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*results, strict=True)]
