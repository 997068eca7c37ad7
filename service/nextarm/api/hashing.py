"""`?portfolio=` on routes that take it in the body, where a load balancer cannot see it."""

from typing import Annotated

from fastapi import Query
from pydantic import Field

from nextarm.ledger.fields import Id, Input
from nextarm.ledger.refusals import InvalidError


class Repeat(Input):
    portfolio: Id | None = Field(
        None, description="The body's portfolio again, for a load balancer to hash."
    )


Hashed = Annotated[Repeat, Query()]


def require_same(query: Repeat, portfolio: object) -> None:
    if query.portfolio is not None and query.portfolio != portfolio:
        raise InvalidError("portfolio", "differs between the query and the body; send the same")
