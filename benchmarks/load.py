"""Ways to load a server on this machine: flat out with wrk, or at a fixed rate."""

import http.client
import json
import random
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

import yaml

_IPINYOU = yaml.safe_load((Path(__file__).parents[1] / "examples" / "ipinyou.yaml").read_text())
# Each body is sent once; a run that outlasts them gets errors, and fails.
_POST_EACH = """
local bodies = io.lines(%s)
function request() return wrk.format("POST", nil, nil, bodies() or "") end
"""
_NUMBERED = """
local number = 0
function request()
  number = number + 1
  return wrk.format(nil, wrk.path .. "&request_id=%s-" .. number)
end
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

    def create_real(self, portfolio: str) -> None:
        """100 unequal campaigns with a history: revenue, a half-life, a curve and daily caps."""
        rng, ids = random.Random(0), [f"c{number}" for number in range(100)]
        campaigns = [{"id": name, "cost": 5, "daily_budget": 10**6} for name in ids]
        settings = {"objective": "value", "half_life_days": 7, "elasticity": 0.7}
        self("/portfolios", {"id": portfolio, "budget": 10**9, "campaigns": campaigns, **settings})
        history = []
        for name in ids:
            cost = round(rng.lognormvariate(7, 1))
            clicks = round(cost * rng.lognormvariate(0, 0.5))
            orders = round(clicks * 0.03 * rng.lognormvariate(0, 0.5))
            figures = {"cost": cost, "clicks": clicks, "conversions": orders, "value": 60 * orders}
            named = {"portfolio": portfolio, "campaign": name, "event_id": name, "charge": False}
            history.append(named | figures)
        self("/observe/batch", {"outcomes": history})

    def create_fading(self, portfolio: str, count: int) -> None:
        campaigns = [{"id": f"c{number}", "cost": 5} for number in range(count)]
        settings = {"id": portfolio, "budget": 10**9, "half_life_days": 7}
        self("/portfolios", {**settings, "campaigns": campaigns})

    def settlements(self, portfolio: str, count: int) -> list[dict[str, Any]]:
        """Make this many decisions, and return an outcome for each."""
        batch = {"portfolio": portfolio, "count": 1000}
        return [
            {"portfolio": portfolio, "decision_id": each["decision_id"], "clicks": _clicks(each)}
            for _ in range(0, count, 1000)
            for each in self("/next-arm/batch", batch)["decisions"]
        ]

    def play(self, portfolio: str, eligible: Sequence[str] = ()) -> float:
        """Decide and settle. Returns the milliseconds that the decision took."""
        only = "".join(f"&campaign={name}" for name in eligible)
        path = f"/next-arm?portfolio={portfolio}&request_id={uuid4().hex}{only}"
        started = time.perf_counter()
        decision = self(path)
        taken = time.perf_counter() - started
        named = {"portfolio": portfolio, "decision_id": decision["decision_id"]}
        self("/observe", {**named, "clicks": _clicks(decision)})
        return taken * 1000


def _clicks(decision: dict[str, Any]) -> int:
    return (decision["impressions"] or 5000) // 1000


def flat_out(
    port: int, path: str, connections: int, seconds: int, bodies: Sequence[object] = ()
) -> Throughput:
    """POST each of `bodies`, or else GET. A GET that has a query is given a new request_id."""
    if shutil.which("wrk") is None:
        raise SystemExit("the benchmark needs wrk on the PATH (apt install wrk, brew install wrk)")
    with tempfile.TemporaryDirectory() as folder:
        script, lines = Path(folder) / "load.lua", Path(folder) / "bodies"
        lines.write_text("".join(f"{json.dumps(body)}\n" for body in bodies))
        numbered = _NUMBERED % uuid4().hex if "?" in path else ""
        script.write_text(_REPORT + (_POST_EACH % json.dumps(str(lines)) if bodies else numbered))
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
