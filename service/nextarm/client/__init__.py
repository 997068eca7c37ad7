"""The Python client. Importing it loads neither the server nor the compiler."""

from nextarm.client.clients import AsyncClient, Client
from nextarm.client.errors import ApiError, CallError, UnreachableError
from nextarm.client.spending import Bid, Spender

__all__ = ["ApiError", "AsyncClient", "Bid", "CallError", "Client", "Spender", "UnreachableError"]
