"""The way to the service: its address, TLS and proxies, and connections for each process."""

import ipaddress
import os
import socket
import ssl
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

import httpx

from nextarm.errors import NextarmError

DEFAULT_URL = "http://127.0.0.1:8000"

File = str | os.PathLike[str]
Verify = bool | File | ssl.SSLContext
Cert = File | tuple[File, File]
Http = TypeVar("Http", httpx.Client, httpx.AsyncClient)

# A parent's pools, which a child neither closes nor lets be collected: either could take a lock
# that a lost thread holds, or remove a socket from an event loop that the two still share.
_inherited: list[object] = []


class Route:
    """A client's arguments, checked once."""

    def __init__(
        self,
        url: str | None,
        key: str | None,
        verify: Verify,
        cert: Cert | None,
        proxy: str | None,
        trust_env: bool,
        transport: Any,
    ) -> None:
        if transport is not None and (verify is not True or cert or proxy):
            raise NextarmError("verify, cert and proxy do not reach a transport; set them on it")
        address = _address(url)
        self.has_one_transport = transport is not None and not callable(transport)
        self._transport = transport
        self._options: dict[str, Any] = {"base_url": address, "headers": _authorization(key)}
        if transport is None:
            is_local = is_this_machine(address.host)
            through = _proxy(proxy) if proxy else None
            self._options["verify"] = _tls(verify, cert, trust_env)
            self._options["proxy"] = None if is_local else through
            self._options["trust_env"] = trust_env and not is_local

    def options(self) -> dict[str, Any]:
        transport = self._transport() if callable(self._transport) else self._transport
        return {**self._options, "transport": transport}


class Pools(Generic[Http]):
    """An httpx client for each process. Two that share a connection read each other's answers."""

    def __init__(self, kind: type[Http], route: Route) -> None:
        self._kind: type[Http] = kind
        self._route, self._is_used = route, False
        self._http: Http = kind(**route.options())
        self._pid = os.getpid()

    def here(self) -> Http:
        # Not `os.register_at_fork`, which servers that fork from C do not call.
        if self._pid != os.getpid() and not self._http.is_closed:
            if self._route.has_one_transport and self._is_used:
                raise NextarmError(
                    "this transport was used before the fork, so its connections are the "
                    "parent's; pass a function that makes one, as transport=lambda: ..."
                )
            _inherited.append(self._http)
            self._http = self._kind(**self._route.options())
            self._pid = os.getpid()
        self._is_used = True
        return self._http

    def to_close(self) -> Http:
        if self._pid != os.getpid():
            _inherited.append(self._http)
            self._http = self._kind(verify=False, trust_env=False)
            self._pid = os.getpid()
        return self._http


def is_this_machine(host: str) -> bool:
    """By its spelling alone. A proxy would take such an address to mean itself."""
    host = host.lower().removesuffix(".")
    if host == "localhost" or host.endswith(".localhost"):
        return True
    with suppress(OSError, ValueError):
        # Short forms, such as 127.1.
        host = socket.inet_ntoa(socket.inet_aton(host))
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return False
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_loopback or address.is_unspecified


def _address(url: str | None) -> httpx.URL:
    try:
        address = httpx.URL(url or os.environ.get("NEXTARM_URL") or DEFAULT_URL)
    except httpx.InvalidURL as error:
        raise NextarmError(f"the service's URL is not valid: {error}") from None
    if address.scheme not in {"http", "https"} or not address.host:
        raise NextarmError(f"the service's URL must look like {DEFAULT_URL}")
    return address


def _authorization(key: str | None) -> dict[str, str]:
    key = (key or os.environ.get("NEXTARM_API_KEY") or "").strip()
    if not (key.isascii() and key.isprintable()):
        raise NextarmError("the key must be printable ASCII")
    return {"Authorization": f"Bearer {key}"} if key else {}


def _proxy(url: str) -> httpx.Proxy:
    try:
        return httpx.Proxy(url)
    except (ValueError, httpx.InvalidURL):
        # The URL is left out, since it may hold a password.
        raise NextarmError("proxy must be a URL such as http://proxy.example:3128") from None


def _tls(verify: Verify, cert: Cert | None, trust_env: bool) -> ssl.SSLContext:
    try:
        if isinstance(verify, bool | ssl.SSLContext):
            context = httpx.create_ssl_context(verify, trust_env=trust_env)
        elif Path(verify).is_dir():
            context = ssl.create_default_context(capath=verify)
        else:
            context = ssl.create_default_context(cafile=Path(verify))
    except OSError as error:
        source = "SSL_CERT_FILE" if verify is True else f"verify={str(verify)!r}"
        raise NextarmError(f"cannot read the authorities in {source}: {error}") from None
    try:
        if cert is not None:
            context.load_cert_chain(*cert if isinstance(cert, tuple | list) else [cert])
    except OSError as error:
        raise NextarmError(f"cannot read the certificate and key in cert: {error}") from None
    return context
