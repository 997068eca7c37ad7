"""Callers that are slow, or fall silent."""

import socket
import time
from http.client import HTTPResponse

import pytest

from nextarm.api.config import Config
from tests.api.test_server import holding_the_lock
from tests.support.api import Live, connect
from tests.support.servers import Service, new_database, wait_for_the_lock, wait_until

pytestmark = pytest.mark.slow

GET = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"
POST = b"POST /observe HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n"


@pytest.fixture(scope="module")
def impatient(postgres, tmp_path_factory):
    settings = {"request_timeout_seconds": 0.5, "keep_alive_seconds": 1}
    folder = tmp_path_factory.mktemp("impatient")
    with Service(folder, database_url=new_database(postgres), **settings) as service:
        yield service


def dial(service):
    return socket.create_connection(("127.0.0.1", service.port), timeout=20)


@pytest.fixture
def caller(impatient):
    with dial(impatient) as caller:
        yield caller


def next_status(caller):
    response = HTTPResponse(caller)
    response.begin()
    response.read()
    return response.status


@pytest.mark.parametrize("is_first", [True, False])
@pytest.mark.parametrize("half", [GET[:9], GET[:-2], POST, POST + b'{"a'])
def test_half_a_request_gets_a_408_and_is_closed(caller, half, is_first):
    if not is_first:
        caller.sendall(GET)
        assert next_status(caller) == 200
    caller.sendall(half)
    assert (next_status(caller), caller.recv(1)) == (408, b"")


def test_a_connection_that_says_nothing_is_closed(caller):
    assert caller.recv(1) == b""


@pytest.mark.parametrize("then", [b"", b"\r\n"])
def test_an_idle_connection_is_closed(caller, then):
    caller.sendall(GET)
    assert next_status(caller) == 200
    caller.sendall(then)
    assert caller.recv(1) == b""


def test_by_default_an_idle_connection_outlasts_a_load_balancers(service):
    google_clouds_seconds = 600
    assert Config.model_fields["keep_alive_seconds"].default > google_clouds_seconds
    with dial(service) as caller:
        caller.sendall(GET)
        assert next_status(caller) == 200
        # Past the five seconds after which uvicorn, left to itself, would close it.
        time.sleep(7)
        caller.sendall(GET)
        assert next_status(caller) == 200


@pytest.mark.parametrize("body", [b"123", b"123456789"])
def test_a_connection_is_closed_whose_body_came_after_its_answer(caller, body):
    caller.sendall(POST.replace(b"/observe", b"/nowhere"))
    assert next_status(caller) == 404
    caller.sendall(body)
    assert caller.recv(1) == b""


def test_a_trickle_does_not_put_off_the_limit(caller):
    caller.sendall(GET[:-2] + b"Padding: ")
    with pytest.raises(ConnectionError):
        wait_until(lambda: caller.sendall(b"x"), every=0.1)


def test_the_time_that_an_answer_takes_is_not_held_against_the_caller(impatient):
    portfolio, url = Live(connect(impatient)), impatient.settings["database_url"]
    with holding_the_lock(url, portfolio):
        # Only now, or the preparations would use up the time that a request has to arrive.
        caller = dial(impatient)
        caller.sendall(GET.replace(b"/healthz", f"/next-arm?portfolio={portfolio.id}".encode()))
        wait_for_the_lock(url)
        caller.sendall(b"\r\n")
        with dial(impatient) as later:
            assert later.recv(1) == b""
    with caller:
        assert next_status(caller) == 200
