"""A portfolio on a running service, spoken to in plain HTTP."""

import asyncio
from uuid import uuid4

import httpx

from nextarm.offline.audit import audit
from nextarm.store.database import Database

SLICES = [{"id": "a", "cost": 10}, {"id": "b", "cost": 10}]
BLOCK = {"id": "a", "reward": {"model": "binomial", "impressions": 100}, "cost": 10}


def connect(service, key=None):
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    return httpx.Client(base_url=service.url, headers=headers, timeout=90, trust_env=False)


def ok(response, status=200):
    assert response.status_code == status, response.text
    return response.json()


def refused(response, status, field):
    problem = ok(response, status)
    assert response.headers["content-type"] == "application/problem+json"
    assert (problem["status"], problem["field"]) == (status, field), problem
    return problem


def run_audit(service, portfolio):
    async def run():
        async with Database(service.settings["database_url"]) as database:
            return await audit(database, portfolio.id, sample=10**6, seed=0)

    return asyncio.run(run())


class Live:
    def __init__(self, http, **settings):
        self.http = http
        body = {"id": uuid4().hex, "budget": 1000, "campaigns": SLICES, **settings}
        self.id = body["id"]
        self.path = f"/portfolios/{self.id}"
        ok(http.post("/portfolios", json=body), 201)

    def ask(self, **fields):
        return self.http.get("/next-arm", params={"portfolio": self.id, **fields})

    def decide(self, **fields):
        return ok(self.ask(**fields))

    def decide_many(self, count, **fields):
        body = {"portfolio": self.id, "count": count, **fields}
        return ok(self.http.post("/next-arm/batch", json=body))

    def observe(self, **fields):
        return self.http.post("/observe", json={"portfolio": self.id, **fields})

    def settle(self, decision, **figures):
        return ok(self.observe(decision_id=decision["decision_id"], **{"clicks": 0, **figures}))

    def observe_many(self, outcomes):
        body = {"outcomes": [{"portfolio": self.id, **each} for each in outcomes]}
        return ok(self.http.post("/observe/batch", json=body))["results"]

    def patch(self, **changes):
        return self.http.patch(self.path, json=changes)

    def patch_campaign(self, campaign, **changes):
        return self.http.patch(f"{self.path}/campaigns/{campaign}", json=changes)

    def read(self, below="", **query):
        return ok(self.http.get(self.path + below, params=query))

    def campaign(self, campaign):
        return self.read(f"/campaigns/{campaign}")
