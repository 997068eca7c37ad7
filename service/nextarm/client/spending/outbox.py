"""Outcomes that the service has yet to confirm. Each keeps its id and figures once it has them."""

from collections import defaultdict, deque
from itertools import islice
from typing import Any
from uuid import uuid4

from nextarm.client.spending.figures import Figures

Outcome = dict[str, Any]

# About 30 MB. Settlements are taken beyond it, since only the plays in hand can add any.
MOST_WAITING = 50_000
# Under the megabyte that nginx allows a body by default, even with the longest ids.
_BATCH = 400


class Outbox:
    def __init__(self, portfolio: str) -> None:
        self._portfolio = portfolio
        self._sealed: deque[Outcome] = deque()
        self._changes: defaultdict[str, Figures] = defaultdict(Figures)

    def __len__(self) -> int:
        return len(self._sealed) + len(self._changes)

    def has_room(self, decision_id: str, event_id: str | None) -> bool:
        return len(self) < MOST_WAITING or (event_id is None and decision_id in self._changes)

    def put(self, decision_id: str, **fields: Any) -> None:
        self._sealed.append({"portfolio": self._portfolio, "decision_id": decision_id, **fields})

    def adjust(self, decision_id: str, change: Figures, event_id: str | None = None) -> None:
        """A decision's changes are added together until `seal`, unless they have ids."""
        if event_id is None:
            self._changes[decision_id].add(change)
        else:
            self.put(decision_id, event_id=event_id, **change.fields())

    def seal(self) -> None:
        for decision_id, change in self._changes.items():
            if change != Figures():
                self.adjust(decision_id, change, uuid4().hex)
        self._changes.clear()

    def next_batch(self) -> list[Outcome]:
        return list(islice(self._sealed, _BATCH))

    def confirm(self, batch: list[Outcome]) -> None:
        for _ in batch:
            self._sealed.popleft()

    def everything(self) -> list[Outcome]:
        self.seal()
        return list(self._sealed)
