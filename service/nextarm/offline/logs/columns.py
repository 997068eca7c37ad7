"""Which column plays which role."""

import re
from collections.abc import Sequence

from nextarm.errors import NextarmError
from nextarm.offline.logs.extras import Extras
from nextarm.offline.logs.notes import Notes, flag, quote
from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.rows import TEXTS
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import WORDS, is_among, plain, rank

_REQUIRED = ("campaign", "clicks")
# These only help to check the others, so a choice between two of them is not worth a question.
_HELPERS = (*TEXTS, "decision")
_MOST_NAMES_SHOWN = 40


def choose_columns(
    table: Table, options: ReadOptions, extras: Extras, notes: Notes
) -> dict[str, int]:
    """The position of each role's column, for the roles that the table has."""
    given = {role: _find_named(table.header, role, name) for role, name in options.columns.items()}
    positions = {role: position for role, position in given.items() if position is not None}
    for role in WORDS["columns"]:
        if role not in given:
            free = [place for place in range(len(table.header)) if place not in positions.values()]
            with extras.forgiving(role):
                if (position := _find_known(table, role, free, notes)) is not None:
                    positions[role] = position
    if (named := given.get("campaign")) is not None and is_stand_in(table.header, named):
        positions.pop("campaign_id", None)
    elif "campaign" not in positions and (position := _find_stand_in(table, notes)) is not None:
        positions["campaign"] = position
    for role in _REQUIRED:
        if role not in positions:
            raise NextarmError(
                f"found no {role} column; name it with --{role}. {_list(table.header)}"
            )
    return positions


def is_stand_in(header: Sequence[str], position: int) -> bool:
    """Whether the column that is taken as the campaign holds something else, such as ads."""
    if rank(header[position], "campaign") is not None:
        return False
    has_campaign = any(rank(cell, "campaign") is not None for cell in header)
    return has_campaign or is_among(header[position], "campaign_stand_ins")


def _find_named(header: Sequence[str], role: str, name: str) -> int | None:
    for spelled in (str.strip, plain):
        matches = [place for place, cell in enumerate(header) if spelled(cell) == spelled(name)]
        if len(matches) > 1:
            raise _ambiguous(header, role, matches)
        if matches:
            return matches[0]
    if name.isdecimal() and 1 <= int(name) <= len(header):
        return int(name) - 1
    if name.lower() == "none":
        return None
    raise NextarmError(f"{flag(role)} {quote(name)} is not a column. {_list(header)}")


def _find_known(table: Table, role: str, free: list[int], notes: Notes) -> int | None:
    header = table.header
    ranks = {place: fit for place in free if (fit := rank(header[place], role)) is not None}
    if not ranks:
        return None
    best = [place for place in ranks if ranks[place] == min(ranks.values())]
    differ = len({tuple(_cells(table, place)) for place in best}) > 1
    if differ and role not in _HELPERS:
        raise _ambiguous(header, role, best)
    if role in ("clicks", "cost") and (others := [place for place in ranks if place not in best]):
        chosen, other = quote(header[best[0]]), quote(header[others[0]])
        notes.warn(f"took {role} from {chosen} and not {other}; --{role} chooses")
    return best[0]


def _find_stand_in(table: Table, notes: Notes) -> int | None:
    """A column such as "fb_campaign_id", or else the next best thing to a campaign."""
    names = [plain(cell) for cell in table.header]
    alike = [place for place, name in enumerate(names) if re.search("campaign(id|name)?$", name)]
    # Of several levels of campaign, budgets are set on the coarsest.
    alike.sort(key=lambda place: len(set(_cells(table, place))))
    others = [
        names.index(word) for word in map(plain, WORDS["campaign_stand_ins"]) if word in names
    ]
    for place in (*alike, *others):
        notes.warn(f"took {quote(table.header[place])} as the campaign; --campaign chooses another")
        return place
    return None


def _cells(table: Table, position: int) -> list[str]:
    return [row[position] for row in table.sample]


def _ambiguous(header: Sequence[str], role: str, positions: list[int]) -> NextarmError:
    rivals = " or ".join(f"{quote(header[place])} (column {place + 1})" for place in positions)
    return NextarmError(f"{role} could be {rivals}; give {flag(role)} its name or number")


def _list(header: Sequence[str]) -> str:
    names = [quote(cell) for cell in header if cell.strip()]
    more = ", …" if len(names) > _MOST_NAMES_SHOWN else ""
    shown = ", ".join(names[:_MOST_NAMES_SHOWN]) + more
    return f"The columns are {shown} (if that is not the header, pass --header-line or --separator)"
