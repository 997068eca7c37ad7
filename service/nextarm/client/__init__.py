"""The Python client. Importing it loads neither the server nor the compiler."""

from nextarm.client.clients import AsyncClient, Client
from nextarm.client.errors import ApiError, CallError, UnreachableError

__all__ = ["ApiError", "AsyncClient", "CallError", "Client", "UnreachableError"]
