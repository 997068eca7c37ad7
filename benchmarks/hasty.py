"""`nextarm` with a planted fault: it answers before it commits. The fault run must catch it."""

from datetime import datetime
from typing import Any

from nextarm.cli.app import main
from nextarm.ledger.book import Book
from nextarm.store import desk
from tests.support import stepped

apply = desk.Desk._apply


def apply_and_answer(
    self: desk.Desk, book: Book, group: list[desk.Job], now: datetime
) -> list[Any]:
    results = apply(self, book, group, now)
    for job, result in zip(group, results, strict=False):
        job.answer.get_loop().call_soon_threadsafe(desk._answer, job, result)
    return results


desk.Desk._apply = apply_and_answer
stepped.install()

if __name__ == "__main__":
    main()
