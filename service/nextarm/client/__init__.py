"""The Python client. Importing it loads neither the server nor the compiler."""

from nextarm.client.clients import AsyncClient, Client
from nextarm.client.errors import ApiError, UnreachableError

__all__ = ["ApiError", "AsyncClient", "Client", "UnreachableError"]
