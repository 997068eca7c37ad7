"""The words of `vocabulary.yaml`, and the plain form in which names are compared with them."""

import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import yaml
from babel.numbers import get_currency_symbol, list_currencies


def load_words(name: str) -> dict[str, Any]:
    content = files("nextarm.offline.logs").joinpath(name).read_bytes()
    return dict(yaml.load(content, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))


WORDS = load_words("vocabulary.yaml")
MONEY = ("cost", "value", "budget")
CURRENCIES = frozenset(list_currencies())

_API_PREFIX = re.compile(rf"^({'|'.join(WORDS['api_prefixes'])})[._]", re.IGNORECASE)
_FIGURE_PREFIX = re.compile(rf"^\s*({'|'.join(WORDS['figure_prefixes'])}) ", re.IGNORECASE)
_UNIT = re.compile(r"(.+?)(?:\s*[(\[]\s*(?:in |en |em )?(\S+?)\s*[)\]]|[ _](?:in[ _])?(\S{1,3}))")


@cache
def currency_signs() -> dict[str, str | None]:
    """Everything that may stand beside an amount, in lower case, with the currency it names."""
    signs: dict[str, str | None] = {
        sign: code
        for code in CURRENCIES
        for sign in (code, f"${code}", get_currency_symbol(code, "en"))
    }
    signs |= WORDS["currency_signs"] | dict.fromkeys(WORDS["shared_signs"])
    return {sign.lower(): code for sign, code in signs.items()}


def plain(name: str) -> str:
    """Letters and digits in lower case, with the signs that make a figure a ratio."""
    name = _API_PREFIX.sub("", name.strip())
    return re.sub(r"[^\w%/]|_", "", unicodedata.normalize("NFKD", name).casefold())


def split_currency(name: str) -> tuple[str, str | None]:
    """Tell "Amount spent" from "EUR" in "Amount spent (EUR)"."""
    if found := _UNIT.fullmatch(unicodedata.normalize("NFKC", name).strip()):
        unit = found[2] or found[3]
        if unit.lower() in currency_signs():
            return found[1], currency_signs()[unit.lower()]
    return name, None


@cache
def _ranks(role: str) -> dict[str, int]:
    groups = WORDS["columns"][role]
    return {plain(name): rank for rank, group in enumerate(groups) for name in group}


@lru_cache(maxsize=10_000)
def rank(name: str, role: str) -> int | None:
    """How well a column's name fits a role: 0 is best, and None is not at all."""
    if role in ("impressions", "clicks", "cost", "conversions", "value"):
        name = _FIGURE_PREFIX.sub("", name)
    return _ranks(role).get(plain(split_currency(name)[0] if role in MONEY else name))


def roles_of(name: str) -> set[str]:
    return {role for role in WORDS["columns"] if rank(name, role) is not None}


def is_among(name: str, words: str) -> bool:
    """Whether the name is in the vocabulary's list called `words`."""
    return plain(name) in map(plain, WORDS[words])


def is_doubtful_date(name: str) -> bool:
    return any(plain(name) == plain(word) for group in WORDS["doubtful_dates"] for word in group)


def cost_scale(name: str) -> float:
    scales: dict[str, float] = WORDS["cost_scales"]
    return next((scale for word, scale in scales.items() if word in plain(name)), 1.0)
