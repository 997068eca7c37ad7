"""Which ad platform wrote a report, since one name means different things on different ones."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

from nextarm.offline.logs.vocabulary import PLATFORMS, is_among

_LONGEST_NAME = 100


@dataclass(frozen=True)
class Platform:
    """An entry of `words/platforms.yaml`, which explains the fields."""

    name: str | None = None
    signs: str = ""
    terms: list[str] = field(default_factory=list)
    together: list[list[str]] = field(default_factory=list)
    preferred: dict[str, list[str]] = field(default_factory=dict)
    micros: bool = False
    bare_ids: bool = False
    group_budgets: bool = False
    listed_sites: bool = False
    revenue_is_cost: bool = False

    def prefers(self, column: str, role: str) -> bool:
        return is_among(column, *self.preferred.get(role, []))

    def count_own(self, names: set[str]) -> int:
        sign = re.compile("|".join(self.signs.splitlines()).replace("_", "[ _]"))
        own = sum(bool(sign.search(name)) or is_among(name, *self.terms) for name in names)
        return own + sum(map(names.issuperset, self.together))


def recognise(header: Sequence[str]) -> Platform:
    """The platform with the most columns of its own here, unless another has as many."""
    names = {unicodedata.normalize("NFC", cell[:_LONGEST_NAME]).strip().lower() for cell in header}
    platforms = [Platform(name, **facts) for name, facts in PLATFORMS.items()]
    counts = [platform.count_own(names) for platform in platforms]
    return platforms[counts.index(max(counts))] if counts.count(max(counts)) == 1 else Platform()
