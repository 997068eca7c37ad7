"""Which column plays which role."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from itertools import product

from nextarm.offline.logs import guessing
from nextarm.offline.logs.asking import Asker
from nextarm.offline.logs.companions import find_companions
from nextarm.offline.logs.currencies import has_several_currencies, is_converted
from nextarm.offline.logs.date_parts import find_parts
from nextarm.offline.logs.day_column import find_finest_dates, names_the_day
from nextarm.offline.logs.extras import EXTRAS, Extras
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.platforms import Platform
from nextarm.offline.logs.rows import OUTCOMES, TEXTS
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import WORDS, is_among, plain, rank

# These only help to check the others, so a choice between two of them is not worth a question.
_HELPERS = (*TEXTS, "decision")
_LIKE_A_CAMPAIGN = re.compile("campaign(id|name|number|no|key|code)?s?$")
_BILLED = re.compile("(metric)?revenue((adv|advertiser|partner)(currency)?|usd|micros)?")
# Three digits, or one beside a word.
_LIKE_A_DATE = re.compile(r"\d.*\d.*\d|\d.*\w{3}|\w{3}.*\d")


def choose_columns(
    table: Table, platform: Platform, options: ReadOptions, extras: Extras, notes: Notes
) -> dict[str, int]:
    """The position of each role's column, for the roles that the table has."""
    choice = _Choice(table, platform, notes, Asker(table, notes))
    given = {role: choice.find_named(role, name) for role, name in options.columns.items()}
    positions = choice.positions
    positions |= {role: position for role, position in given.items() if position is not None}
    choice.take_platforms_own(given)
    for role in WORDS["roles"]:
        if role not in given and role not in positions:
            with extras.forgiving(role):
                choice.take_known(role)
    if "campaign" not in positions and "campaign" not in given:
        choice.take_stand_in()
    for role in guessing.FIGURES:
        if role not in positions and role not in given and role not in extras.left_out:
            choice.take_alike(role)
    required = ["campaign", *["clicks"] * (not can_do_without_clicks(positions))]
    if missing := [role for role in required if role not in positions]:
        raise choice.ask.lacking(missing, positions, choice.free)
    if "clicks" not in positions and "clicks" not in given:
        choice.ask.mention_no_clicks(positions, choice.free)
    if "cost" not in positions and "cost" not in given:
        choice.ask.doubt_no_cost(choice.free, is_report="impressions" in positions)
    elif "cost" not in positions:
        notes.warn("without a cost column, each impression counts as 1")
    if "value" not in positions and "value" not in given:
        choice.take_twin_of_conversions()
    if "date" not in given:
        choice.take_finer_date()
    if stand_in := is_stand_in(table.header, positions["campaign"]):
        positions.pop("campaign_id", None)
    if "budget" in positions and "budget" not in given and not choice.is_own_budget():
        del positions["budget"]
    return positions | find_companions(table, positions, stand_in=stand_in)


def can_do_without_clicks(roles: Collection[str]) -> bool:
    return "cost" in roles and any(role in roles for role in OUTCOMES)


def is_stand_in(header: Sequence[str], position: int) -> bool:
    """Whether the column that is taken as the campaign holds something else, such as ads."""
    if rank(header[position], "campaign") is not None:
        return False
    has_campaign = any(rank(cell, "campaign") is not None for cell in header)
    return has_campaign or rank(header[position], "stand_in") is not None


@dataclass
class _Choice:
    table: Table
    platform: Platform
    notes: Notes
    ask: Asker
    positions: dict[str, int] = field(default_factory=dict)
    # Columns that do not mean what their names say.
    barred: set[int] = field(default_factory=set)

    @property
    def free(self) -> list[int]:
        taken = {*self.positions.values(), *self.barred}
        return [place for place in range(len(self.table.header)) if place not in taken]

    def find_named(self, role: str, name: str) -> int | None:
        header = self.table.header
        spellings: list[Callable[[str], str]] = [str.strip, plain]
        for spelled, names in product(spellings, (self.table.written, header)):
            matches = [place for place, cell in enumerate(names) if spelled(cell) == spelled(name)]
            if len(matches) > 1:
                raise self.ask.ambiguous(role, matches)
            if matches:
                return matches[0]
        if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(header):
            return int(name) - 1
        if name.lower() == "none":
            return None
        raise self.ask.unknown(role, name)

    def take_platforms_own(self, given: Collection[str]) -> None:
        """Costs and values that go against the vocabulary's order."""
        header = self.table.header
        costs = [place for place in self.free if is_converted(header[place])]
        costs = [place for place in costs if rank(header[place], "cost") is not None]
        if costs and not has_several_currencies(self.table):
            costs = []
        if self.platform.revenue_is_cost:
            self.barred = {at for at in self.free if _BILLED.fullmatch(plain(header[at]))}
            costs = sorted(
                self.barred, key=lambda place: ("adv" not in plain(header[place]), place)
            )
        if costs and "cost" not in given:
            self.positions["cost"] = costs[0]

    def take_known(self, role: str) -> None:
        header = self.table.header
        ranks = {
            place: (not self.platform.prefers(header[place], role), fit)
            for place in self.free
            if (fit := rank(header[place], role)) is not None
        }
        if role == "date":
            # "Day" may hold weekdays, or count the days of a flight.
            ranks = {place: fit for place, fit in ranks.items() if self._can_date(place)} or ranks
        if role == "value" and "cost" in self.positions:
            converted = is_converted(header[self.positions["cost"]])
            alike = {at: fit for at, fit in ranks.items() if is_converted(header[at]) == converted}
            ranks = alike or ranks
        if not ranks:
            return
        first = min(ranks.values())
        best = [place for place in ranks if ranks[place] == first]
        differ = len({tuple(self.table.cells(place)) for place in best}) > 1
        if differ and role not in _HELPERS and not self._are_twins(role, best):
            raise self.ask.ambiguous(role, best)
        others = [place for place in ranks if place not in best]
        if role in ("clicks", "cost") and others:
            chosen, other = quote(header[best[0]]), quote(header[others[0]])
            self.notes.warn(f"took {role} from {chosen} and not {other}; --{role} chooses")
        self.positions[role] = best[0]

    def take_stand_in(self) -> None:
        """A column such as "fb_campaign_id", or else the next best thing to a campaign."""
        header = self.table.header
        names = {place: plain(header[place]) for place in self.free}
        alike = [place for place in names if _LIKE_A_CAMPAIGN.search(names[place])]
        # Of several levels of campaign, budgets are set on the coarsest.
        alike.sort(key=lambda at: (len(set(self.table.cells(at))), "name" not in names[at]))
        if len(alike) > 1 and names[alike[0]].replace("name", "id") == names[alike[1]]:
            self.positions.setdefault("campaign_id", alike[1])
        ranks = {at: fit for at in names if (fit := rank(header[at], "stand_in")) is not None}
        ids = [place for place in names if names[place] == "id" and self.platform.bare_ids]
        for place in (*alike, *sorted(ranks, key=ranks.__getitem__), *ids)[:1]:
            self._take_warily("campaign", place)

    def take_alike(self, role: str) -> None:
        found = guessing.find_alike(self.table, role, self.free)
        if len(found) == 1:
            self._take_warily(role, found[0])
        elif found and role in ("clicks", "cost"):
            raise self.ask.ambiguous(role, found)
        elif found and role in EXTRAS:
            self.notes.warn(f"left out the {role}: {self.ask.ambiguous(role, found)}")
        elif role in OUTCOMES and (found := guessing.find_mentions(self.table, role, self.free)):
            whole = [at for at in found if guessing.is_whole_value(self.table.header[at])]
            if role == "value" and len(whole) == 1:
                self._take_warily(role, whole[0])
            else:
                self.ask.mention_passed_over(role, found)

    def take_finer_date(self) -> None:
        """Days say more than weeks or months, whatever their column is called."""
        header, date = self.table.header, self.positions.get("date")
        if date is not None and not is_among(header[date], "week", "month", "other_date"):
            return
        within = [self.positions["campaign"], *([] if date is None else [date])]
        if date is not None and (parts := find_parts(self.table, date)):
            within += parts.values()
        finer = find_finest_dates(self.table, self.free, within)
        days = [place for place in finer if names_the_day(header[place])]
        if days and rank(header[days[0]], "date") is not None:
            self.positions["date"] = days[0]
        elif days:
            self._take_warily("date", days[0])
        elif finer:
            read = "as undated" if date is None else f"the dates from {quote(header[date])}"
            name = quote(header[finer[0]])
            self.notes.warn(f"read {read}; if {name} is each row's day, name it with --date")

    def take_twin_of_conversions(self) -> None:
        name = self.table.header[self.positions.get("conversions", 0)]
        twins = [place for place, cell in enumerate(self.table.header) if cell == name]
        if twins[0] == self.positions.get("conversions") and self._are_twins("conversions", twins):
            self._take_warily("value", twins[1])

    def is_own_budget(self) -> bool:
        """Whether the budget is that of the rows' campaign, and not of a level above or below."""
        header, campaign = self.table.header, self.positions["campaign"]
        if not is_among(header[self.positions["budget"]], "group_budget"):
            return not is_stand_in(header, campaign)
        # In a table of campaigns, Meta shows theirs under the name of an ad set's.
        if is_stand_in(header, campaign):
            return is_among(header[campaign], "group")
        return self.table.find("group", "ad") is None

    def _take_warily(self, role: str, position: int) -> None:
        name = quote(self.table.header[position])
        if self.table.header.count(self.table.header[position]) > 1:
            name += f" (column {position + 1})"
        self.notes.warn(f"took {name} as the {role}; --{role} chooses another")
        self.positions[role] = position

    def _can_date(self, position: int) -> bool:
        is_long = (_LIKE_A_DATE.search(cell[:40]) for cell in self.table.cells(position))
        return any(is_long) or find_parts(self.table, position) is not None

    def _are_twins(self, role: str, positions: list[int]) -> bool:
        """TikTok's translations give purchases and their value one name, in that order."""
        if role != "conversions" or len(positions) != 2:
            return False
        names = {self.table.header[place] for place in positions}
        totals = [each.total for each in guessing.describe_numbers(self.table, positions)]
        return len(names) == 1 and len(totals) == 2 and totals[1] > 5 * totals[0]
