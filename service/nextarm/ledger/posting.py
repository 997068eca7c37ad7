"""Moving the totals, the daily sums and the beliefs. Every change to them passes through here."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from nextarm.beliefs.evidence import NO_EVIDENCE, Evidence
from nextarm.ledger import learning, pacing, spending, trial, watching
from nextarm.ledger.book import Book
from nextarm.ledger.campaign import Campaign
from nextarm.ledger.contest import Play
from nextarm.ledger.days import period_start
from nextarm.ledger.decision import FIRST_FORMAT, Decision
from nextarm.ledger.models import BinomialReward, FixedCost, TwoPointCost
from nextarm.ledger.totals import Figures, Period, Totals


def decisions_for(
    book: Book, plays: Sequence[Play], first_seed: int, request_id: str | None, now: datetime
) -> list[Decision]:
    """The book's next decisions, were these plays granted."""
    expires_at = now + timedelta(seconds=book.settings.reservation_ttl_seconds)
    first, decisions = book.decision_count + 1, []
    for offset, (campaign, micros, policy, share, chance) in enumerate(plays):
        settings = campaign.settings
        reward, cost = settings.reward, settings.cost
        # By position, since keywords would double the time of a batch's longest step.
        decision = Decision(
            *(first + offset, first_seed + offset, settings.id, policy, request_id),
            *(now, expires_at, micros),
            reward.impressions if type(reward) is BinomialReward else None,
            type(cost) is FixedCost,
            cost.low_micros if type(cost) is TwoPointCost else None,
        )
        decision.format = book.format
        decision.holdout_share, decision.holdout_chance = share, chance
        decisions.append(decision)
    return decisions


def post_grants(book: Book, decisions: Sequence[Decision]) -> None:
    """Those of one request, from `decisions_for`."""
    now, expires_at = decisions[0].decided_at, decisions[0].expires_at
    book.decision_count += len(decisions)
    book.changes.granted += decisions
    if book.next_expiry is None or expires_at < book.next_expiry:
        book.next_expiry = expires_at
    seconds, reserved = now.timestamp(), defaultdict[str, list[int]](list)
    for decision in decisions:
        campaign = book.campaigns[decision.campaign]
        book.recalled.decisions[decision.number] = decision
        reserved[decision.campaign].append(decision.grant_micros)
        if decision.holdout_share:
            trial.post(campaign, None, decision, now)
        if decision.format != FIRST_FORMAT:
            watching.note_grant(book, campaign, decision.number, seconds)
    for name, grants in reserved.items():
        totals = Totals(pending=len(grants), reserved_micros=sum(grants))
        _post(book, book.campaigns[name], totals, NO_EVIDENCE, now, now, now)


def post_revision(book: Book, revised: Decision, now: datetime) -> None:
    """Take back what the decision added so far, and add what it adds now."""
    before, campaign = book.recalled.decisions[revised.number], book.campaigns[revised.campaign]
    book.recalled.decisions[revised.number] = book.changes.revised[revised.number] = revised
    if book.format != FIRST_FORMAT:
        revised.last_event = book.version + 1
    old_totals, old_evidence = before.effect()
    totals, evidence = revised.effect()
    totals = totals.minus(old_totals)
    if old_evidence is not NO_EVIDENCE:
        evidence = evidence.plus(old_evidence.times(-1))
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
        campaign.used = True
    book.touch(campaign)
    book.totals.add(totals)
    campaign.totals.add(totals)
    period.totals.add(totals)
    spending.add_to_day(book, campaign, totals.committed_micros, played_at, now)
    if evidence is not NO_EVIDENCE and any(evidence):
        period.evidence = period.evidence.plus(evidence)
        learning.learn(book, campaign, evidence, played_at, known_at, now)
