"""Ad servers that retry, a record of all that they sent and were told, and the check of it."""

import http.client
import json
import random
import time
from collections import Counter, defaultdict

from tests.support.servers import psql

BLOCKS = {"model": "binomial", "impressions": 50}
PORTFOLIOS = [
    {
        "id": "roomy",
        "budget": 10**9,
        "half_life_days": 0.01,
        "campaigns": [
            {"id": "a", "cost": 7, "reward": BLOCKS},
            {"id": "b", "cost": 5, "budget": 2003},
            {"id": "c", "reward": BLOCKS, "cost": {"model": "two-point", "low": 1, "high": 9}},
        ],
    },
    # Always at its limit, with top-ups, cheap settlements and expiries racing the grants.
    {
        "id": "tight",
        "budget": 100,
        "policy": "bts",
        "reservation_ttl_seconds": 2,
        "campaigns": [{"id": "a", "cost": 7, "reward": BLOCKS}, {"id": "b", "cost": 5}],
    },
]


class Record:
    """By portfolio and the key that the log gives it: what was attempted, and what acknowledged."""

    def __init__(self):
        self.attempted, self.acknowledged = {}, {}
        self.answered, self.unanswered, self.faults = [], [], []

    def acknowledge(self, key, answer):
        if self.acknowledged.setdefault(key, answer) != answer:
            self.faults.append(f"{key} was answered in two ways")


class AdServer:
    """No cost that it reports is over its grant, so no total may ever pass its budget."""

    def __init__(self, number, ports, key, record):
        self._number, self._rng, self._record = number, random.Random(number), record
        self._connections = [http.client.HTTPConnection("127.0.0.1", port, 20) for port in ports]
        self._headers = {"Authorization": f"Bearer {key}"}
        self._pending, self._sent, self._count = [], [], 0

    def run(self, stopped):
        while not stopped.is_set():
            roll = self._rng.random()
            if roll < 0.08 and self._sent:
                self._send(*self._rng.choice(self._sent), stopped)
                continue
            if roll < 0.12:
                request = self._top_up()
            elif roll < 0.6 and self._pending:
                request = self._report()
            else:
                request = self._decide()
            self._sent = [*self._sent[-50:], request]
            self._send(*request, stopped)
        for connection in self._connections:
            connection.close()

    def _new_id(self):
        self._count += 1
        return f"{self._number}-{self._count}"

    def _decide(self):
        portfolio, request_id = self._rng.choice(PORTFOLIOS)["id"], self._new_id()
        body = {"portfolio": portfolio, "request_id": request_id}
        if self._rng.random() < 0.1:
            return "/next-arm/batch", {**body, "count": 3}, (portfolio, f"request:{request_id}")
        return "/next-arm", body, (portfolio, f"request:{request_id}")

    def _top_up(self):
        body = {"amount": self._rng.randint(1, 30), "event_id": self._new_id()}
        return "/portfolios/tight/top-ups", body, ("tight", f"event:{body['event_id']}")

    def _report(self):
        decision = self._pending.pop(self._rng.randrange(len(self._pending)))
        portfolio, decision_id = decision["portfolio"], decision["decision_id"]
        body = {
            "portfolio": portfolio,
            "decision_id": decision_id,
            "clicks": self._rng.randint(1, 3),
        }
        if self._rng.random() < 0.15:
            self._pending.append(decision)
            body["event_id"] = self._new_id()
            return "/observe", body, (portfolio, f"event:{body['event_id']}")
        body["cost"] = self._rng.randint(1, int(decision["max_spend"]))
        return "/observe", body, (portfolio, f"settlement:{int(decision_id[:12], 16)}")

    def _send(self, path, body, key, stopped):
        record = self._record
        record.attempted[key] = body
        while (answer := self._post(path, body)) is None:
            record.unanswered.append(key)
            # Some give up, which leaves it open whether the request was committed.
            if stopped.is_set() or self._rng.random() < 0.02:
                return
            time.sleep(self._rng.uniform(0.02, 0.2))
        record.answered.append(key)
        if "status" in answer:
            if answer["status"] == "recorded" and key in record.acknowledged:
                record.faults.append(f"{key} was recorded twice")
            record.acknowledge(key, True)
        elif granted := [each for each in answer.get("decisions", [answer]) if each["campaign"]]:
            if key not in record.acknowledged:
                self._pending += [each for each in granted if self._rng.random() < 0.95]
            record.acknowledge(key, [each["decision_id"] for each in granted])
        if answer.get("remaining", "").startswith("-"):
            record.faults.append(f"{key} left {answer['remaining']}")

    def _post(self, path, body):
        connection = self._rng.choice(self._connections)
        try:
            connection.request("POST", path, json.dumps(body).encode(), self._headers)
            response = connection.getresponse()
            answer = json.loads(response.read())
        except (OSError, http.client.HTTPException):
            connection.close()
            return None
        if response.status not in (200, 503):
            self._record.faults.append(f"{path} answered {response.status}: {answer['detail']}")
            return {"decisions": []}
        return answer if response.status == 200 else None


def check(record, database_url):
    """Every way in which the database differs from what the ad servers know."""

    def rows(query):
        return [line.split("|") for line in psql(database_url, query).splitlines()]

    stored = Counter(map(tuple, rows("SELECT portfolio, key FROM events WHERE key IS NOT NULL")))
    faults = [*record.faults]
    faults += [
        f"{key} was acknowledged and lost" for key in record.acknowledged if key not in stored
    ]
    faults += [
        f"{key} is stored and was never sent" for key in stored if key not in record.attempted
    ]
    faults += [f"{key} is stored {times} times" for key, times in stored.items() if times > 1]

    granted, decisions = defaultdict(list), {}
    query = "SELECT portfolio, request_id, number, seed, campaign, state, grant_micros / 1000000"
    for portfolio, request, number, seed, *rest in rows(f"{query} FROM decisions ORDER BY number"):
        decision_id = f"{int(number):012x}{int(seed):016x}"
        granted[portfolio, f"request:{request}"].append(decision_id)
        decisions[portfolio, decision_id] = rest
    for key, ids in granted.items():
        asked = record.attempted.get(key, {}).get("count", 1)
        if len(ids) > asked or record.acknowledged.get(key, ids) != ids:
            faults.append(f"{key} holds other decisions than it was told of")

    sent = [(key, record.attempted[key]) for key in stored if key in record.attempted]
    expected = _add_up(sent, decisions)
    money = "(spent_micros + reserved_micros) / 1000000"
    for name, clicks, committed, budget in rows(
        f"SELECT id, clicks, {money}, budget_micros / 1000000 FROM portfolios"
    ):
        found = {"clicks": int(clicks), "committed": int(committed), "budget": int(budget)}
        if found != dict(expected[name]) or found["committed"] > found["budget"]:
            faults.append(f"{name} has {found}; what was sent adds up to {dict(expected[name])}")
    capped = f"SELECT id FROM campaigns WHERE {money} > (settings ->> 'budget')::numeric"
    return faults + [f"campaign {name} is over its budget" for [name] in rows(capped)]


def _add_up(sent, decisions):
    totals = {
        each["id"]: Counter(budget=each["budget"], clicks=0, committed=0) for each in PORTFOLIOS
    }
    costs = {key: int(grant) for key, (_, _, grant) in decisions.items()}
    for (portfolio, _), body in sent:
        totals[portfolio]["budget"] += body.get("amount", 0)
        if (decision := (portfolio, body.get("decision_id"))) in decisions:
            costs[decision] = body.get("cost", costs[decision])
            if decisions[decision][1] != "pending":
                totals[portfolio]["clicks"] += body["clicks"]
    for (portfolio, _), cost in costs.items():
        totals[portfolio]["committed"] += cost
    return totals
