from datetime import UTC, datetime, timedelta, timezone

from hypothesis import given, reject
from hypothesis import strategies as st

from nextarm.ledger.refusals import InvalidError
from tests.support.ledger import Ledger

offsets = st.integers(-12, 14).map(lambda hours: timezone(timedelta(hours=hours)))
moments = st.builds(
    lambda year, hours, zone: (
        datetime(year, 1, 1, tzinfo=UTC) + timedelta(hours=hours)
    ).astimezone(zone),
    st.sampled_from([1970, 2026, 3000]),
    st.integers(-14, 14),
    offsets,
)
amounts = st.decimals(0, 10**12, places=7)


@given(
    ends_at=moments,
    name=st.text(),
    budget=amounts,
    half_life_days=st.floats(1e-6, 1e6),
    cost=amounts,
    rate=st.floats(1e-9, 1e15),
)
def test_whatever_is_accepted_reads_back_from_its_stored_form(cost, rate, **settings):
    campaign = {"id": "a", "cost": cost, "reward": {"shape": 1, "rate": rate}}
    try:
        book = Ledger(campaigns=[campaign], **settings).book
    except InvalidError:
        reject()
    for accepted in (book.settings, book.campaigns["a"].settings):
        assert accepted.model_validate_json(accepted.model_dump_json()) == accepted
