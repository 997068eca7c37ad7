from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nextarm.ledger.money import MAX_MICROS, format_micros, to_micros


@pytest.mark.parametrize(
    ("amount", "micros"),
    [
        (3750, 3_750_000_000),
        (0.1, 100_000),
        ("0.0000005", 0),
        ("0.0000015", 2),
        (0.0000025, 2),
        ("0.00000250000000000000000000000000000001", 3),
        ("-1.5e-3", -1500),
        (Decimal("999999999999.999999"), MAX_MICROS - 1),
    ],
)
def test_amounts_round_half_even_to_micros(amount, micros):
    assert to_micros(amount) == micros


@pytest.mark.parametrize(
    "amount", [True, None, "", "1,5", "NaN", "1_0", " 1", float("inf"), "1000000000000.1", "1e999"]
)
def test_what_is_not_an_amount_is_refused(amount):
    with pytest.raises(ValueError, match="must be"):
        to_micros(amount)


@given(st.integers(-MAX_MICROS, MAX_MICROS))
def test_a_written_amount_reads_back_the_same(micros):
    text = format_micros(micros)
    assert to_micros(text) == micros
    assert "." not in text or not text.endswith(("0", "."))
