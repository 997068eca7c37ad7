from urllib.parse import parse_qsl, urlsplit

import pytest

from nextarm.errors import NextarmError
from nextarm.store.address import read_address


def options(url):
    return [dict(parse_qsl(urlsplit(each).query)) for each in read_address(url).urls]


@pytest.mark.parametrize(
    ("rest", "places"),
    [
        ("a:1,[::1]:2,c/db", [("a", "1"), ("[::1]", "2"), ("c", None)]),
        ("a:1/db?host=b", [("b", "1")]),
        ("a:1/db?port=2", [("a", "2")]),
        ("/db?host=a,::1&port=1", [("a", "1"), ("[::1]", "1")]),
        ("/db?host=a:1,b:2", [("a", "1"), ("b", "2")]),
        ("a:1,b:2/db?hostaddr=,127.0.0.2", [("a", "1"), ("127.0.0.2", "2")]),
        ("%2Frun%2Fpg/db", [("/run/pg", None)]),
        ("", [(None, None)]),
    ],
)
def test_hosts_and_ports_are_read_as_libpq_reads_them(rest, places):
    found = options(f"postgres://{rest}")
    assert [(each.get("host"), each.get("port")) for each in found] == places


def test_a_login_keeps_every_character():
    [found] = options("postgresql+asyncpg://a%40b:p+%2F%26%20:@@h/my%20db")
    assert (found["user"], found["password"], found["dbname"]) == ("a@b", "p+/& :@", "my db")


def test_a_plus_in_the_query_is_no_space():
    [found] = options("postgres://h/db?password=a+b%2B%20c&options=-c%20timezone%3DEtc/GMT+5")
    assert (found["password"], found["options"]) == ("a+b+ c", "-c timezone=Etc/GMT+5")


def test_protocol_versions_are_not_sent_to_the_server_as_settings():
    url = "postgres://h/db?min_protocol_version=3.0&max_protocol_version=latest"
    assert not any("protocol" in name for name in options(url)[0])
    assert read_address(url).notes == ["max_protocol_version=latest is not done"]


@pytest.mark.parametrize(
    ("query", "mode"),
    [
        ("ssl=true", "require"),
        ("requiressl=1", "require"),
        ("ssl=true&sslmode=disable", "require"),
        ("ssl=false&sslmode=verify-ca", "verify-ca"),
        ("sslmode=require&channel_binding=require&sslrootcert=ca.crt", "verify-full"),
    ],
)
def test_the_strictest_request_for_tls_stands(query, mode):
    assert options(f"postgres://h/db?{query}")[0]["sslmode"] == mode


def test_what_is_not_done_is_named_and_what_asks_for_nothing_is_not():
    query = "channel_binding=prefer&sslsni=0&sslcompression=0&gssencmode=disable"
    notes = read_address(f"postgres://h/db?{query}").notes
    assert notes == ["channel_binding=prefer is not done", "sslsni=0 is not done"]


def test_what_stands_in_for_channel_binding_is_named():
    [note] = read_address("postgres://h/db?channel_binding=require&sslrootcert=/own.pem").notes
    assert note.startswith("channel_binding=require is not done")
    assert note.endswith("verified in its place, with sslrootcert=/own.pem")


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("gssencmode=require", "gssencmode"),
        ("require_auth=scram-sha-256", "require_auth"),
        ("sslcrldir=/lists", "sslcrldir"),
        ("min_protocol_version=3.2", "min_protocol_version"),
        ("oauth_client_secret=hunter2", "oauth_client_secret"),
        ("scram_client_key=hunter2", "scram_client_key"),
        ("hostaddr=127.0.0.1&sslmode=verify-full", "hostaddr"),
        ("ssl=maybe", "sslmode"),
        ("keepalives_idle=soon", "keepalives_idle"),
        ("port=1,2", "one port"),
        ("port=99999", "bad host or port"),
    ],
)
def test_what_cannot_be_done_safely_is_refused_by_name(query, named):
    with pytest.raises(NextarmError, match=named) as refusal:
        read_address(f"postgres://u:hunter2@h/db?{query}")
    assert "hunter2" not in str(refusal.value)


def test_libpqs_variables_are_held_to_the_same(monkeypatch):
    monkeypatch.setenv("PGGSSENCMODE", "require")
    with pytest.raises(NextarmError, match="gssencmode"):
        read_address("postgres://h/db")
