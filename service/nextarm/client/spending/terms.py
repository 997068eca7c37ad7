"""A spender's settings, checked once."""

from dataclasses import dataclass

from nextarm.client.attempts import require_seconds
from nextarm.client.calls.base import is_id
from nextarm.client.spending.figures import to_count
from nextarm.errors import NextarmError


@dataclass(frozen=True)
class Terms:
    portfolio: str
    ahead: int
    hold_seconds: float
    notice_seconds: float
    without_notice: str
    give_up_after: int

    def __post_init__(self) -> None:
        if not (isinstance(self.portfolio, str) and is_id(self.portfolio)):
            raise NextarmError(f"portfolio must be a portfolio's id, not {self.portfolio!r}")
        for name, most in (("ahead", 1000), ("give_up_after", 10**12)):
            object.__setattr__(self, name, to_count(name, getattr(self, name), 1, most))
        require_seconds("hold_seconds", self.hold_seconds)
        require_seconds("notice_seconds", self.notice_seconds)
        if self.without_notice not in ("won", "lost"):
            raise NextarmError(f"without_notice must be won or lost, not {self.without_notice!r}")
