"""From batches of cells to rows of values, leaving out the rows that are plainly not data."""

import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs.dates import DateColumn
from nextarm.offline.logs.notes import Notes, quote
from nextarm.offline.logs.numbers import NumberColumn
from nextarm.offline.logs.totals import is_total_label
from nextarm.offline.logs.vocabulary import plain, roles_of

_FIGURES = ("impressions", "clicks", "cost")

_NO_NAME = ["", "-", "--", "---", "\u2013", "\u2014", "null"]
_CURLY = {"\u2018": "'", "\u2019": "'", "\u201c": '"', "\u201d": '"'}


class RowReader:
    """Reads the batches of one table. `names` has the header of each role's column."""

    def __init__(self, names: dict[str, str], notes: Notes) -> None:
        self._names, self._notes = names, notes
        self.figures = [role for role in _FIGURES if role in names]
        numeric = [role for role in (*_FIGURES, "propensity") if role in names]
        self.numbers = {role: NumberColumn(role, names[role]) for role in numeric}
        # A report's day is the account's own. Single plays need a common clock to be put in order.
        in_utc = "impressions" not in names or "decision" in names
        self.dates = DateColumn(names["date"], in_utc) if "date" in names else None

    def read(self, cells: pl.DataFrame) -> pl.DataFrame:
        rows = cells.select("line").with_columns(
            campaign=_names(cells["campaign"]),
            short=cells.get_column("short", default=pl.repeat(False, len(cells), eager=True)),
            labelled=_labelled(cells),
        )
        for role in ("campaign_id", "currency", "level"):
            if role in cells.columns:
                rows = rows.with_columns(_names(cells[role]).alias(role))
        if "campaign_id" in rows.columns:
            rows = rows.with_columns(campaign=pl.coalesce("campaign", "campaign_id"))
        if self.dates:
            rows = rows.hstack(self.dates.read(cells["date"]))
            rows = rows.with_columns(undated=pl.col("time").is_null())

        unreadable = {}
        for role, column in self.numbers.items():
            value, doubt, unreadable[role] = column.read(cells[role])
            rows = rows.with_columns(value.alias(role), doubt.alias(f"{role}_doubt"))
        is_data = self._find_data(rows, cells, pl.DataFrame(unreadable))
        for role, faults in unreadable.items():
            for line, cell in cells.filter(faults & is_data).select("line", role).head(1).rows():
                raise NextarmError(
                    f"line {line}: {quote(cell)} in {quote(self._names[role])} is not a number; "
                    f"correct it, or choose another column with --{role}"
                )
        return rows.filter(is_data)

    def _find_data(
        self, rows: pl.DataFrame, cells: pl.DataFrame, unreadable: pl.DataFrame
    ) -> pl.Series:
        """A row without figures is still data if it has all else that a row has."""
        has_figure = rows.select(pl.any_horizontal(pl.col(self.figures).is_not_null())).to_series()
        if has_figure.all():
            return has_figure
        texts = cells.select(pl.col(*self._names).cast(pl.String).fill_null("").str.strip_chars())
        figures = pl.concat_str(self.figures)
        if self.dates:
            looks_whole = ~rows["undated"]
        else:
            has_words = unreadable.select(pl.any_horizontal(self.figures)).to_series()
            written = texts.select(figures).to_series()
            looks_whole = (written != "") & (~has_words | written.str.contains(r"[\d#]"))
        is_data = has_figure | (looks_whole & rows["campaign"].is_not_null())

        others = texts.with_columns(cells["line"]).filter(~is_data)
        is_blank = pl.concat_str(*self._names) == ""
        self._notes.skip("blank", others.filter(is_blank)["line"])
        self._notes.skip("no figures", others.filter(~is_blank)["line"])
        self._refuse_other_header(others)
        return is_data

    def _refuse_other_header(self, others: pl.DataFrame) -> None:
        """Files pasted together repeat their header, which is harmless only if it is the same."""
        roles = ["campaign", *self.figures]
        for row in others.unique(roles, keep="first", maintain_order=True).iter_rows(named=True):
            known = [role for role in roles if roles_of(row[role])]
            moved = [role for role in roles if plain(row[role]) != plain(self._names[role])]
            if len(known) > 1 and moved:
                raise NextarmError(
                    f"line {row['line']} starts a second table, with {quote(row[moved[0]])} where "
                    f"the first has {quote(self._names[moved[0]])}; give each table its own file"
                )


def _names(cells: pl.Series) -> pl.Series:
    """Text in one spelling, or null where a cell only stands for none."""
    cells = cells.cast(pl.String).cast(pl.Categorical)
    distinct = cells.unique().drop_nulls().cast(pl.String)
    tidy = distinct.str.normalize("NFC").str.replace_all(r"\x1b\[[\d;]*m|[\x00\ufeff\u200b]", "")
    tidy = tidy.str.replace_all(r"\p{Cc}+|\p{Zs}", " ").str.replace_many(_CURLY).str.strip_chars()
    # An apostrophe keeps a spreadsheet from running the cell as a formula.
    tidy = tidy.str.replace(r"^'([=+@-])", "$1").replace(_NO_NAME, None)
    if tidy.equals(distinct):
        return cells
    return cells.cast(pl.String).replace(distinct, tidy).cast(pl.Categorical)


def _labelled(cells: pl.DataFrame) -> pl.Series:
    """Whether the row's date or one of its `label_columns` says that it is a total."""
    labelled = pl.repeat(False, len(cells), eager=True)
    for column in cells.select(pl.selectors.matches("^label|^date$") & pl.selectors.string()):
        labelled |= is_total_label(column)
    return labelled
