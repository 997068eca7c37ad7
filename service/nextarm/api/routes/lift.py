"""What the holdout has shown."""

from datetime import datetime

from starlette.responses import Response

from nextarm import answers
from nextarm.api.routing import Call, answer, router_for
from nextarm.api.views import View
from nextarm.ledger import trial
from nextarm.ledger.book import Book
from nextarm.ledger.money import MICROS, format_micros

router = router_for("read", "outlook")


@router.get("/portfolios/{portfolio}/lift", response_model=answers.Lift)
async def get_lift(call: Call, portfolio: str) -> Response:
    """The policy's outcome for its money over the holdout's. It may be read at any time."""
    return answer(await call.service.desks.submit(portfolio, _view, heavy=True))


def _view(book: Book, now: datetime) -> View:
    measured = trial.measure(book, now)
    policy, holdout = (
        {
            "plays": plays,
            "spent": format_micros(round(spent * MICROS)),
            "outcome": round(outcome, 6),
        }
        for plays, spent, outcome in measured.sides
    )
    return {
        "portfolio": book.settings.id,
        "objective": book.settings.objective,
        "holdout": book.settings.holdout,
        "lift": measured.value,
        "low": measured.low,
        "high": measured.high,
        "reason": measured.reason,
        "lift_if_curve_holds": measured.if_curve_holds,
        "sides": {"policy": policy, "holdout": holdout},
    }
