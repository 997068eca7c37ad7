"""The words in `words/`, and the plain form in which names are compared with them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any, TypeAlias

import yaml
from babel.numbers import get_currency_symbol, list_currencies

# Lower is better: the term's place in its role, then English first, then the name's own place.
Rank: TypeAlias = tuple[int, bool, int]


def _load(file: Traversable, loader: str = "SafeLoader") -> dict[str, Any]:
    quickest = getattr(yaml, f"C{loader}", getattr(yaml, loader))
    return dict(yaml.load(file.read_bytes(), quickest))


_FOLDER = files("nextarm.offline.logs") / "words"
WORDS = _load(_FOLDER / "common.yaml")
PLATFORMS = _load(_FOLDER / "platforms.yaml")
# Here everything is text, even "yes".
LANGUAGES: dict[str, dict[str, list[str]]] = {
    file.name.removesuffix(".yaml"): _load(file, "BaseLoader")
    for file in sorted((_FOLDER / "languages").iterdir(), key=lambda file: file.name)
}
CURRENCIES = frozenset(list_currencies())
MONEY = ("cost", "value", "budget")

_ROLES: dict[str, list[str]] = WORDS["roles"] | {"stand_in": WORDS["stand_ins"]}
_FIGURES = ("impressions", "clicks", "cost", "conversions", "value")
# Letters that Unicode does not take apart into a plain one and an accent.
_STROKES = str.maketrans("\u0131łđ", "ild")
_API_PREFIX = re.compile(rf"^({'|'.join(WORDS['api_prefixes'])})[._]", re.IGNORECASE)
_UNIT = re.compile(
    r"(.+?)(?:\s*[(\[]\s*(?:in |en |em )?([^\s,]+?)\s*[)\]]"
    r"|,\s*([^\s,]+?)\)?|[ _](?:in[ _])?(\S{1,3}))"
)
_LONGEST_NAME = 200


def words(*terms: str) -> list[str]:
    """What every language has for these terms."""
    return [word for each in LANGUAGES.values() for term in terms for word in each.get(term, [])]


def any_of(options: Iterable[str]) -> str:
    """A pattern for both Python and polars. No word in the vocabulary needs escaping in it."""
    return f"(?:{'|'.join(dict.fromkeys(options))})"


_FIGURE_PREFIX = re.compile(rf"^\s*{any_of(words('prefixes'))} ", re.IGNORECASE)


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


@lru_cache(maxsize=50_000)
def plain(name: str) -> str:
    """Letters and digits in lower case, with the signs that make a figure a ratio."""
    name = unicodedata.normalize("NFKD", _API_PREFIX.sub("", name.strip()))
    return re.sub(r"[^\w%/]|_", "", name.casefold().translate(_STROKES))


def split_currency(name: str) -> tuple[str, str | None]:
    """Tell "Amount spent" from "EUR" in "Amount spent (EUR)"."""
    tidy = unicodedata.normalize("NFKC", name).strip()
    if len(tidy) <= _LONGEST_NAME and (found := _UNIT.fullmatch(tidy)):
        unit = found[2] or found[3] or found[4]
        # Only in capitals is that word the Albanian lek.
        if unit.lower() in currency_signs() and unit not in ("all", "All"):
            return found[1], currency_signs()[unit.lower()]
    return name, None


@cache
def _ranks() -> dict[str, dict[str, Rank]]:
    """For each known name, the roles that it can fill."""
    ranks: dict[str, dict[str, Rank]] = {}
    for role, terms in _ROLES.items():
        for group, term in enumerate(terms):
            is_ordered = term in WORDS["ordered_terms"]
            for language, names in LANGUAGES.items():
                for place, name in enumerate(names.get(term, [])):
                    fit, known = (group, language != "en", place * is_ordered), plain(name)
                    fits = ranks.setdefault(known, {})
                    fits[role] = min(fit, fits.get(role, fit))
    return ranks


@lru_cache(maxsize=50_000)
def _fits(name: str) -> dict[str, Rank]:
    figure = _FIGURE_PREFIX.sub("", name)
    forms = ((split_currency(figure)[0], MONEY), (figure, _FIGURES), (name, tuple(_ROLES)))
    return {
        role: fit
        for form, roles in forms
        for role, fit in _ranks().get(plain(form), {}).items()
        if role in roles
    }


def rank(name: str, role: str) -> Rank | None:
    """How well a column's name fits a role, or `stand_in`. None is not at all."""
    return _fits(name).get(role)


def roles_of(name: str) -> set[str]:
    return set(_fits(name))


@cache
def _places(term: str) -> dict[str, int]:
    return {name: place for place, name in enumerate(dict.fromkeys(map(plain, words(term))))}


def place_among(name: str, term: str) -> int | None:
    """How early the name comes among a term's, or None if no language has it for that term."""
    places = _places(term)
    return places.get(plain(name), places.get(plain(split_currency(name)[0])))


@cache
def _all_names() -> frozenset[str]:
    terms = {term for each in LANGUAGES.values() for term in each} - set(WORDS["word_terms"])
    return frozenset(map(plain, words(*terms)))


def is_known(name: str) -> bool:
    """Whether the vocabulary has this name of a column, for a role or for anything else."""
    return bool(_fits(name)) or plain(name) in _all_names()


def is_among(name: str, *terms: str) -> bool:
    """Whether some language has this name for one of the terms."""
    return any(place_among(name, term) is not None for term in terms)
