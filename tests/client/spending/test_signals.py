"""A signal's handler runs between any two lines of a call, and may close the spender there."""

import atexit
import sys
import threading
from itertools import count

import pytest

from nextarm import Client, Spender
from tests.support.spending import soon


def interrupted_at(line, call, handler):
    """Run `call`, and `handler` in its thread before its nth line. False if it has fewer."""
    lines, ended = count(), threading.Event()

    def trace(frame, event, argument):
        if event == "line" and next(lines) == line:
            handler()
        return trace

    def run():
        sys.settrace(trace)
        call()
        sys.settrace(None)
        ended.set()

    threading.Thread(target=run, daemon=True).start()
    assert ended.wait(20), f"stuck or failed at line {line}"
    return next(lines) > line


@pytest.mark.slow
def test_a_signal_that_closes_it_at_any_line_of_a_close_loses_nothing(service, live):
    portfolio, unsent = live(budget=10**6, policy="bts"), []

    def close():
        unsent.extend(spender.close(600))

    with Client(service.url) as client:
        for line in count():
            spender = Spender(client, portfolio.id, ahead=1)
            # To close one that is stuck would hang the whole run.
            atexit.unregister(spender.close)
            soon(lambda: spender.spend(1))
            was_interrupted = interrupted_at(line, close, close)
            after = portfolio.read()
            assert (after["spent"], after["reserved"], unsent) == (str(line + 1), "0", []), line
            if not was_interrupted:
                break
    assert line > 20
