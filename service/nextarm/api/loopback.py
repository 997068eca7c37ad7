"""The guard of a service without keys, which only this machine's own programs may call."""

import ipaddress
import re
from functools import lru_cache

from starlette.requests import Request

from nextarm.api.problems import ForbiddenError

_PORT = re.compile(r":[0-9]*$")


@lru_cache(maxsize=64)
def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def require_local(request: Request) -> None:
    """A GET moves money here, so a web page in a local browser must not be able to send one."""
    remedy = "create a key with `nextarm keys create`"
    headers = dict(request.scope["headers"])
    client = request.scope.get("client")
    if client is None or not is_loopback(client[0]):
        raise ForbiddenError("Authorization", f"only this machine may call without a key; {remedy}")
    host = headers.get(b"host", b"")
    if not is_loopback(_PORT.sub("", host.decode("latin-1"))):
        raise ForbiddenError("Host", f"must be localhost or a loopback address, or {remedy}")
    if headers.get(b"origin", host).rpartition(b"://")[2] != host:
        raise ForbiddenError("Origin", f"other sites may not call without a key; {remedy}")
    if headers.get(b"sec-fetch-site", b"none") not in (b"none", b"same-origin"):
        raise ForbiddenError("Sec-Fetch-Site", f"other sites may not call without a key; {remedy}")
