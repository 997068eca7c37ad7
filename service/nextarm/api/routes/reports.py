"""`/reports`: what the commands would say of a file. These store nothing."""

import asyncio

from starlette.responses import Response

from nextarm import answers
from nextarm.api.problems import MalformedError
from nextarm.api.reports.requests import Report, ReportToFit, ReportToPlan, ReportToReplay
from nextarm.api.routing import Call, router_for

router = router_for("admin", "reports")


@router.post("/reports/inspect", response_model=answers.Inspection)
async def inspect_report(call: Call, body: Report) -> Response:
    """How a report is read, as `nextarm inspect` says."""
    return await _read(call, "inspect", body)


@router.post("/reports/fit", response_model=answers.FittedReport)
async def fit_report(call: Call, body: ReportToFit) -> Response:
    """The portfolio that `nextarm fit` writes, and the history that `nextarm load` sends."""
    return await _read(call, "fit", body)


@router.post("/reports/replay", response_model=answers.ReplayedReport)
async def replay_report(call: Call, body: ReportToReplay) -> Response:
    """What the default policy would have bought, as `nextarm replay` says."""
    return await _read(call, "replay", body)


@router.post("/reports/plan", response_model=answers.PlannedReport)
async def plan_report(call: Call, body: ReportToPlan) -> Response:
    """Next week's daily budgets, as `nextarm plan` proposes them."""
    return await _read(call, "plan", body)


async def _read(call: Call, task: str, report: Report) -> Response:
    """The work stops when its caller hangs up, or a corrected request would wait behind it."""
    reading = asyncio.create_task(call.service.reader.run(task, report))
    # The body has been read, so the only message left to come is that of a disconnection.
    hanging_up = asyncio.ensure_future(call.receive())
    try:
        await asyncio.wait((reading, hanging_up), return_when=asyncio.FIRST_COMPLETED)
    finally:
        hanging_up.cancel()
        reading.cancel()
    if not reading.done():
        raise MalformedError(None, "the caller hung up")
    return Response(reading.result(), 200, {"Cache-Control": "no-store"}, "application/json")
