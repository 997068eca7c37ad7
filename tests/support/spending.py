"""For the tests of spenders."""

from functools import partial

from tests.support.servers import wait_until

soon = partial(wait_until, every=0.002)


def decisions(portfolio):
    """Oldest first."""
    return portfolio.read("/decisions", limit=1000)["decisions"][::-1]
