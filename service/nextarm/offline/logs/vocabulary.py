"""The words of `vocabulary.yaml`, and the plain form in which names are compared with them."""

import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import yaml
from babel.numbers import get_currency_symbol, list_currencies

WORDS: dict[str, Any] = yaml.safe_load(
    files("nextarm.offline.logs").joinpath("vocabulary.yaml").read_bytes()
)
CURRENCIES = frozenset(list_currencies())

_API_PREFIX = re.compile(rf"^({'|'.join(WORDS['api_prefixes'])})[._]", re.IGNORECASE)
_UNIT = re.compile(r"(.+?)(?:\s*[(\[]\s*(?:in |en |em )?(\S+?)\s*[)\]]|[ _](?:in[ _])?(\S{1,3}))")


@cache
def currency_signs() -> frozenset[str]:
    """Everything that may stand beside an amount, in lower case."""
    signs = {get_currency_symbol(code, "en") for code in CURRENCIES}
    return frozenset(sign.lower() for sign in {*signs, *CURRENCIES, *WORDS["currency_signs"]})


def plain(name: str) -> str:
    """Letters and digits in lower case, with the signs that make a figure a ratio."""
    name = _API_PREFIX.sub("", name.strip())
    return re.sub(r"[^\w%/]|_", "", unicodedata.normalize("NFKD", name).casefold())


def split_currency(name: str) -> tuple[str, str | None]:
    """Tell "Amount spent" from "EUR" in "Amount spent (EUR)"."""
    if found := _UNIT.fullmatch(unicodedata.normalize("NFKC", name).strip()):
        unit = found[2] or found[3]
        if unit.lower() in currency_signs():
            return found[1], unit.upper()
    return name, None


@cache
def _ranks(role: str) -> dict[str, int]:
    groups = WORDS["columns"][role]
    return {plain(name): rank for rank, group in enumerate(groups) for name in group}


@lru_cache(maxsize=10_000)
def rank(name: str, role: str) -> int | None:
    """How well a column's name fits a role: 0 is best, and None is not at all."""
    return _ranks(role).get(plain(split_currency(name)[0] if role == "cost" else name))


def roles_of(name: str) -> set[str]:
    return {role for role in WORDS["columns"] if rank(name, role) is not None}


def is_doubtful_date(name: str) -> bool:
    return any(plain(name) == plain(word) for group in WORDS["doubtful_dates"] for word in group)


def cost_scale(name: str) -> float:
    scales: dict[str, float] = WORDS["cost_scales"]
    return next((scale for word, scale in scales.items() if word in plain(name)), 1.0)
