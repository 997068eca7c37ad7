"""The money rules said as plainly as possible: keep every fact, and add them all up each time.

It shares no code with the ledger. Money and conversions are in whole units.
"""

from dataclasses import dataclass, field
from datetime import datetime, time
from zoneinfo import ZoneInfo

import numpy as np


@dataclass
class Play:
    campaign: str
    at: datetime
    grant: int | None = None
    planned: int = 0
    expires: datetime | None = None
    expired_as: str | None = None
    reported: tuple | None = None
    changes: list = field(default_factory=list)
    charged: bool = True
    revision: int = 0

    @property
    def pending(self):
        return self.reported is None and self.expired_as is None

    @property
    def figures(self):
        """Impressions, clicks, cost, conversions and value."""
        if self.pending:
            return 0, 0, 0, 0, 0
        assumed = {
            "charge": (0, 0, self.grant),
            "no-clicks": (self.planned, 0, self.grant),
            "release": (0, 0, 0),
        }
        base = self.reported or (*assumed[self.expired_as], 0, 0)
        return tuple(max(sum(column), 0) for column in zip(base, *self.changes, strict=True))

    @property
    def committed(self):
        return self.grant if self.pending else self.figures[2] * self.charged

    @property
    def teaches(self):
        return self.reported is not None or self.expired_as == "no-clicks"


class Reference:
    def __init__(self, settings):
        self.settings = {name: value for name, value in settings.items() if name != "campaigns"}
        self.campaigns = {each["id"]: dict(each) for each in settings["campaigns"]}
        self.plays = []

    def _committed(self, campaign=None, on_day_of=None):
        zone = ZoneInfo(self.settings["timezone"])
        return sum(
            play.committed
            for play in self.plays
            if campaign in (None, play.campaign)
            if on_day_of is None
            or play.at.astimezone(zone).date() == on_day_of.astimezone(zone).date()
        )

    def grant_for(self, name, now):
        """What a play of this campaign may reserve now; zero if it may not be funded."""
        campaign = self.campaigns[name]
        if self.settings["status"] != "active" or campaign["status"] != "active":
            return 0
        limits = [
            (self.settings["budget"], self._committed()),
            (self.settings["daily_budget"], self._committed(None, now)),
            (campaign["budget"], self._committed(name)),
            (campaign["daily_budget"], self._committed(name, now)),
        ]
        room = min(limit - used for limit, used in limits if limit is not None)
        if room >= campaign["cost"]:
            return campaign["cost"]
        return max(room, 0) if campaign["reward"]["model"] == "poisson" else 0

    def expire(self, now):
        for play in self.plays:
            if play.pending and play.expires <= now:
                play.expired_as = self.settings["on_expiry"]

    def totals(self, name):
        plays = [play for play in self.plays if play.campaign == name and play.charged]
        decided = [play for play in plays if play.grant is not None]
        return {
            "plays": sum(any(play.figures) for play in decided),
            "pending": sum(play.pending for play in plays),
            "impressions": sum(play.figures[0] for play in plays),
            "clicks": sum(play.figures[1] for play in plays),
            "spent_micros": sum(play.figures[2] for play in plays) * 10**6,
            "reserved_micros": sum(play.grant for play in plays if play.pending) * 10**6,
            "overrun_micros": sum(max(each.figures[2] - each.grant, 0) for each in decided) * 10**6,
            "conversions_micros": sum(play.figures[3] for play in plays) * 10**6,
            "value_micros": sum(play.figures[4] for play in plays) * 10**6,
        }

    def posterior(self, name, now):
        reward, half_life = self.campaigns[name]["reward"], self.settings["half_life_days"]
        binomial = reward["model"] == "binomial"
        belief = np.array([1.0, 1.0] if binomial else [reward["shape"], reward["rate"] * 1e6])
        for play in self.plays:
            if play.campaign == name and play.teaches:
                impressions, clicks, cost, *_ = play.figures
                hits = min(clicks, impressions)
                age = (now - play.at).total_seconds() / 86400
                weight = 0.5 ** (age / half_life) if half_life else 1
                belief += weight * np.array(
                    [hits, impressions - hits] if binomial else [clicks, cost * 1e6]
                )
        return tuple(belief)

    def _taught(self, name):
        return [play for play in self.plays if play.campaign == name and play.teaches]

    def funnel(self, name, now):
        """Conversions, orders, value and its squares, which fade four times as slowly."""
        half_life, sums = self.settings["half_life_days"], np.zeros(4)
        for play in self._taught(name):
            *_, conversions, value = play.figures
            orders = (conversions or 1) if value else 0
            age = (now - play.at).total_seconds() / 86400
            weight = 0.5 ** (age / half_life / 4) if half_life else 1
            sums += weight * np.array([conversions, orders, value, value**2 / (orders or 1)])
        return tuple(sums)

    def past_yield(self, name, now):
        """The mean of (a day's spend / the reference)^(e − 1), over the exposure of those days."""
        campaign, zone = self.campaigns[name], ZoneInfo(self.settings["timezone"])
        elasticity = campaign["elasticity"] or self.settings["elasticity"]
        days, half_life = {}, self.settings["half_life_days"]
        for play in self._taught(name):
            day = datetime.combine(play.at.astimezone(zone).date(), time(), zone).timestamp()
            days[day] = days.get(day, 0) + np.array(play.figures)
        yields, weights = [], []
        for day, (impressions, _, cost, *_) in days.items():
            exposure = impressions if campaign["reward"]["model"] == "binomial" else cost
            if cost and exposure:
                age = (now.timestamp() - day) / 86400
                weights.append(exposure * (0.5 ** (age / max(half_life, 1)) if half_life else 1))
                yields.append((cost / self.settings["reference_spend"]) ** (elasticity - 1))
        return np.average(yields, weights=weights) if weights else None
