"""Money: decimal at the edges, integer micros inside."""

import re
from decimal import ROUND_HALF_EVEN, Decimal
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, WithJsonSchema

MICROS = 10**6
MAX_AMOUNT = 10**12
MAX_MICROS = MAX_AMOUNT * MICROS

_DECIMAL = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?"
_is_decimal = re.compile(_DECIMAL).fullmatch
_ONE_MICRO = Decimal("0.000001")


def to_micros(amount: object) -> int:
    """Read a number or a decimal string, rounding half-even to six places."""
    if isinstance(amount, bool) or not isinstance(amount, int | float | str | Decimal):
        raise ValueError("must be a number or a decimal string")
    if isinstance(amount, str) and not _is_decimal(amount):
        raise ValueError('must be a decimal number, such as "12.50"')
    # A float's shortest spelling is what its author wrote; its binary value is not.
    exact = Decimal(str(amount)) if isinstance(amount, float) else Decimal(amount)
    if not exact.is_finite():
        raise ValueError("must be a finite number")
    if exact.copy_abs() > MAX_AMOUNT:
        raise ValueError("must be at most 10^12")
    return int(exact.quantize(_ONE_MICRO, ROUND_HALF_EVEN).scaleb(6))


def format_micros(micros: int) -> str:
    """Write an amount as a decimal string with no trailing zeros."""
    whole, fraction = divmod(abs(micros), MICROS)
    digits = f"{whole}.{fraction:06d}".rstrip("0") if fraction else str(whole)
    return f"-{digits}" if micros < 0 else digits


def _not_negative(micros: int) -> int:
    if micros < 0:
        raise ValueError("must not be negative")
    return micros


def _above_zero(micros: int) -> int:
    if micros <= 0:
        raise ValueError("must be at least 0.000001")
    return micros


def _accepts(minimum: float) -> WithJsonSchema:
    number = {"type": "number", "minimum": minimum, "maximum": MAX_AMOUNT}
    text = {"type": "string", "pattern": f"^{_DECIMAL}$"}
    return WithJsonSchema({"anyOf": [number, text]}, mode="validation")


_Micros = Annotated[int, BeforeValidator(to_micros), PlainSerializer(format_micros, str)]

SignedMoney = Annotated[_Micros, _accepts(-MAX_AMOUNT)]
Money = Annotated[_Micros, AfterValidator(_not_negative), _accepts(0)]
Price = Annotated[_Micros, AfterValidator(_above_zero), _accepts(1 / MICROS)]
