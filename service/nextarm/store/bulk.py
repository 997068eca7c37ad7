"""Statements that read or write any number of one portfolio's rows in one go.

Each takes its rows as a single parameter, so that one prepared statement serves every group. Each
also finds rows only by key: a join may be planned as a scan while a table is small, and a prepared
statement would keep that plan as the table grows.
"""

from collections.abc import Sequence
from typing import Any

import orjson
from sqlalchemy import (
    ARRAY,
    JSON,
    Column,
    ColumnElement,
    Integer,
    Select,
    Table,
    TableValuedAlias,
    Text,
    bindparam,
    cast,
    func,
    literal_column,
    select,
    true,
)
from sqlalchemy.dialects.postgresql import Insert, array, insert

from nextarm.beliefs.evidence import Evidence
from nextarm.store.tables import TOTALS

PORTFOLIO = bindparam("portfolio_id", type_=Text)

Condition = ColumnElement[bool]


def to_json(values: object) -> str:
    # orjson writes dataclasses itself, and passes named tuples to `default`.
    return orjson.dumps(values, default=tuple).decode()


def records(table: Table, parameter: str) -> TableValuedAlias:
    """The rows in a parameter made by `to_json`."""
    rows = func.json_populate_recordset(
        literal_column(f"NULL::{table.name}"), cast(bindparam(parameter, type_=Text), JSON)
    )
    return rows.table_valued(*table.c.keys())


def insert_all(table: Table, parameter: str, condition: Condition) -> Insert:
    values = [
        PORTFOLIO if each.name == "portfolio" else each for each in records(table, parameter).c
    ]
    return insert(table).from_select(list(table.c.keys()), select(*values).where(condition))


def replace_all(table: Table, parameter: str, condition: Condition) -> Insert:
    statement = insert_all(table, parameter, condition)
    values = {each.name: statement.excluded[each.name] for each in table.c if not each.primary_key}
    return statement.on_conflict_do_update(index_elements=table.primary_key, set_=values)


def accrue_all(periods: Table, parameter: str, condition: Condition) -> Insert:
    statement = insert_all(periods, parameter, condition)
    old, new = periods.c, statement.excluded
    sums: dict[str, Any] = {name: old[name] + new[name] for name in TOTALS}
    places = [literal_column(str(place + 1), Integer) for place in range(len(Evidence._fields))]
    sums["evidence"] = array([place_or_zero(old.evidence, n) + new.evidence[n] for n in places])
    return statement.on_conflict_do_update(index_elements=periods.primary_key, set_=sums)


def place_or_zero(sums: ColumnElement[Any], place: object) -> ColumnElement[Any]:
    """The first format's arrays are shorter."""
    return func.coalesce(sums[place], literal_column("0"))


def look_up(
    key: Column[Any], names: Sequence[str], parameter: str = "wanted"
) -> Select[*tuple[Any, ...]]:
    """The rows whose `key` is in a parameter."""
    table = key.table
    keys = bindparam(parameter, type_=ARRAY(Text() if isinstance(key.type, Text) else key.type))
    # In a subquery, so that Postgres keeps one plan, and makes no other for a short list.
    wanted = func.unnest(select(keys).scalar_subquery()).table_valued("key").render_derived()
    matches = (table.c.portfolio == PORTFOLIO) & (key == wanted.c.key)
    # The LIMIT keeps the planner from turning this back into a join.
    columns = [table.c[name] for name in names]
    found = select(*columns).where(matches).limit(literal_column("1")).lateral()
    return select(found).select_from(wanted.join(found, true()))
