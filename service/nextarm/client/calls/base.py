"""What a call is, and the parts that every kind is built from."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Generic, TypeVar
from urllib.parse import quote
from uuid import uuid4

from nextarm import answers

A = TypeVar("A", bound=answers.Answer)
Money = Decimal | int | float | str
Fields = Mapping[str, Any]

is_id = re.compile("[A-Za-z0-9][A-Za-z0-9._:-]{0,127}").fullmatch


@dataclass(frozen=True)
class Call(Generic[A]):
    answer: type[A]
    method: str
    path: str
    body: Fields | None = None
    query: Fields = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=dict)
    # False where a retry of a request that did arrive would be refused as a conflict.
    repeatable: bool = True
    least_timeout: float = 0.0


def id_or_new(chosen: str | None) -> str:
    return uuid4().hex if chosen is None else chosen


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def path_of(*steps: str) -> str:
    # Dots too, or an id of ".." would be a step up.
    escaped = [quote(step, safe="").replace(".", "%2E") for step in steps]
    return "/".join(["/portfolios", *escaped])
