"""From the names in a log to ids that the service takes."""

import hashlib
import re
import unicodedata

from nextarm.offline.logs.names import look_of

_LONGEST_SLUG = 60


def slug(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:_LONGEST_SLUG].rstrip("-")


def campaign_id(name: str) -> str:
    """The name itself if it can be an id. It depends on no other name, so every log agrees."""
    name = look_of(name)
    if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._:-]{0,127}", name):
        return name
    return f"{slug(name) or 'campaign'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
