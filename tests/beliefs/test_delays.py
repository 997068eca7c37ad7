import numpy as np
import pytest

from benchmarks.delays import shares
from nextarm.beliefs import ages, delays
from nextarm.beliefs.arms import believe
from nextarm.beliefs.evidence import reported_evidence
from nextarm.beliefs.memory import DAY_SECONDS, EVIDENCE, Memory
from nextarm.ledger.beliefs import priors_of
from nextarm.ledger.money import MICROS
from nextarm.ledger.settings import Portfolio

NOW = 1.8e9


def priors(count, objective="clicks"):
    campaigns = [{"id": str(n), "cost": 1} for n in range(count)]
    body = {"id": "p", "budget": 0, "objective": objective, "campaigns": campaigns}
    portfolio = Portfolio.model_validate(body)
    return priors_of(portfolio, portfolio.campaigns)


def learn(memory, row, evidence, age, delay):
    """If it has come by now."""
    if delay <= age:
        at = NOW - age
        memory.add(row, EVIDENCE, evidence, at, NOW)
        memory.add_arrival(row, evidence.funnel_exposure, evidence, delay, at, NOW)


def play(memory, row, play_ages, clicks_by_delay, conversions_by_delay=()):
    for age in play_ages:
        learn(memory, row, reported_evidence(0, 0, MICROS), age, 0)
        for delay, clicks in clicks_by_delay.items():
            learn(memory, row, reported_evidence(0, clicks, 0), age, delay)
        for delay, conversions in dict(conversions_by_delay).items():
            learn(memory, row, reported_evidence(0, 0, 0, conversions, conversions), age, delay)


def rates(memory, objective="clicks"):
    arms = believe(priors(len(memory.dates), objective), memory, NOW)
    return arms["alpha"] / arms["beta"] * arms["exposure"]


@pytest.mark.parametrize("fading", [0, 0.5, 2])
@pytest.mark.parametrize("scale", [2, 13, 22])
def test_the_share_older_than_an_age_is_that_of_the_plays_themselves(scale, fading):
    step = ages.AGES[scale]
    for oldest in (0.5, 2.5, 4):
        play_ages = np.linspace(0, oldest, 500) * step
        weights = np.exp(-fading * play_ages / step)
        logs = ages.logs_of(np.exp(-np.outer(ages.RATES, play_ages)).sum(axis=1)[np.newaxis])
        total, share, _ = ages.older_than(logs, fading / step, np.array([scale]))
        assert total == pytest.approx(weights.sum(), rel=0.01)
        assert share == pytest.approx(weights[play_ages > step].sum() / weights.sum(), abs=0.06)


@pytest.mark.parametrize("delay", [0.3, 7, 1_000, 2 * DAY_SECONDS, 21 * DAY_SECONDS])
@pytest.mark.parametrize(("half_lives", "error"), [(None, 0.25), (1, 0.2), (1 / 3, 0.15)])
def test_a_fixed_delay_that_hides_half_of_the_clicks_or_more_is_allowed_for(
    delay, half_lives, error
):
    memory = Memory(2, half_lives and half_lives * delay / DAY_SECONDS)
    play_ages = np.linspace(0, 2 * delay, 60)
    play(memory, 0, play_ages, {delay: 40})
    play(memory, 1, play_ages, {delay / 20: 20})
    assert rates(memory) == pytest.approx([40, 20], rel=error)


@pytest.mark.parametrize("delay", 3_600 * 2 ** np.linspace(0, 1, 8))
def test_a_delay_of_five_half_lives_gives_no_wild_rate(delay):
    memory = Memory(1, delay / 5 / DAY_SECONDS)
    play(memory, 0, np.linspace(0, 4 * delay, 100), {delay: 1_000})
    assert 400 < rates(memory)[0] < 1_500


def test_a_mixture_of_delays_is_allowed_for_and_its_awaited_plays_are_pending():
    memory, hour = Memory(1, None), 3_600
    play(memory, 0, np.linspace(0, 100 * hour, 200), {0: 4, hour: 2, 50 * hour: 4})
    assert rates(memory) == pytest.approx([10], rel=0.1)
    pending = believe(priors(1), memory, NOW)["pending"]
    assert pending == pytest.approx([0.4 * 100 + 0.2 * 2], rel=0.2)


def test_a_new_campaign_borrows_the_portfolios_delays_until_it_shows_its_own():
    memory, day = Memory(3, None), DAY_SECONDS
    play(memory, 0, np.linspace(0, 30 * day, 100), {3 * day: 5})
    play(memory, 1, np.linspace(0, day, 30), {3 * day: 5})
    play(memory, 2, np.linspace(0, 30 * day, 100), {0: 2})
    assert rates(memory)[[0, 2]] == pytest.approx([5, 2], rel=0.05)
    # Without the others' shape it would be one click in thirty plays.
    assert rates(memory)[1] > 3 / 30
    assert believe(priors(3), memory, NOW)["pending"][1] > 15


@pytest.mark.parametrize("objective", ["conversions", "value"])
def test_conversions_have_a_delay_of_their_own(objective):
    memory, day = Memory(2, None), DAY_SECONDS
    play(memory, 0, np.linspace(0, 20 * day, 100), {0: 50}, {10 * day: 4})
    play(memory, 1, np.linspace(0, 20 * day, 100), {60: 50}, {600: 3})
    assert rates(memory) == pytest.approx([50, 50], rel=0.02)
    assert rates(memory, objective) == pytest.approx([4, 3], rel=0.2)


def test_once_everything_has_come_the_beliefs_are_those_without_delays():
    late, prompt = Memory(1, None), Memory(1, None)
    play(late, 0, np.linspace(2_000, 3_000, 20), {60: 3})
    play(prompt, 0, np.linspace(2_000, 3_000, 20), {0: 3})
    assert not prompt.has_late_outcomes
    assert rates(late) == pytest.approx(rates(prompt), rel=1e-5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("half_life_days", [None, 1e-6, 0.01, 7, 1e6])
def test_shares_stay_in_range_whatever_has_come(half_life_days):
    for seed in range(20):
        rng, memory = np.random.default_rng(seed), Memory(4, half_life_days)
        for _ in range(6):
            age, clicks, cost = 10 ** rng.uniform([-3, 0, 0], [9, 12, 18]) * (rng.random(3) < 0.8)
            evidence = reported_evidence(0, clicks, cost, clicks, clicks)
            learn(memory, rng.integers(3), evidence, age, age * rng.random())
        arms = believe(priors(4, "value"), memory, NOW)
        assert all(np.all((arms[name] > 0) & (arms[name] < np.inf)) for name in ("alpha", "beta"))
        assert np.all(arms["pending"] >= 0)


def test_the_sums_keep_the_layout_in_which_they_are_stored():
    sums = delays.arrival_sums(5.0, reported_evidence(0, 2, 0), 1.5 * 1.75)
    assert sums.tolist() == [5.0] * 32 + [0.0] * 15 + [1.0, 0, 0, 1.0] + [0.0] * 62


@pytest.mark.parametrize(
    ("policy", "seconds", "half_lives"),
    [
        ("irs-index", 0.5, None),
        ("irs-index", 21 * DAY_SECONDS, 1 / 3),
        ("gittins", 100, 1),
        ("gittins", 14 * DAY_SECONDS, None),
        ("bts", 0.8, 1 / 3),
        ("bts", 5_000, None),
    ],
)
def test_twice_as_good_and_twenty_times_later_gets_most_of_the_money(policy, seconds, half_lives):
    case, days = [(4, f"{seconds}s"), (2, f"{seconds / 20:.3f}s")], seconds / DAY_SECONDS
    flight = {"plays": 300, "days": 10 * days, "half_life_days": half_lives and half_lives * days}
    served, naive = (shares(case, policy, 0, tells, **flight)[0] for tells in (True, False))
    assert served > max(0.6, naive + 0.1)
