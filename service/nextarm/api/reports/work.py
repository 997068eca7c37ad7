"""What the commands would say of a report, in the shapes of `nextarm.answers`."""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from itertools import chain, islice
from pathlib import Path
from typing import Any

from nextarm.api.reports.requests import Report, ReportToFit, ReportToPlan, ReportToReplay
from nextarm.errors import NextarmError
from nextarm.ledger.money import MICROS, format_micros
from nextarm.ledger.refusals import parse
from nextarm.ledger.settings import Portfolio
from nextarm.offline.fit import objectives
from nextarm.offline.fit.loading import history_rows
from nextarm.offline.fit.making_way import changed_body, make_way
from nextarm.offline.fit.model import RECENT_DAYS, Choices
from nextarm.offline.fit.portfolio import fit_portfolio, fittable
from nextarm.offline.logs.notes import Notes
from nextarm.offline.logs.reading import read_log
from nextarm.offline.logs.sources import open_table
from nextarm.offline.plan.planning import make_plan
from nextarm.offline.plan.settings import PlanSettings
from nextarm.offline.plan.wording import label, sentences
from nextarm.offline.replay.evaluate import replay_log
from nextarm.offline.replay.settings import ReplaySettings

View = dict[str, Any]

# About 40 MB of JSON, which a browser has to hold and send back.
_MOST_CAMPAIGN_DAYS = 200_000
_LONGEST_HEADING = 200


def inspect(path: Path, report: Report) -> View:
    """A file whose header can be found is answered even if it is refused, so as to be corrected."""
    options = report.reading.options()
    view: View = dict.fromkeys(("reading", "refusal", "objective", "daily_spend"))
    try:
        log = read_log(path, options)
        view["reading"] = log.describe()
        history, _ = fittable(log, Choices())
    except NextarmError as error:
        view |= {"refusal": explain(error, path), "objectives": []}
    else:
        recent = history.last(RECENT_DAYS)
        view |= {
            "objectives": objectives.shown(history),
            "objective": objectives.furthest_objective(history),
            "daily_spend": recent.cost.sum() / recent.lengths.sum(),
        }
    try:
        header = open_table(path, options, Notes()).header
    except Exception:
        if view["refusal"] is None:
            raise
        # Reading has met the same fault, and has put it into words.
        raise NextarmError(view["refusal"]) from None
    return view | {"header": [name.strip()[:_LONGEST_HEADING] for name in header]}


def fit(path: Path, report: ReportToFit) -> View:
    """What `fit`, and then `load --history`, would send to the service."""
    log, now = read_log(path, report.reading.options()), datetime.now(UTC)
    budget = format_micros(report.budget_micros)
    fitted = fit_portfolio(log, budget, _choices(report), days=report.days, today=now.date())
    portfolio = parse(Portfolio, fitted.portfolio)
    warnings = [each for each in (fitted.revenue_warning, *fitted.warnings) if each]
    taught = dict(zip(log.campaigns, portfolio.campaigns, strict=True))
    rows = history_rows(log, portfolio, taught, now.date(), now.date())
    history = list(islice(chain.from_iterable(rows), _MOST_CAMPAIGN_DAYS + 1))
    if len(history) > _MOST_CAMPAIGN_DAYS:
        history = []
        warnings.append(
            f"the report has over {_MOST_CAMPAIGN_DAYS:,} campaign-days, so the portfolio starts "
            "from their sums; nextarm load --history can add the days themselves"
        )
    body = changed_body(portfolio, make_way(portfolio, log, taught, now) if history else {})
    return {"portfolio": body, "history": history, "warnings": warnings}


def replay(path: Path, report: ReportToReplay) -> View:
    """With the policy that `fit` writes."""
    log = read_log(path, report.reading.options())
    result = replay_log(log, ReplaySettings(policies=["irs-index"], choices=_choices(report)))
    by_market = result.whole.lifts["irs-index"] if result.whole else {}
    markets = [
        {
            "elasticity": elasticity,
            "lifts": {
                figure: {"mean": value, "low": low, "high": high}
                for figure, (value, low, high) in lifts.items()
            },
        }
        for elasticity, lifts in by_market.items()
        if lifts
    ]
    return {"headlines": result.headlines(), "markets": markets, "caveats": result.caveats}


def plan(path: Path, report: ReportToPlan) -> View:
    log, micros = read_log(path, report.reading.options()), report.daily_budget_micros
    settings = PlanSettings(
        report.objective, micros and micros / MICROS, elasticity=report.elasticity
    )
    made = make_plan(log, settings)
    campaigns = [
        {name: getattr(each, name) for name in ("current", "proposed", "reason")}
        | {"name": label(made, each.source)}
        for each in made.campaigns
    ]
    return {
        "headlines": sentences(made),
        "currency": log.currency,
        "campaigns": campaigns,
        "warnings": made.warnings,
    }


TASKS: Mapping[str, Callable[[Path, Any], View]] = {
    task.__name__: task for task in (inspect, fit, replay, plan)
}


def explain(error: NextarmError, path: Path) -> str:
    """The path is one that the sender never saw."""
    return str(error).removeprefix(f"{path}: ").replace(str(path), "the file")


def _choices(report: ReportToReplay) -> Choices:
    return Choices(report.objective, report.elasticity)
