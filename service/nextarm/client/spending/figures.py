"""What a spender adds up, and the checks on what it is given.

Amounts are integer billionths, since one impression's price is often finer than the service's
millionths. Only their sums are rounded.
"""

from dataclasses import dataclass
from decimal import Context, Decimal
from typing import Any

from nextarm.errors import NextarmError

_NANOS, _MOST = 10**9, 10**12
# Past this, a float times a billion is no longer a whole number of billionths.
_MOST_AS_FLOAT = 10**6
_LONGEST_ID = 256
# The caller's own context may have any precision, and any traps.
_DECIMALS = Context(prec=40, traps=[])


@dataclass(slots=True)
class Figures:
    impressions: int = 0
    clicks: int = 0
    cost_nanos: int = 0
    conversions_nanos: int = 0
    value_nanos: int = 0

    def add(self, other: "Figures") -> None:
        self.impressions += other.impressions
        self.clicks += other.clicks
        self.cost_nanos += other.cost_nanos
        self.conversions_nanos += other.conversions_nanos
        self.value_nanos += other.value_nanos

    def fields(self) -> dict[str, Any]:
        return {
            "impressions": self.impressions,
            "clicks": self.clicks,
            "cost": _text(self.cost_nanos),
            "conversions": _text(self.conversions_nanos),
            "value": _text(self.value_nanos),
        }


def to_nanos(name: str, amount: object) -> int:
    if type(amount) is float and 0 <= amount <= _MOST_AS_FLOAT:
        return round(amount * _NANOS)
    exact = _DECIMALS.create_decimal(str(amount))
    if not exact.is_finite() or not 0 <= exact <= _MOST:
        raise NextarmError(f"{name} must be a number from 0 to 10^12, not {amount!r}")
    return round(exact.scaleb(9, _DECIMALS))


def to_count(name: str, count: object, least: int = 0, most: int = _MOST) -> int:
    digits = str(count)
    if not (digits.isdecimal() and len(digits) < 20 and least <= int(digits) <= most):
        raise NextarmError(f"{name} must be a whole number from {least} to {most:,}, not {count!r}")
    return int(digits)


def require_id(name: str, text: object) -> None:
    """Here, because text that JSON cannot carry would hold up every report behind it."""
    if not (isinstance(text, str) and 0 < len(text) <= _LONGEST_ID and text.isprintable()):
        raise NextarmError(f"{name} must be printable text of 1 to {_LONGEST_ID} characters")


def rounded(nanos: int) -> int:
    """To the service's millionths, half to even."""
    return round(nanos, -3)


def _text(nanos: int) -> str:
    return f"{Decimal(rounded(nanos)).scaleb(-9, _DECIMALS).normalize(_DECIMALS):f}"
