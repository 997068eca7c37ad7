"""Known names in disguise: in the plural, or behind a prefix that a connector gave its columns."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from nextarm.offline.logs.guessing import is_derived, mostly_dates
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import is_among, is_known, roles_of

_LONGEST_NAME = 100
_MAIN_ROLES = {"campaign", "date", "impressions", "clicks", "cost", "conversions", "value"}
_WORD_START = re.compile(r"(?<=[\W_])(?=[^\W_])|(?<=[a-z])(?=[A-Z])")
_PLURAL_ENDS = [
    re.compile(rf"(?<=\w\w){end}(?![^\W_])", re.I) for end in ("s", "es", "e", "n", "en")
]


def with_known_names(table: Table, notes: Notes) -> Table:
    """The table under the names that the vocabulary has. It remembers those that were written."""
    header = list(table.header)
    for prefix, names in _shared_prefixes(header).items():
        notes.warn(f"took the columns that start with {quote(prefix)} by the rest of their names")
        for place, name in names.items():
            header[place] = name
    filled = _roles(header)
    for place, name in enumerate(header):
        if _is_unknown(name) and (one := _singular(name)) and filled.isdisjoint(_roles([one])):
            # "Days" may count them, and "Actions" are no campaigns.
            is_false = "date" in roles_of(one) and not mostly_dates(table.cells(place))
            header[place] = name if is_false or is_among(one, "arm", "other_value") else one
    return replace(table, header=header, written=table.header)


def _shared_prefixes(header: list[str]) -> dict[str, dict[int, str]]:
    """The prefixes behind which are two main roles, with what is left of each of their columns."""
    behind: dict[str, dict[int, str]] = defaultdict(dict)
    for place, name in enumerate(header):
        for start in _WORD_START.finditer(name) if _is_unknown(name) else ():
            prefix, rest = name[: start.start()], name[start.start() :]
            if is_known(rest) or _singular(rest):
                behind[prefix][place] = rest
    found: dict[str, dict[int, str]] = {}
    filled = _roles(header) & _MAIN_ROLES
    for prefix in sorted(behind, key=lambda each: (-len(behind[each]), len(each))):
        places = {place for names in found.values() for place in names}
        rests = [each if is_known(each) else _singular(each) for each in behind[prefix].values()]
        roles = _roles(rests) & _MAIN_ROLES
        is_new = len(roles - filled) > 1 and filled.isdisjoint(roles - {"campaign", "date"})
        if is_new and not is_derived(prefix) and places.isdisjoint(behind[prefix]):
            found[prefix] = behind[prefix]
    # With "fb_spend" beside "google_spend", only the user can choose.
    roles_behind = [_roles(list(names.values())) & _MAIN_ROLES for names in found.values()]
    return found if sum(map(len, roles_behind)) == len(set().union(*roles_behind)) else {}


def _singular(name: str) -> str:
    """The known name of which this is the plural, or nothing."""
    forms = (end.sub("", name, count=count) for end in _PLURAL_ENDS for count in (1, 0))
    return next((form for form in forms if is_known(form)), "")


def _is_unknown(name: str) -> bool:
    return len(name) <= _LONGEST_NAME and not is_known(name)


def _roles(names: Sequence[str]) -> set[str]:
    return {role for name in names for role in roles_of(name)} - {"stand_in"}
