"""Whether the answers of an API in a file leave out a page before or after them."""

from dataclasses import dataclass
from typing import Any

from nextarm.offline.logs.vocabulary import plain

_PAGING = ("data", "paging", "pagination", "page_info", "metadata")
_NEXT = {
    *("next", "nextpagetoken", "nexttoken", "nextcursor", "nextlink", "nexturl", "nextpage"),
    *("bookmark", "hasmore"),
}


@dataclass
class Pages:
    """Hears each answer in the file's order. Only the first and the last can show a gap."""

    starts_late: bool | None = None
    ends_early: bool = False

    def hear(self, answer: dict[str, Any]) -> None:
        parts = [answer, *(answer[key] for key in _PAGING if isinstance(answer.get(key), dict))]
        parts += [part["page_info"] for part in parts if isinstance(part.get("page_info"), dict)]
        facts = {plain(key): value for part in parts for key, value in part.items()}

        def count(*keys: str) -> int:
            return next((facts[key] for key in keys if isinstance(facts.get(key), int)), 0)

        # TikTok numbers its pages, while Apple and LinkedIn number their rows.
        start, size = count("startindex", "start"), count("itemsperpage", "count")
        if self.starts_late is None:
            self.starts_late = bool(facts.get("previous")) or count("page") > 1 or start > 0
        links = facts["links"] if isinstance(facts.get("links"), list) else []
        self.ends_early = (
            any(facts.get(key) for key in _NEXT)
            or any(isinstance(link, dict) and link.get("rel") == "next" for link in links)
            or 0 < count("page") < count("totalpage", "totalpages")
            or 0 < start + size < count("totalresults", "total")
        )

    def have_a_gap(self) -> bool:
        return bool(self.starts_late) or self.ends_early
