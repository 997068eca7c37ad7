"""Headers whose specifications, or whose treatment by proxies, need some care."""

import re
from typing import Annotated

from fastapi import Header
from starlette.requests import Request

from nextarm.api.loopback import sign_of_proxy
from nextarm.api.portfolio_views import etag
from nextarm.ledger.book import Book
from nextarm.ledger.refusals import StaleSettingsError

# A proxy that compresses an answer marks its ETag: nginx as weak, Apache and Caddy with a suffix.
_TAG = re.compile(r'(?:W/)?"?([0-9]+)(?:[-;]+(?:gzip|br|zstd|deflate))?"?')
# A string of RFC 8941.
_QUOTED = re.compile(r'"((?:[^"\\]|\\["\\])+)"')

IfMatch = Annotated[
    str | None,
    Header(alias="If-Match", description="Change only if the portfolio's ETag is still this one."),
]


def of_book(book: Book) -> dict[str, str]:
    return {"Cache-Control": "no-store", "ETag": etag(book)}


def require_match(book: Book, if_match: str | None) -> None:
    if if_match is None:
        return
    tags = [tag.strip() for tag in if_match.split(",")]
    versions = {found[1] for tag in tags if (found := _TAG.fullmatch(tag))}
    if not ({"*", '"*"'} & set(tags) or str(book.settings_version) in versions):
        message = "the settings have changed since; read the portfolio again for its new ETag"
        raise StaleSettingsError("If-Match", message)


def unquoted(value: str) -> str:
    found = _QUOTED.fullmatch(value)
    return re.sub(r"\\(.)", r"\1", found[1]) if found else value


def location(request: Request, created_id: str) -> str:
    """Where to find what a POST has added to the collection at its path."""
    path = f"{request.scope['path']}/{created_id}"
    # A proxy may have taken off a prefix, which a reference relative to the request keeps.
    return "/".join(path.split("/")[-2:]) if sign_of_proxy(request) else path
