import os
import subprocess
import sys
from operator import methodcaller

import httpx
import pytest

from nextarm import ApiError, Client, NextarmError, UnreachableError
from nextarm.client.connecting import is_this_machine
from tests.support.network import certificate, nginx
from tests.support.relay import Relay
from tests.support.servers import environment, free_port

LIST = methodcaller("list_portfolios", limit=1, campaigns=False)

# In a process of its own, since forking one that has threads is unsafe.
FORKING = """
import asyncio, os, random, sys
import httpx
from nextarm import AsyncClient, Client

kind, url, *names = sys.argv[1:]
client = {
    "sync": lambda: Client(url, retries=0),
    "made": lambda: Client(url, retries=0, transport=httpx.HTTPTransport),
    "async": lambda: AsyncClient(url, retries=0),
}[kind]()

def ask(name, times):
    for _ in range(times):
        answer = client.next_arm(name)
        answer = loop.run_until_complete(answer) if kind == "async" else answer
        assert answer.portfolio == name

loop = asyncio.new_event_loop()
random.seed(0)
ask(names[0], 1)
children = []
for name in names * 3:
    if not (pid := os.fork()):
        # The parent's loop is kept, because collecting it would alter what the two share.
        loop, inherited = asyncio.new_event_loop(), loop
        ask(name, 5)
        loop.run_until_complete(client.aclose()) if kind == "async" else client.close()
        os._exit(0)
    children.append(pid)
assert not any([os.waitpid(pid, 0)[1] for pid in children])
ask(names[0], 1)
"""


@pytest.mark.parametrize("kind", ["sync", "made", "async"])
def test_children_get_their_own_answers_under_their_own_ids(service, live, kind):
    portfolios = live(), live()
    command = [sys.executable, "-c", FORKING, kind, service.url, *(each.id for each in portfolios)]
    subprocess.run(command, env=environment(), check=True, timeout=60)
    assert [each.read()["pending"] for each in portfolios] == [17, 15]


def test_a_transport_that_the_parent_has_used_is_refused_in_a_child(service, monkeypatch):
    used, fresh = (Client(service.url, transport=httpx.HTTPTransport()) for _ in range(2))
    LIST(used)
    monkeypatch.setattr(os, "getpid", lambda: 0)
    LIST(fresh)
    with pytest.raises(NextarmError, match="pass a function"):
        LIST(used)


@pytest.fixture
def proxy(service, monkeypatch):
    """The environment's, for every host."""
    with Relay(service) as relay:
        for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
            monkeypatch.delenv(name)
        for name in ("http_proxy", "ALL_PROXY"):
            monkeypatch.setenv(name, relay.url)
        yield relay


def test_a_loopback_call_goes_to_no_proxy(service, proxy, once):
    once(LIST, service.url)
    once(LIST, f"http://localhost:{service.port}", proxy=proxy.url)
    assert proxy.seen == []


def test_another_host_is_reached_through_the_proxy(service, proxy, once):
    once(LIST, "http://nextarm.invalid")
    with Relay(service) as chosen:
        once(LIST, "http://nextarm.invalid", proxy=chosen.url)
    assert len(proxy.seen) == len(chosen.seen) == 1


def test_every_spelling_of_this_machine_is_known():
    local = (
        "localhost LOCALHOST. a.localhost 127.0.0.1 127.9.9.9 127.1 ::1 ::ffff:127.0.0.1 0.0.0.0"
    )
    assert all(map(is_this_machine, local.split()))
    others = "localhost.example 127.0.0.1.example notlocalhost 192.0.2.1 2001:db8::1"
    assert not any(map(is_this_machine, others.split()))


@pytest.mark.slow
def test_tls_checks_both_sides(tmp_path, once):
    (server, server_key), caller = certificate(tmp_path, "localhost"), certificate(tmp_path, "ads")
    port = free_port()
    site = f"""
        listen 127.0.0.1:{port} ssl; ssl_certificate {server}; ssl_certificate_key {server_key};
        ssl_verify_client on; ssl_client_certificate {caller[0]};
        location / {{ return 200 '{{"portfolios": [], "next_cursor": "reached"}}'; }}"""
    with nginx(tmp_path, site):
        url = f"https://localhost:{port}"
        with pytest.raises(UnreachableError, match="CERTIFICATE_VERIFY_FAILED"):
            once(LIST, url, retries=0)
        with pytest.raises(ApiError, match="400"):
            once(LIST, url, verify=server)
        assert once(LIST, url, verify=server, cert=caller).next_cursor == "reached"


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"verify": "no-such.pem"}, "authorities in verify='no-such.pem'"),
        ({"cert": __file__}, "certificate and key in cert"),
        ({"proxy": "ftp://name:secret@proxy.example"}, "proxy must be a URL such as [^@]*$"),
        ({"transport": httpx.HTTPTransport, "verify": False}, "set them on it"),
    ],
)
def test_a_bad_option_is_named(options, said):
    with pytest.raises(NextarmError, match=said):
        Client(**options)
