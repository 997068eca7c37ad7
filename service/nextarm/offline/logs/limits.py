"""How large a log may be. Each limit is far above any report, and is checked before it hurts."""

from typing import IO

from nextarm.errors import NextarmError

MOST_ROWS = 50_000_000
MOST_COLUMNS = 5_000
MOST_BYTES = 10 * 10**9
LONGEST_LINE = 10**7
DEEPEST_JSON = 32
# These are held in memory whole.
LARGEST_JSON_DOCUMENT = 250 * 10**6
LARGEST_PACKED_TABLE = 500 * 10**6
LARGEST_UNPACKED_WORKBOOK = 2 * 10**9
MOST_SHEET_CELLS = 50_000_000
# Of a table by day and campaign, which fitting, replay and plans keep several copies of.
MOST_CAMPAIGNS = 50_000
MOST_CAMPAIGN_DAYS = 10_000_000


def check_rows(count: int) -> None:
    if count > MOST_ROWS:
        raise NextarmError(f"it has over {MOST_ROWS:,} rows, which is the limit; split it")


def check_columns(count: int) -> None:
    if count > MOST_COLUMNS:
        raise NextarmError(
            f"it has {count:,} columns, and the limit is {MOST_COLUMNS:,}; download fewer"
        )


def check_grid(campaigns: int, days: int) -> None:
    remedy = "choose a coarser column with --campaign"
    if campaigns > MOST_CAMPAIGNS:
        raise NextarmError(
            f"the log has {campaigns:,} campaigns, and the limit is {MOST_CAMPAIGNS:,}; {remedy}"
        )
    if campaigns * days > MOST_CAMPAIGN_DAYS:
        raise NextarmError(
            f"the log has {campaigns:,} campaigns over {days:,} days, and the limit on their "
            f"product is {MOST_CAMPAIGN_DAYS:,}; download fewer days, or {remedy}"
        )


def too_large(what: str, limit: int, remedy: str) -> NextarmError:
    return NextarmError(f"{what} is over {limit // 10**6:,} MB, which is the limit; {remedy}")


def read_whole(file: IO[bytes]) -> bytes:
    content = file.read(LARGEST_PACKED_TABLE + 1)
    if len(content) > LARGEST_PACKED_TABLE:
        raise too_large("its content", LARGEST_PACKED_TABLE, "save it as CSV or plain Parquet")
    return content
