"""The guard of a service without keys, which only this machine's own programs may call."""

import ipaddress
import re
from functools import lru_cache

from starlette.requests import Request

from nextarm.api.problems import ForbiddenError

_PORT = re.compile(r":[0-9]*$")
_PROXY_HEADERS = frozenset(
    b"forwarded via x-real-ip x-forwarded-for x-forwarded-host x-forwarded-proto x-forwarded-port "
    b"x-forwarded-prefix x-forwarded-server cf-connecting-ip true-client-ip".split()
)


@lru_cache(maxsize=64)
def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def sign_of_proxy(request: Request) -> str | None:
    """A proxy need not show itself, so finding no sign proves nothing."""
    for name, _ in request.scope["headers"]:
        if name in _PROXY_HEADERS:
            return str(name.decode())
    # It is all that gives away an nginx with its default settings.
    return "HTTP/1.0" if request.scope["http_version"] == "1.0" else None


def require_local(request: Request) -> None:
    """A GET moves money here, so a web page in a local browser must not be able to send one."""
    remedy = "create a key with `nextarm keys create`"
    headers = dict(request.scope["headers"])
    client = request.scope.get("client")
    if client is None or not is_loopback(client[0]):
        raise ForbiddenError("Authorization", f"only this machine may call without a key; {remedy}")
    if sign := sign_of_proxy(request):
        message = f"{sign} shows a proxy, whose callers could be anyone; {remedy}"
        raise ForbiddenError("Authorization", message)
    host = headers.get(b"host", b"")
    if not is_loopback(_PORT.sub("", host.decode("latin-1"))):
        raise ForbiddenError("Host", f"must be localhost or a loopback address, or {remedy}")
    if headers.get(b"origin", host).rpartition(b"://")[2] != host:
        raise ForbiddenError("Origin", f"other sites may not call without a key; {remedy}")
    if headers.get(b"sec-fetch-site", b"none") not in (b"none", b"same-origin"):
        raise ForbiddenError("Sec-Fetch-Site", f"other sites may not call without a key; {remedy}")
