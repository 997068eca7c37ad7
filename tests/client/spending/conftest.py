from contextlib import ExitStack

import pytest

from nextarm import Client, Spender
from nextarm.client.spending import courier, spender
from tests.support.relay import Relay


@pytest.fixture
def relay(service):
    with Relay(service) as made:
        yield made


@pytest.fixture
def open_spender(relay, monkeypatch):
    """Makes spenders that call through `relay`, or `url`, and hurry their rounds."""
    monkeypatch.setattr(courier, "_ROUND_SECONDS", 0.01)
    monkeypatch.setattr(courier, "_LONGEST_PAUSE_SECONDS", 0.02)
    with ExitStack() as stack:

        def make(portfolio, url=relay.url, **options):
            client = stack.enter_context(Client(url, retries=0))
            made = Spender(client, portfolio.id, **options)
            stack.callback(made.close, 0.2)
            return made

        yield make


@pytest.fixture
def skip_ahead(monkeypatch):
    """Moves the spenders' clock on by some seconds."""
    real, skipped = courier.clock, [0]
    for module in (courier, spender):
        monkeypatch.setattr(module, "clock", lambda: real() + sum(skipped))
    return skipped.append
