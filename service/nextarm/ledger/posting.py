"""Moving the totals, the daily sums and the beliefs. Every change to them passes through here."""

from datetime import datetime, timedelta

from nextarm.beliefs.evidence import NO_EVIDENCE, Evidence
from nextarm.ledger import learning, pacing, spending, trial, watching
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.days import period_start
from nextarm.ledger.decision import FIRST_FORMAT, Decision
from nextarm.ledger.holdout import Draw
from nextarm.ledger.models import BinomialReward, FixedCost, TwoPointCost
from nextarm.ledger.totals import Figures, Period, Totals


def post_grant(
    book: Book,
    campaign: Campaign,
    grant_micros: int,
    policy: str,
    seed: int,
    draw: Draw,
    request_id: str | None,
    now: datetime,
) -> Decision:
    reward, cost = campaign.settings.reward, campaign.settings.cost
    book.decision_count += 1
    decision = Decision(
        number=book.decision_count,
        seed=seed,
        campaign=campaign.settings.id,
        policy=policy,
        request_id=request_id,
        decided_at=now,
        expires_at=now + timedelta(seconds=book.settings.reservation_ttl_seconds),
        grant_micros=grant_micros,
        planned_impressions=reward.impressions if type(reward) is BinomialReward else None,
        cost_is_fixed=type(cost) is FixedCost,
        low_micros=cost.low_micros if type(cost) is TwoPointCost else None,
        format=book.format,
        holdout_share=draw.share,
        holdout_chance=draw.chance,
    )
    book.changes.granted.append(decision)
    book.recalled.decisions[decision.number] = decision
    if book.next_expiry is None or decision.expires_at < book.next_expiry:
        book.next_expiry = decision.expires_at
    _post(book, campaign, *decision.effect(), now, now, now)
    trial.post(campaign, None, decision, now)
    if decision.format != FIRST_FORMAT:
        watching.note_grant(book, campaign, decision)
    return decision


def post_revision(book: Book, revised: Decision, now: datetime) -> None:
    """Take back what the decision added so far, and add what it adds now."""
    before, campaign = book.recalled.decisions[revised.number], book.campaigns[revised.campaign]
    book.recalled.decisions[revised.number] = book.changes.revised[revised.number] = revised
    if book.format != FIRST_FORMAT:
        revised.last_event = book.version + 1
    old_totals, old_evidence = before.effect()
    totals, evidence = revised.effect()
    totals.add(old_totals, -1)
    if old_evidence is not NO_EVIDENCE:
        evidence = evidence.plus(old_evidence, -1)
    book.deferred_micros += revised.deferred_micros - before.deferred_micros
    book.changes.overrun_micros += max(totals.overrun_micros, 0)
    _post(book, campaign, totals, evidence, revised.decided_at, revised.decided_at, now)
    trial.post(campaign, before, revised, now)
    if revised.format == FIRST_FORMAT:
        return
    if totals.committed_micros < -revised.grant_micros:
        pacing.note_refund(book, campaign, revised.decided_at, now)
    if any(evidence):
        played_at, seconds = min(revised.decided_at, now).timestamp(), now.timestamp()
        # What comes with a settlement is not late, however long that took.
        delay = seconds - played_at if revised.state == before.state else 0.0
        exposure = evidence.funnel_exposure
        book.memory.add_arrival(campaign.position, exposure, evidence, delay, played_at, seconds)
    if revised.state == "settled" and before.state != "settled":
        watching.note_settlement(book, campaign, revised, now)


def post_outside(
    book: Book,
    campaign: Campaign,
    figures: Figures,
    evidence: Evidence,
    charge: bool,
    at: datetime,
    known_at: datetime,
    now: datetime,
) -> None:
    if not charge:
        campaign.history = campaign.history.plus(figures)
    _post(book, campaign, Totals.of(figures) if charge else Totals(), evidence, at, known_at, now)


def _post(
    book: Book,
    campaign: Campaign,
    totals: Totals,
    evidence: Evidence,
    played_at: datetime,
    known_at: datetime,
    now: datetime,
) -> None:
    key = campaign.settings.id, period_start(played_at)
    period = book.changes.periods.get(key)
    if period is None:
        period = book.changes.periods[key] = Period(*key)
        book.changes.campaigns[campaign.settings.id] = campaign
        campaign.used = True
    book.totals.add(totals)
    campaign.totals.add(totals)
    period.totals.add(totals)
    spending.add_to_day(book, campaign, totals.committed_micros, played_at, now)
    if evidence is not NO_EVIDENCE and any(evidence):
        period.evidence = period.evidence.plus(evidence)
        learning.learn(book, campaign, evidence, played_at, known_at, now)
