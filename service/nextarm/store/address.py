"""Reading a database URL as libpq does, for asyncpg, which knows only some of libpq's options.

asyncpg sends an option that it does not know to the server, as a setting. So each of libpq's is
here carried out, noted as not done, or refused by name where going on would be less safe than
asked. Errors never repeat the URL, because it may hold a password.
"""

import os
import re
import socket
import ssl
from dataclasses import dataclass
from itertools import zip_longest
from urllib.parse import parse_qsl, quote, unquote, urlencode

from nextarm.errors import NextarmError

_URL = re.compile(r"(?s)postgres(?:ql)?(?:\+\w+)?://(?:([^/?]*)@)?([^/?]*)(/[^?]*)?(?:\?(.*))?")
_HOST = re.compile(r"(?:\[([^]]+)\]|([^:]*))(?::([0-9]*))?")
_TLS_MODES = ("disable", "allow", "prefer", "require", "verify-ca", "verify-full")
_SSL_WORDS = {"true": "require", "1": "require", "false": "disable", "0": "disable"}
_VARIABLES = {
    "channel_binding": "PGCHANNELBINDING",
    "gssencmode": "PGGSSENCMODE",
    "hostaddr": "PGHOSTADDR",
    "require_auth": "PGREQUIREAUTH",
    "sslmode": "PGSSLMODE",
    "sslrootcert": "PGSSLROOTCERT",
}
# Safeguards that asyncpg lacks, each with the values that ask for nothing.
_REFUSED = {
    "gssencmode": ("disable", "prefer"),
    "min_protocol_version": ("3.0",),
    **dict.fromkeys(("oauth_issuer", "oauth_client_id", "oauth_client_secret", "oauth_scope"), ()),
    "require_auth": (),
    "requirepeer": (),
    **dict.fromkeys(("scram_client_key", "scram_server_key"), ()),
    "sslcertmode": ("allow",),
    "sslcrldir": (),
}
# What asyncpg lacks and nothing is risked without, each with the values that it acts as if given.
_IGNORED = {
    "channel_binding": ("disable",),
    "client_encoding": ("utf8", "utf-8"),
    "gssdelegation": ("0",),
    "load_balance_hosts": ("disable",),
    "max_protocol_version": ("3.0",),
    "sslcompression": ("0",),
    "sslkeylogfile": (),
    "sslsni": ("1",),
}
# The defaults keep a NAT from forgetting an idle connection, and find a dead one in a minute.
_SOCKET_OPTIONS = {
    "keepalives": (socket.SOL_SOCKET, "SO_KEEPALIVE", 1),
    "keepalives_idle": (socket.IPPROTO_TCP, "TCP_KEEPIDLE", 30),
    "keepalives_interval": (socket.IPPROTO_TCP, "TCP_KEEPINTVL", 10),
    "keepalives_count": (socket.IPPROTO_TCP, "TCP_KEEPCNT", 3),
    "tcp_user_timeout": (socket.IPPROTO_TCP, "TCP_USER_TIMEOUT", 0),
}


@dataclass(frozen=True)
class Address:
    # One URL for each host, as asyncpg takes it.
    urls: list[str]
    connect_seconds: int
    # Arguments for `setsockopt`.
    socket_options: list[tuple[int, int, int]]
    # What was asked for and is not done, for the operator.
    notes: list[str]


def read_address(url: str) -> Address:
    if not (parts := _URL.fullmatch(url)):
        raise NextarmError("the database URL must start with postgres:// or postgresql://")
    login, authority, path, query = (part or "" for part in parts.groups())
    user, _, password = login.partition(":")
    named = {"user": user, "password": password, "dbname": path[1:]}
    # Unlike in a web form, a plus sign is itself.
    given = dict(parse_qsl(query.replace("+", "%2B")))
    options = {name: unquote(value) for name, value in named.items()} | given
    # A service's file, which asyncpg reads, comes before the environment.
    if "service" not in options:
        options = {name: os.getenv(variable, "") for name, variable in _VARIABLES.items()} | options
    options = {name: value for name, value in options.items() if value}
    options.setdefault("application_name", options.pop("fallback_application_name", "nextarm"))

    notes = _settle_tls(options) + _drop_the_unsupported(options)
    connect_seconds = _number(options, "connect_timeout", 0)
    socket_options = [
        (level, getattr(socket, constant), value)
        for name, (level, constant, default) in _SOCKET_OPTIONS.items()
        if (value := _number(options, name, default)) and hasattr(socket, constant)
    ]
    places = _places(authority, options)
    urls = [f"postgresql://?{urlencode(options | place, quote_via=quote)}" for place in places]
    return Address(urls, connect_seconds, socket_options, notes)


def _settle_tls(options: dict[str, str]) -> list[str]:
    """Leave in `sslmode` the strictest of the ways in which TLS was asked for."""
    modes = [options["sslmode"].replace("_", "-")] if "sslmode" in options else []
    if word := options.pop("ssl", "").lower():
        modes.append(_SSL_WORDS.get(word, word))
    if options.pop("requiressl", "0") == "1":
        modes.append("require")
    if not set(modes) <= set(_TLS_MODES):
        raise NextarmError(f"sslmode in the database URL must be one of {', '.join(_TLS_MODES)}")
    notes = []
    if options.get("channel_binding") == "require":
        # Binding unmasks a server in the middle, and so does a verified certificate.
        del options["channel_binding"]
        options.setdefault("sslrootcert", "system")
        modes.append("verify-full")
        notes.append(
            "channel_binding=require is not done; the server's certificate and name are "
            f"verified in its place, with sslrootcert={options['sslrootcert']}"
        )
    if options.get("sslrootcert") == "system":
        # Anyone can have a certificate from a public authority, so only its name proves anything.
        modes.append("verify-full")
        if (roots := ssl.get_default_verify_paths().cafile) is None:
            raise NextarmError("sslrootcert=system finds no file of roots; name one in its place")
        options["sslrootcert"] = roots
    if modes:
        options["sslmode"] = max(modes, key=_TLS_MODES.index)
    return notes


def _drop_the_unsupported(options: dict[str, str]) -> list[str]:
    for name, harmless in _REFUSED.items():
        if (value := options.pop(name, None)) not in (None, *harmless):
            # Where no value would do, it may be a secret.
            asked = f"{name}={value}" if harmless else name
            raise NextarmError(f"{asked} cannot be honoured; connect without it")
    return [
        f"{name}={value} is not done"
        for name, usual in _IGNORED.items()
        if (value := options.pop(name, None)) and value.lower() not in usual
    ]


def _places(authority: str, options: dict[str, str]) -> list[dict[str, str]]:
    """Each host and its port. As in libpq, the parameters overrule what comes before the path."""
    hosts = _hosts(authority, encoded=True)
    ports = [port for _, port in hosts]
    if "host" in options:
        hosts = _hosts(options.pop("host"), encoded=False)
        if any(port for _, port in hosts):
            ports = [port for _, port in hosts]
    if "port" in options:
        ports = options.pop("port").split(",")
    names = [name for name, _ in hosts]
    if "hostaddr" in options:
        addresses = options.pop("hostaddr").split(",")
        if options.get("sslmode") == "verify-full" and addresses != names:
            message = "hostaddr cannot be honoured while the server's name is verified"
            raise NextarmError(f"{message}; connect without it")
        names = [address or name for address, name in zip_longest(addresses, names, fillvalue="")]
    if len(ports) == 1:
        ports *= len(names)
    if len(ports) != len(names):
        raise NextarmError("the database URL must give one port, or one for each host")
    if not all(re.fullmatch("[0-9]{0,5}", port) and int(port or 0) < 2**16 for port in ports):
        raise _bad_host()
    places = [
        {"host": f"[{name}]" if ":" in name and name[0] != "/" else name, "port": port}
        for name, port in zip(names, ports, strict=True)
    ]
    return [{key: value for key, value in place.items() if value} for place in places]


def _hosts(text: str, encoded: bool) -> list[tuple[str, str]]:
    hosts = []
    for each in text.split(","):
        if found := not each.startswith("/") and _HOST.fullmatch(each):
            name = found[1] or found[2]
            hosts.append((unquote(name) if encoded else name, found[3] or ""))
        elif encoded:
            raise _bad_host()
        else:
            # A socket's folder, or an IPv6 address without brackets.
            hosts.append((each, ""))
    return hosts


def _bad_host() -> NextarmError:
    message = "the database URL has a bad host or port; percent-encode any / ? # in a password"
    return NextarmError(message)


def _number(options: dict[str, str], name: str, default: int) -> int:
    text = options.pop(name, str(default))
    if not re.fullmatch("-?[0-9]{1,9}", text):
        raise NextarmError(f"{name} in the database URL must be a whole number")
    return max(int(text), 0)
