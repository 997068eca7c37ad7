"""What to say when only the user can choose a column: the header, and flags that would work."""

from dataclasses import dataclass

from nextarm.errors import NextarmError
from nextarm.offline.logs.guessing import find_amounts, guess_roles, holds_word
from nextarm.offline.logs.notes import Notes, flag, quote
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import WORDS

_MOST_NAMES_SHOWN = 40
_MOST_RIVALS_SHOWN = 5


@dataclass(frozen=True)
class Asker:
    table: Table
    notes: Notes

    def unknown(self, role: str, name: str) -> NextarmError:
        return NextarmError(f"{flag(role)} {quote(name)} is not a column. {self._header()}")

    def ambiguous(self, role: str, positions: list[int]) -> NextarmError:
        header, shown = self.table.header, positions[:_MOST_RIVALS_SHOWN]
        rivals = " or ".join(f"{quote(header[place])} (column {place + 1})" for place in shown)
        return NextarmError(f"{role} could be {rivals}; pass {self._flags(role, shown)}")

    def lacking(self, roles: list[str], known: dict[str, int], free: list[int]) -> NextarmError:
        guesses = guess_roles(self.table, known, free)
        guesses |= self._results(roles)
        is_met = "clicks" in guesses or "conversions" in guesses
        flags = " ".join(
            self._flags(role, [guesses[role]]) if role in guesses else f"{flag(role)} COLUMN"
            for role in dict.fromkeys([*guesses, *roles])
            if role in guesses or role != "clicks" or not is_met
        )
        advice = "check these guesses, and pass" if guesses else "pass"
        if "clicks" in roles and not is_met:
            advice = f"download the report with clicks, or with cost and conversions, or {advice}"
        return NextarmError(
            f"found no {' or '.join(roles)} column; {advice} {flags}. {self._header()}"
        )

    def _results(self, lacking: list[str]) -> dict[str, int]:
        """Meta's results are worth offering only if every campaign counts the same thing."""
        results, kind = self.table.find("results"), self.table.find("result_type")
        if "clicks" not in lacking or results is None or kind is None:
            return {}
        kinds = {cell.rpartition(":")[2] for cell in self.table.cells(kind) if cell.strip()}
        for role in ("clicks", "conversions"):
            if len(kinds) == 1 and holds_word(min(kinds), *WORDS["roles"][role]):
                return {role: results}
        return {}

    def mention_passed_over(self, role: str, positions: list[int]) -> None:
        names = ", ".join(quote(self.table.header[at]) for at in positions[:_MOST_RIVALS_SHOWN])
        self.notes.warn(
            f"found no {role} column, and passed over {names}; if that is wrong, pass "
            f"{self._flags(role, positions)}"
        )

    def mention_no_clicks(self, known: dict[str, int], free: list[int]) -> None:
        guess = guess_roles(self.table, known, free).get("clicks")
        remedy = (
            "" if guess is None else f"; if there is one, pass {self._flags('clicks', [guess])}"
        )
        self.notes.warn(f"found no clicks column, which fit, replay and load need{remedy}")

    def doubt_no_cost(self, free: list[int], *, is_report: bool) -> None:
        """Without a cost, every result is in impressions. That is too much to lose by a name."""
        amounts = find_amounts(self.table, free)
        money = [each.position for each in amounts if each.are_money]
        if money and is_report:
            raise NextarmError(
                f"found no cost column, though {quote(self.table.header[money[0]])} holds money; "
                f"pass {self._flags('cost', money)}, or --cost none to count each impression as 1"
            )
        likely = money or [each.position for each in amounts if is_report]
        remedy = "--cost names one"
        if likely:
            remedy = f"if there is one, pass {self._flags('cost', likely)}"
        self.notes.warn(f"found no cost column, so each impression counts as 1; {remedy}")

    def _flags(self, role: str, positions: list[int]) -> str:
        shown = positions[:_MOST_RIVALS_SHOWN]
        return " or ".join(f"{flag(role)} {self._typed(place)}" for place in shown)

    def _typed(self, position: int) -> str:
        """A column as any shell takes it: by its name if that is safe, or else by its number."""
        names = [cell.strip() for cell in self.table.header]
        name = names[position]
        is_safe = name and quote(name) == f"'{name}'" and not name.startswith("-")
        return quote(name) if is_safe and names.count(name) == 1 else str(position + 1)

    def _header(self) -> str:
        names = [quote(cell) for cell in self.table.written if cell.strip()]
        shown = ", ".join(names[:_MOST_NAMES_SHOWN]) + ", …" * (len(names) > _MOST_NAMES_SHOWN)
        if (line := self.notes.choices.get("header_line")) is None:
            return f"The columns are {shown}"
        return (
            f"The header, on line {line}, has {shown} "
            "(if that is not the header, pass --header-line or --separator)"
        )
