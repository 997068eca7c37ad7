"""The ids of campaigns and accounts, and what tells one campaign from another."""

import re

import polars as pl

from nextarm.offline.logs.names import bare_ids
from nextarm.offline.logs.vocabulary import plain, rank

_NAME_OF_IDS = re.compile(r"campaign(ids?|number|no|key)$|^id$|resourcename$|^pivotvalues?$")
_RESOURCE = r"^customers/(\d+)/campaigns/(\d+)$"
_ID = rf"^\[?\d{{8,}}\]?$|^urn:li:|{_RESOURCE}"


def account_keys(rows: pl.DataFrame) -> list[str]:
    return sorted({"account_id", "account"} & {*rows.columns})[-1:]


def campaign_key(rows: pl.DataFrame) -> pl.Expr:
    """Within an account. An id outlasts a change of name."""
    known = [name for name in ("campaign_id", "campaign") if name in rows.columns]
    return pl.coalesce(known).alias("campaign_key")


def with_ids(rows: pl.DataFrame, name: str, *, stand_in: bool) -> pl.DataFrame:
    """The rows with plain ids. A campaign known only by its id has that as its name too."""
    if not stand_in and _holds_ids(rows, name):
        rows = rows.with_columns(campaign_id="campaign")
    if "account_id" in rows.columns:
        rows = rows.with_columns(bare_ids(rows["account_id"]))
    if "campaign_id" not in rows.columns:
        return rows
    is_nameless = rows["campaign_id"].eq_missing(rows["campaign"])
    rows = rows.with_columns(bare_ids(rows["campaign_id"]))
    if is_nameless.any():
        named = pl.when(is_nameless).then("campaign_id").otherwise("campaign")
        rows = rows.with_columns(campaign=named)
    if not _distinct(rows["campaign_id"]).str.contains(_RESOURCE).any():
        return rows
    account, campaign = (
        pl.col("campaign_id").cast(pl.String).str.extract(_RESOURCE, part).cast(pl.Categorical)
        for part in (1, 2)
    )
    return rows.with_columns(
        account_id="account_id" if "account_id" in rows.columns else account,
        campaign_id=pl.when(is_nameless).then("campaign_id").otherwise(campaign),
    )


def _holds_ids(rows: pl.DataFrame, name: str) -> bool:
    if rank(name, "campaign_id") is not None or _NAME_OF_IDS.search(plain(name)):
        return True
    return "campaign_id" not in rows.columns and _distinct(rows["campaign"]).str.contains(_ID).all()


def _distinct(cells: pl.Series) -> pl.Series:
    return cells.unique().drop_nulls().cast(pl.String)
