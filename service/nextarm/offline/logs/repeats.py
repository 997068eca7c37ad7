"""Days that a connector appended again, which would count twice.

Several rows for one campaign and day may also be a breakdown, by a column that the file need not
have. So rows are copies only if they agree in every column that could tell them apart, if nearly
all of their day is there again, and if one of these holds:

- they were synced at different times;
- most of them have the figures of their later copy, or nearly so and in a block of their own;
- other days are there only once, and the last copy, restated or grown, is as large as those.
"""

import re

import numpy as np
import polars as pl

from nextarm.offline.logs.checks import compared_figures
from nextarm.offline.logs.companions import WITHIN_A_CAMPAIGN
from nextarm.offline.logs.guessing import describe_numbers, holds_word
from nextarm.offline.logs.identities import account_keys, campaign_key
from nextarm.offline.logs.log import FIGURES
from nextarm.offline.logs.notes import Notes
from nextarm.offline.logs.periods import WEEK
from nextarm.offline.logs.rows import OUTCOMES
from nextarm.offline.logs.table import Table
from nextarm.offline.logs.vocabulary import is_among

_MOST_ROWS_COMPARED = 1_000_000
_ROWS_TRIED = 50_000
_ROW_NUMBER = re.compile(r"_.*|(row|record)?[ _]?(id|number|no\.?|#)?|index|uuid|unnamed.*", re.I)
# The share of a day's rows that must repeat, and of the repeats that must bear a sign.
_NEARLY_ALL, _MOST = 0.75, 0.6
# How far apart figures may be that are the same, and that are restated.
_SAME, _RESTATED = 0.02, 0.15
# Smaller rows are alike by chance.
_LEAST_TELLING = 10
_LEAST_SINGLE_DAYS = 0.2
_WHOLE_DAY = 0.75
# One sync may stamp its rows some seconds apart.
_TO_THE_HOUR = len("2026-03-01T04")

_KEY, _DAY = pl.col("key"), pl.col("account_day")
_COUNT = pl.len().over("key").cast(pl.Int64)


def drop_repeats(
    rows: pl.DataFrame, table: Table, positions: dict[str, int], notes: Notes
) -> pl.DataFrame:
    """The rows of a dated report, with only the last copy of each."""
    if len(rows) > _MOST_ROWS_COMPARED:
        return rows
    accounts = account_keys(rows)
    keyed = rows.select(
        "row",
        FIGURES.fill_null(0),
        date=pl.col("time").dt.date().to_physical(),
        key=pl.struct(*accounts, campaign_key(rows), "time").hash(),
        account_day=pl.struct(*accounts, pl.col("time").dt.date()).hash(),
    )
    figures = [each for each in compared_figures(rows) if each not in OUTCOMES]
    if keyed["key"].is_unique().all():
        return rows
    keyed = _with_other_columns(keyed, table, positions)
    # Whole days repeat, so a part of a large report shows whether any do.
    part = keyed.filter(_KEY % (len(keyed) // _ROWS_TRIED + 1) == 0)
    copies, doubtful = _find_copies(part, figures)
    if len(part) < len(keyed) and (copies or doubtful):
        copies, doubtful = _find_copies(keyed, figures)
    is_kept = ~pl.col("row").is_in(copies)
    if len(repeats := rows.filter(~is_kept)):
        days = repeats["time"].dt.date()
        span = str(days.min()) if days.n_unique() == 1 else f"{days.min()!s} to {days.max()!s}"
        notes.skip("repeated later", repeats["line"])
        notes.warn(
            f"left out as duplicates, since the file has these days twice ({span}); "
            "the later figures count",
            repeats["line"],
        )
    rows = rows.filter(is_kept)
    notes.warn(
        "counted beside later rows of the same campaign and day; if these days are in the file "
        "twice, delete one copy",
        rows.filter(pl.col("row").is_in(doubtful))["line"],
    )
    return rows


def _find_copies(keyed: pl.DataFrame, figures: list[str]) -> tuple[set[int], set[int]]:
    """Each `row` that is copied later, and each that may be."""
    copies, doubtful = set[int](), set[int]()
    # A day's copies are half of its rows or all but one. Sorted, they are next to each other.
    by_figures = pl.struct("key", *figures).hash()
    for keys, size in ((_KEY, _COUNT // 2), (_KEY, pl.lit(1)), (by_figures, pl.lit(1))):
        trial = keyed.filter(~pl.col("row").is_in(copies)).with_columns(key=keys)
        if not trial["key"].is_unique().all():
            early, are_copies = _earlier_copies(trial, size, figures)
            (copies if are_copies else doubtful).update(early)
    return copies, doubtful


def _with_other_columns(
    keyed: pl.DataFrame, table: Table, positions: dict[str, int]
) -> pl.DataFrame:
    """Each `key` takes in the columns of a breakdown, and the rows go in the order of `sync`."""
    others = [at for at in range(len(table.header)) if at not in positions.values()]
    syncs = [at for at in others if holds_word(table.header[at], "sync")]
    syncs = [at for at in syncs if any(re.search(r"\d{4}", cell) for cell in table.cells(at))]
    splits = _splitting(table, [at for at in others if at not in syncs])
    splits += [positions[role] for role in ("group", "part") if role in positions]
    wanted = {str(at): at for at in splits}
    # An id of the load does not sort, but its time does.
    for place in sorted(syncs, key=lambda at: holds_word(table.header[at], "labels"))[:1]:
        wanted["sync"] = place
    keyed = keyed.with_columns(split=0, sync=pl.lit(""))
    if wanted:
        split = pl.struct(pl.col(map(str, set(splits)))).hash() if splits else pl.lit(0)
        sync = pl.col("sync").cast(pl.String).fill_null("") if syncs else pl.lit("")
        cells = pl.concat(
            batch.with_columns(split=split, sync=sync).select("split", "sync")
            for batch in table.batches(wanted)
        ).with_row_index("row")
        keyed = keyed.drop("split", "sync").join(cells, "row", "left", maintain_order="left")
    keyed = keyed.with_columns(key=pl.struct("key", "split").hash())
    is_sortable = keyed["sync"].str.contains(r"^(\d{4}-\d\d-\d\d|[\d.]+$|$)").all()
    return keyed.sort("sync", "row") if is_sortable else keyed


def _splitting(table: Table, others: list[int]) -> list[int]:
    """The columns that may split a campaign's day: all but figures and numbers of rows."""
    others = [at for at in others if not _ROW_NUMBER.fullmatch(table.header[at].strip())]
    numbers = {each.position for each in describe_numbers(table, others)}

    def splits(place: int) -> bool:
        name, cells = table.header[place], table.cells(place)
        if is_among(name, *WITHIN_A_CAMPAIGN) or holds_word(name, "labels"):
            return not holds_word(name, "sync")
        is_figure = place in numbers or any(re.search(r"\d\s?%\s*$|^\[?\{", c) for c in cells)
        return not is_figure

    return list(filter(splits, others))


def _earlier_copies(
    keyed: pl.DataFrame, size: pl.Expr, figures: list[str]
) -> tuple[pl.Series, bool]:
    """Each `row` that may be copied later, if a copy of a `key` has `size` rows, and if it is."""
    pairs = _paired(keyed, size)
    is_early, is_active = pl.col("later_row").is_not_null(), pl.sum_horizontal(figures) > 0
    days = pairs.group_by(_DAY).agg(
        again=pl.col("fits").filter(is_active).mean().fill_null(0) >= _NEARLY_ALL,
        last_copy=pl.col(figures[-1]).filter(~is_early).sum(),
        total=pl.col(figures[-1]).sum(),
        date=pl.first("date"),
    )
    again, once = days.filter("again"), days.filter(~pl.col("again"), pl.col("total") > 0)
    early = pairs.filter(is_early, _DAY.is_in(again["account_day"].implode()))
    telling = early.filter(pl.max_horizontal(figures) >= _LEAST_TELLING)

    def mostly(sign: pl.Expr) -> bool:
        return len(telling) > 1 and telling.select(sign.mean() >= _MOST).item()

    # A breakdown's rows are next to each other, and a connector's copies are not.
    apart = (pl.col("later_row").cast(pl.Int64) - pl.col("row")).abs() >= pl.col("count")
    is_exception = len(once) >= _LEAST_SINGLE_DAYS * len(days)
    every_figure, is_near = keyed.select(FIGURES).columns, _within(_RESTATED, figures)
    # A credit restates the cost and leaves the counts.
    is_same = _within(_SAME, figures)
    if len(figures) > 2:
        is_same |= _within(0, figures[:-1])
    if (
        mostly(pl.col("sync").str.head(_TO_THE_HOUR) != pl.col("later_sync").str.head(_TO_THE_HOUR))
        or (len(every_figure) > 1 and mostly(_within(0, every_figure)))
        or (len(figures) > 1 and mostly(is_same & (apart | is_exception)))
        or (is_exception and mostly(apart & (is_near if len(figures) > 1 else is_same)))
    ):
        return early["row"], True
    # A day that was fetched before it ended can only have grown.
    grew = apart & pl.all_horizontal(pl.col(f"later_{each}") >= pl.col(each) for each in figures)
    if not is_exception or not mostly(is_near | grew):
        return early["row"].clear(), False
    is_one_day = again["date"].n_unique() == 1 and early["count"].max() == 2
    return early["row"], (is_one_day or mostly(is_near)) and _are_whole_days(again, once)


def _are_whole_days(again: pl.DataFrame, once: pl.DataFrame) -> bool:
    """Whether the last copies alone are as large as the nearest days that are there once."""
    nearest = once.sort((pl.col("date") - again["date"].mean()).abs(), "date").head(WEEK)
    return bool(np.median(again["last_copy"]) >= _WHOLE_DAY * np.median(nearest["total"]))


def _within(share: float, figures: list[str]) -> pl.Expr:
    return pl.all_horizontal(
        (pl.col(each) - pl.col(f"later_{each}")).abs() <= share * pl.col(each).abs()
        for each in figures
    )


def _paired(keyed: pl.DataFrame, size: pl.Expr) -> pl.DataFrame:
    """Each row with the `later_` columns of its next copy, where its key `fits` whole copies."""
    placed = keyed.with_columns(count=_COUNT, size=size, place=pl.int_range(pl.len()).over("key"))
    fits = (pl.col("count") > 1) & (pl.col("count") % pl.col("size").clip(1) == 0)
    placed = placed.with_columns(fits=fits)
    copied = pl.selectors.by_name("row", "sync") | FIGURES
    later = placed.filter("fits").select(
        "key", pl.col("place") - pl.col("size"), copied.name.prefix("later_")
    )
    return placed.join(later, ["key", "place"], "left")
