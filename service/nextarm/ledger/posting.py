"""Moving the totals, the daily sums and the beliefs. Every change to them passes through here."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta

from nextarm.ledger.book import Book, Campaign
from nextarm.ledger.days import ONE_DAY, local_day, period_start
from nextarm.ledger.decision import Decision
from nextarm.ledger.evidence import NO_EVIDENCE, Evidence, fade, reported_evidence
from nextarm.ledger.models import BinomialReward, FixedCost, TwoPointCost
from nextarm.ledger.settings import OnExpiry
from nextarm.ledger.totals import Figures, Period, Totals


def post_grant(
    book: Book,
    campaign: Campaign,
    grant_micros: int,
    policy: str,
    seed: int,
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
    )
    book.changes.granted.append(decision)
    book.recalled.decisions[decision.number] = decision
    if book.next_expiry is None or decision.expires_at < book.next_expiry:
        book.next_expiry = decision.expires_at
    _post(book, campaign, *decision.effect(), played_at=now, now=now)
    return decision


def settled(decision: Decision, figures: Figures) -> Decision:
    return replace(decision, state="settled", settlement=figures)


def adjusted(decision: Decision, change: Figures) -> Decision:
    return replace(decision, adjustments=change.plus(decision.adjustments or Figures()))


def expired(decision: Decision, rule: OnExpiry) -> Decision:
    return replace(decision, state="expired", expired_as=rule)


def post_revision(book: Book, revised: Decision, now: datetime) -> None:
    """Take back what the decision added so far, and add what it adds now."""
    before = book.recalled.decisions[revised.number]
    book.recalled.decisions[revised.number] = book.changes.revised[revised.number] = revised
    old_totals, old_evidence = before.effect()
    totals, evidence = revised.effect()
    totals.add(old_totals, -1)
    if old_evidence is not NO_EVIDENCE:
        evidence = evidence.plus(old_evidence, -1)
    book.deferred_micros += revised.deferred_micros - before.deferred_micros
    book.changes.overrun_micros += max(totals.overrun_micros, 0)
    _post(book, book.campaigns[revised.campaign], totals, evidence, revised.decided_at, now)


def post_outside(
    book: Book, campaign: Campaign, figures: Figures, charge: bool, at: datetime, now: datetime
) -> None:
    reward, cost = campaign.settings.reward, campaign.settings.cost
    two_point = None
    if isinstance(reward, BinomialReward) and isinstance(cost, TwoPointCost):
        two_point = cost.low_micros, cost.price_micros, figures.impressions / reward.impressions
    binomial = isinstance(reward, BinomialReward)
    evidence = reported_evidence(*figures, binomial=binomial, two_point=two_point)
    if charge:
        totals = Totals(0, 0, *figures)
    else:
        totals = Totals()
        campaign.history = campaign.history.plus(figures)
    _post(book, campaign, totals, evidence, at, now)


def recount(book: Book, now: datetime, *, days: bool, evidence: bool) -> None:
    """Derive the daily sums or the evidence again, for a new time zone or half-life."""
    if days:
        book.days = Counter()
    if evidence:
        book.refaded_at = now
    for campaign_id, campaign in book.campaigns.items():
        book.changes.campaigns[campaign_id] = campaign
        if days:
            campaign.days = Counter()
        if evidence:
            campaign.evidence, campaign.evidence_at = NO_EVIDENCE, None
    for period in [*book.recalled.periods, *book.changes.periods.values()]:
        campaign = book.campaigns[period.campaign]
        if days:
            _add_to_day(book, campaign, period.totals.committed_micros, period.starts_at, now)
        if evidence and any(period.evidence):
            _learn(book, campaign, period.evidence, period.starts_at, now)


def _post(
    book: Book,
    campaign: Campaign,
    totals: Totals,
    evidence: Evidence,
    played_at: datetime,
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
    _add_to_day(book, campaign, totals.committed_micros, played_at, now)
    if any(evidence):
        period.evidence = period.evidence.plus(evidence)
        _learn(book, campaign, evidence, played_at, now)


def _add_to_day(
    book: Book, campaign: Campaign, micros: int, played_at: datetime, now: datetime
) -> None:
    day = local_day(played_at, book.settings.timezone)
    if day not in campaign.days:
        # Yesterday is kept for a replica whose clock has not reached midnight yet.
        yesterday = local_day(now, book.settings.timezone) - ONE_DAY
        if day < yesterday:
            return
        _forget_before(yesterday, campaign.days, book.days)
    campaign.days[day] += micros
    book.days[day] += micros


def _forget_before(first_kept: date, *sums: Counter[date]) -> None:
    for days in sums:
        for day in [day for day in days if day < first_kept]:
            del days[day]


def _learn(
    book: Book, campaign: Campaign, evidence: Evidence, played_at: datetime, now: datetime
) -> None:
    if book.refaded_at is not None and played_at <= book.refaded_at:
        played_at = period_start(played_at)
    played_at = min(played_at, now)
    latest = max(played_at, campaign.evidence_at or played_at)
    half_life = book.settings.half_life_days
    weight = fade((latest - played_at) / ONE_DAY, half_life)
    campaign.evidence = campaign.evidence_as_of(latest, half_life).plus(evidence, weight)
    campaign.evidence_at = latest
    book.beliefs_changed()
