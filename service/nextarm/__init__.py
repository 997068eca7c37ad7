"""nextarm splits a live ad budget between campaigns, and learns which of them earn it."""

from typing import TYPE_CHECKING, Any

from nextarm.errors import NextarmError

if TYPE_CHECKING:
    from nextarm.client import (
        ApiError,
        AsyncClient,
        Bid,
        CallError,
        Client,
        Spender,
        UnreachableError,
    )

__all__ = [
    "ApiError",
    "AsyncClient",
    "Bid",
    "CallError",
    "Client",
    "NextarmError",
    "Spender",
    "UnreachableError",
]


def __getattr__(name: str) -> Any:
    # On first use, so that the commands and the server do not pay for an HTTP client.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from nextarm import client

    return getattr(client, name)
