"""One process's stock, its lock, and the thread that does all of its talking to the service."""

import logging
import math
import os
import random
import threading
import time
from functools import partial

from nextarm.client.clients import Client
from nextarm.client.errors import ApiError, CallError
from nextarm.client.spending.bell import Bell
from nextarm.client.spending.outbox import Outcome
from nextarm.client.spending.stock import Stock
from nextarm.client.spending.supply import Ask, Supply
from nextarm.client.spending.terms import Terms

logger = logging.getLogger("nextarm.spender")

# Linux's monotonic clock stops while the machine sleeps, and reservations run out meanwhile.
_BOOT_CLOCK = getattr(time, "CLOCK_BOOTTIME", None)
clock = time.monotonic if _BOOT_CLOCK is None else partial(time.clock_gettime, _BOOT_CLOCK)

_ROUND_SECONDS = 0.5
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS, _LONGEST_RETRY_AFTER = 0.1, 5.0, 60.0
# The same request would be refused again. After any other error it may yet be taken.
_FINAL = (404, 409, 422)
_jitter = random.SystemRandom()


class Courier:
    def __init__(self, client: Client, terms: Terms) -> None:
        self.pid = os.getpid()
        # Re-entrant, since a signal's handler may close the spender in the middle of a bid.
        self.lock = threading.RLock()
        self._stopped, self._is_running = threading.Condition(self.lock), False
        self._woken, self._closing = Bell(), Bell()
        self.stock = Stock(terms, self._woken.ring)
        self.is_closed = False
        # What ended the latest round, if it failed; and the latest request that was refused.
        self.failure: Exception | None = None
        self.refusal: ApiError | None = None
        self.has_tried = threading.Event()
        self._client, self._terms, self._supply = client, terms, Supply(terms, self.stock)
        # The request for plays that has had no answer yet.
        self.ask: Ask | None = None
        self._notices_until = self._ends_at = math.inf
        self._thread = threading.Thread(target=self._run, name="nextarm-spender", daemon=True)

    def start(self) -> None:
        self._is_running = True
        self._thread.start()

    def close(self, seconds: float) -> list[Outcome]:
        with self.lock:
            if not self.is_closed:
                self._notices_until, self._ends_at = clock() + seconds / 2, clock() + seconds
                self._supply.retire_all()
                # Last, so that a handler which closes it sooner does those steps too.
                self.is_closed = True
        self._closing.ring()
        self._woken.ring()
        deadline = time.monotonic() + seconds
        with self.lock:
            # Unlike a join, this frees the lock even if an interrupted bid holds it too. It looks
            # again often, because a handler's close may have taken the notice meant for this one.
            while self._is_running and (left := deadline - time.monotonic()) > 0:
                self._stopped.wait(min(left, _FIRST_PAUSE_SECONDS))
            self._supply.retire_all()
            self.stock.settle(math.inf)
            return self.stock.outbox.everything()

    def _run(self) -> None:
        try:
            self._make_rounds()
        finally:
            with self.lock:
                self._is_running = False
                self._stopped.notify_all()

    def _make_rounds(self) -> None:
        failures = 0
        while clock() < self._ends_at and not self._is_done():
            self._woken.wait(0)
            try:
                self._round()
            except Exception as error:
                self._note(error)
                failures += 1
            else:
                self._note(None)
                failures = 0
            if failures:
                self._pause(failures)
            elif not self._is_done():
                self._woken.wait(_FIRST_PAUSE_SECONDS if self.is_closed else _ROUND_SECONDS)

    def _is_done(self) -> bool:
        with self.lock:
            return self.is_closed and not (self.stock.unsettled or self.stock.outbox or self.ask)

    def _note(self, failure: Exception | None) -> None:
        name = self._terms.portfolio
        if failure and not self.failure:
            trace = None if isinstance(failure, CallError) else failure
            logger.warning("spending what is held of %s: %s", name, failure, exc_info=trace)
        elif self.failure and not failure:
            logger.info("the service answers for %s again", name)
        self.failure = failure
        self.has_tried.set()

    def _pause(self, failures: int) -> None:
        longest = min(_FIRST_PAUSE_SECONDS * 2 ** min(failures, 10), _LONGEST_PAUSE_SECONDS)
        asked = getattr(self.failure, "retry_after_seconds", None) or 0
        if self.is_closed:
            time.sleep(max(min(asked + _FIRST_PAUSE_SECONDS, self._ends_at - clock()), 0))
        else:
            self._closing.wait(min(asked, _LONGEST_RETRY_AFTER) + longest * _jitter.uniform(0.5, 1))

    def _round(self) -> None:
        """Reports go first, so that a spender which cannot report is granted nothing more."""
        self._report()
        if self.ask:
            self._send(self.ask)
        began = clock()
        with self.lock:
            queue = self._supply.queue(began)
        for audience in queue:
            with self.lock:
                ask = None if self.is_closed else self._supply.ask_for(audience, clock())
                self.ask = ask
            if ask:
                self._send(ask)
        with self.lock:
            self._supply.retire_stale(began)

    def _report(self) -> None:
        outbox = self.stock.outbox
        with self.lock:
            now = clock()
            if self.stock.settle(math.inf if now >= self._notices_until else now):
                self._supply.stop_waiting(now)
            # In an outage changes go on being added together, which keeps them few.
            if not (self.failure and outbox.next_batch()):
                outbox.seal()
            waiting = len(outbox)
        while waiting > 0:
            with self.lock:
                batch = outbox.next_batch()
            if not batch:
                return
            results = self._client.observe_batch(batch).results
            for outcome, result in zip(batch, results, strict=True):
                if result.problem:
                    logger.error("the service refused %r: %s", outcome, result.problem.detail)
            with self.lock:
                outbox.confirm(batch)
            waiting -= len(batch)

    def _send(self, ask: Ask) -> None:
        eligible = ask.audience.eligible
        try:
            answer = self._client.next_arms(
                self._terms.portfolio,
                ask.plays,
                campaigns=None if eligible is None else sorted(eligible),
                request_id=ask.request_id,
            )
        except ApiError as error:
            if error.status not in _FINAL or error.problem.type == "about:blank":
                raise
            if ask.audience.reason != "refused":
                logger.error("the service refused plays of %s: %s", self._terms.portfolio, error)
            with self.lock:
                self._supply.note_answer(ask, "refused", None, clock())
                self.ask, self.refusal = None, error
            return
        with self.lock:
            self._supply.receive(ask, answer, clock())
            self.ask = None
            if self.is_closed:
                self._supply.retire_all()
