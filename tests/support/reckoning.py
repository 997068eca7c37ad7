"""Every way in which the database differs from what the ad servers of a fault run know."""

from collections import Counter, defaultdict
from typing import NamedTuple

from tests.support.servers import psql
from tests.support.traffic import PORTFOLIOS, PRUNED

# The run keeps a copy of what is pruned, so that the check can be as exact as without pruning.
KEEP_WHAT_IS_PRUNED = [
    f"""CREATE TABLE pruned_{table} (LIKE {table});
    CREATE FUNCTION keep_{table}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        INSERT INTO pruned_{table} SELECT * FROM gone WHERE portfolio = '{PRUNED}';
        RETURN NULL;
    END $$;
    CREATE TRIGGER keep AFTER DELETE ON {table} REFERENCING OLD TABLE AS gone
        FOR EACH STATEMENT EXECUTE FUNCTION keep_{table}()"""
    for table in ("events", "decisions")
]
# Leaves out the checkpoint's rows.
_NAMES = ", ".join(f"'{each['id']}'" for each in PORTFOLIOS)
_FIGURES = ("clicks", "conversions", "value")
_COMMITTED = "(spent_micros + reserved_micros) / 1e6"


class Decision(NamedTuple):
    request: str
    state: str
    grant: int
    is_pruned: bool


def check(record, url):
    stored, decisions = _read_keys(url), _read_decisions(url)
    return [
        *record.faults,
        *_check_keys(record, stored),
        *_check_decisions(record, stored, decisions),
        *_check_totals(url, _add_up(record, stored, decisions)),
    ]


def _rows(url, query):
    return [line.split("|") for line in psql(url, query).splitlines()]


def _ever_in(table):
    both = f"SELECT *, false AS is_pruned FROM {table} UNION ALL SELECT *, true FROM pruned_{table}"
    return f"({both}) ever WHERE portfolio IN ({_NAMES})"


def _read_keys(url):
    spend = "'outside:' || substring(key FROM 'event:([^:]+)') || ':' || (data ->> 'revision')"
    key = f"CASE kind WHEN 'outside' THEN {spend} ELSE key END"
    query = f"SELECT portfolio, {key} FROM {_ever_in('events')} AND key IS NOT NULL"
    return Counter(map(tuple, _rows(url, query)))


def _read_decisions(url):
    columns = "portfolio, number, seed, request_id, state, grant_micros / 1000000, is_pruned"
    found = _rows(url, f"SELECT {columns} FROM {_ever_in('decisions')} ORDER BY number")
    return {
        (portfolio, f"{int(number):012x}{int(seed):016x}"): Decision(
            f"request:{request}", state, int(grant), is_pruned == "t"
        )
        for portfolio, number, seed, request, state, grant, is_pruned in found
    }


def _is_overruled(key, stored):
    spend, _, revision = key[1].rpartition(":")
    return spend.startswith("outside:") and any(
        (key[0], f"{spend}:{higher}") in stored for higher in range(int(revision) + 1, 3)
    )


def _check_keys(record, stored):
    for key in record.acknowledged:
        if key not in stored and not _is_overruled(key, stored):
            yield f"{key} was acknowledged and lost"
    for key, times in stored.items():
        if key not in record.attempted:
            yield f"{key} is stored and was never sent"
        # A request id is forgotten when its grant is pruned. No outcome may ever come twice.
        if times > 1 and not (key[0] == PRUNED and key[1].startswith("request:")):
            yield f"{key} is stored {times} times"


def _check_decisions(record, stored, decisions):
    held = defaultdict(list)
    for (portfolio, decision_id), decision in decisions.items():
        held[portfolio, decision.request].append(decision_id)
        if decision.is_pruned and decision.state == "pending":
            yield f"{decision_id} was pruned while it was pending"
    for key in held.keys() | record.granted.keys():
        ids, told = held[key], record.granted[key]
        if stored[key] > 1:
            agrees = len(told) <= stored[key] and set().union(*told) <= set(ids)
        else:
            agrees = told <= {tuple(ids)}
        if not agrees or len(ids) > stored[key] * record.attempted.get(key, {}).get("count", 1):
            yield f"{key} holds other decisions than it was told of"
    for key in record.broken_up:
        if not any(decisions[key[0], each].is_pruned for each in held[key]):
            yield f"{key} was refused, though none of its decisions was pruned"
    for key in record.unknown:
        if key not in decisions or not decisions[key].is_pruned:
            yield f"{key} was not found, though it was never pruned"


def _add_up(record, stored, decisions):
    totals = {each["id"]: Counter(budget=each["budget"]) for each in PORTFOLIOS}
    costs = {key: decision.grant for key, decision in decisions.items()}
    for key in stored.keys() & record.attempted.keys():
        body, total = record.attempted[key], totals[key[0]]
        total["budget"] += body.get("amount", 0)
        if (decision := (key[0], body.get("decision_id"))) in decisions:
            costs[decision] = 0 if body.get("unused") else body.get("cost", costs[decision])
            counts = decisions[decision].state != "pending"
        elif counts := "revision" in body and not _is_overruled(key, stored):
            total["committed"] += body["cost"]
        if counts:
            total.update({name: body.get(name, 0) for name in _FIGURES})
    for (portfolio, _), cost in costs.items():
        totals[portfolio]["committed"] += cost
    return totals


def _check_totals(url, expected):
    names = (*_FIGURES, "committed", "budget")
    sums = (
        f"clicks, conversions_micros / 1e6, value_micros / 1e6, {_COMMITTED}, budget_micros / 1e6"
    )
    for name, *figures in _rows(url, f"SELECT id, {sums} FROM portfolios WHERE id IN ({_NAMES})"):
        found = Counter(dict(zip(names, map(float, figures), strict=True)))
        if found != expected[name] or found["committed"] > found["budget"]:
            yield f"{name} has {dict(found)}; what was sent adds up to {dict(expected[name])}"
    capped = f"SELECT id FROM campaigns WHERE {_COMMITTED} > (settings ->> 'budget')::numeric"
    yield from (f"campaign {name} is over its budget" for [name] in _rows(url, capped))
