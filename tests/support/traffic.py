"""Ad servers that retry, and a record of all that they sent and were told."""

import http.client
import json
import random
import time
from collections import defaultdict

BLOCKS = {"model": "binomial", "impressions": 50}
PAIR = [{"id": "a", "cost": 7, "reward": BLOCKS}, {"id": "b", "cost": 5}]
PRUNED = "brief"
PORTFOLIOS = [
    {
        "id": "roomy",
        "budget": 10**9,
        "half_life_days": 0.01,
        "objective": "value",
        "elasticity": 0.7,
        "holdout": 0.2,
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
        "campaigns": PAIR,
    },
    # Kept for about four seconds, so that late outcomes and retries race the pruning.
    {
        "id": PRUNED,
        "budget": 10**9,
        "objective": "conversions",
        "holdout": 0.1,
        "reservation_ttl_seconds": 3,
        "retention_days": 0.00005,
        "campaigns": PAIR,
    },
]


class Record:
    """By portfolio and the key that the log gives it: what was attempted, and what acknowledged."""

    def __init__(self):
        self.attempted, self.acknowledged = {}, set()
        # For each request, the different lists of decisions that it was answered with.
        self.granted = defaultdict(set)
        # Decisions that the service said it did not know, and batches that it no longer had whole.
        self.unknown, self.broken_up = set(), set()
        self.answered, self.unanswered, self.faults = [], [], []


class AdServer:
    """No cost that it reports is over its grant, so no total may ever pass its budget."""

    def __init__(self, number, ports, key, record):
        self._number, self._rng, self._record = number, random.Random(number), record
        self._connections = [http.client.HTTPConnection("127.0.0.1", port, 20) for port in ports]
        self._headers = {"Authorization": f"Bearer {key}"}
        self._pending, self._sent, self._revisions, self._count = [], [], [], 0

    def run(self, stopped):
        while not stopped.is_set():
            roll = self._rng.random()
            if roll < 0.08 and self._sent:
                self._send(*self._rng.choice(self._sent), stopped)
                continue
            if roll < 0.11:
                request = self._top_up()
            elif roll < 0.15:
                request = self._spend_outside()
            elif roll < 0.62 and self._pending:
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

    def _figures(self):
        figures, conversions = {"clicks": self._rng.randint(1, 3)}, self._rng.choice([0, 0, 0.5, 1])
        if conversions:
            figures |= {"conversions": conversions, "value": self._rng.randint(1, 90)}
        return figures

    def _spend_outside(self):
        """Three revisions of each spend, in any order."""
        if not self._revisions:
            spend = {"portfolio": self._rng.choice(["roomy", PRUNED]), "event_id": self._new_id()}
            self._revisions = [{**spend, "revision": n} for n in self._rng.sample(range(3), 3)]
        body = {**self._revisions.pop(), **self._figures()}
        body |= {"campaign": "a", "impressions": 50, "cost": self._rng.randint(1, 9)}
        return (
            "/observe",
            body,
            (body["portfolio"], f"outside:{body['event_id']}:{body['revision']}"),
        )

    def _report(self):
        decision = self._pending.pop(self._rng.randrange(len(self._pending)))
        portfolio, decision_id = decision["portfolio"], decision["decision_id"]
        body, roll = {"portfolio": portfolio, "decision_id": decision_id}, self._rng.random()
        if roll < 0.15:
            self._pending.append(decision)
            body |= {**self._figures(), "event_id": self._new_id()}
            return "/observe", body, (portfolio, f"event:{body['event_id']}")
        if roll < 0.22:
            body["unused"] = True
        else:
            body |= {**self._figures(), "cost": self._rng.randint(1, int(decision["max_spend"]))}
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
            record.acknowledged.add(key)
        elif granted := [each for each in answer.get("decisions", [answer]) if each["campaign"]]:
            ids = tuple(each["decision_id"] for each in granted)
            if ids not in record.granted[key]:
                self._pending += [each for each in granted if self._rng.random() < 0.95]
            record.granted[key].add(ids)
            record.acknowledged.add(key)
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
        if response.status in (200, 503):
            return answer if response.status == 200 else None
        if response.status == 404 and "decision_id" in body:
            self._record.unknown.add((body["portfolio"], body["decision_id"]))
        elif response.status == 409 and "count" in body:
            self._record.broken_up.add((body["portfolio"], f"request:{body['request_id']}"))
        else:
            self._record.faults.append(f"{path} answered {response.status}: {answer['detail']}")
        return {"decisions": []}
