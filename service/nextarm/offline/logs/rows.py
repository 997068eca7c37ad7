"""From batches of cells to rows of values, leaving out the rows that are plainly not data."""

import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs.companions import COMPANIONS
from nextarm.offline.logs.date_parts import join_parts
from nextarm.offline.logs.dates import DateColumn
from nextarm.offline.logs.extras import EXTRAS, Extras
from nextarm.offline.logs.names import read_names
from nextarm.offline.logs.notes import Notes, flag, quote
from nextarm.offline.logs.numbers import NumberColumn
from nextarm.offline.logs.table import FORMULA
from nextarm.offline.logs.totals import has_total_label, is_total_label
from nextarm.offline.logs.vocabulary import plain, roles_of

_FIGURES = ("impressions", "clicks", "cost")
OUTCOMES = ("conversions", "value")
TEXTS = ("campaign_id", "account_id", "currency", "level", "budget_name", "shared_budget")


class RowReader:
    """Reads the batches of one table. `names` has the header of each role's column."""

    def __init__(
        self, names: dict[str, str], extras: Extras, notes: Notes, *, has_parts: bool
    ) -> None:
        self._names, self._extras, self._notes = names, extras, notes
        self._has_parts = has_parts
        self.figures = [role for role in _FIGURES if role in names]
        numeric = [role for role in (*_FIGURES, "propensity", *EXTRAS) if role in names]
        self.numbers = {role: NumberColumn(role, names[role]) for role in numeric}
        # A report's day is the account's own. Single plays need a common clock to be put in order.
        in_utc = ("clicks" in names and "impressions" not in names) or "decision" in names
        self.dates = DateColumn(names["date"], in_utc) if "date" in names else None

    def read(self, cells: pl.DataFrame) -> pl.DataFrame:
        rows = cells.select("line", "row").with_columns(
            campaign=read_names(cells["campaign"]),
            short=cells.get_column("short", default=pl.repeat(False, len(cells), eager=True)),
            labelled=_labelled(cells),
        )
        for role in (*TEXTS, *COMPANIONS):
            if role in cells.columns:
                rows = rows.with_columns(read_names(cells[role]).alias(role))
        if "campaign_id" in rows.columns and rows["campaign"].has_nulls():
            rows = _named_by_id(rows)
        if self.dates:
            dates = join_parts(cells, self.dates.name) if self._has_parts else cells["date"]
            rows = rows.hstack(self.dates.read(dates))
            rows = rows.with_columns(undated=pl.col("time").is_null())

        unreadable = {}
        for role, column in self.numbers.items():
            value, doubt, unreadable[role] = column.read(cells[role])
            rows = rows.with_columns(value.alias(role), doubt.alias(f"{role}_doubt"))
        is_data = self._find_data(rows, cells, pl.DataFrame(unreadable))
        for role, faults in unreadable.items():
            with self._extras.forgiving(role):
                self._refuse_unreadable(role, cells.select("line", role).filter(faults & is_data))
        return rows.filter(is_data)

    def _refuse_unreadable(self, role: str, cells: pl.DataFrame) -> None:
        if role == "budget":
            # Meta writes "Using ad set budget" where a campaign has none.
            cells = cells.filter(pl.col(role).cast(pl.String).str.contains(r"\d"))
        for line, cell in cells.head(1).rows():
            raise NextarmError(
                f"line {line}: {quote(cell)} in {quote(self._names[role])} is not a number; "
                f"correct it, or choose another column with {flag(role)}"
            )

    def _find_data(
        self, rows: pl.DataFrame, cells: pl.DataFrame, unreadable: pl.DataFrame
    ) -> pl.Series:
        """A row without figures is still data if it has all else that a row has."""
        has_figure = rows.select(pl.any_horizontal(pl.col(self.figures).is_not_null())).to_series()
        # A report by kind of conversion gives these rows of their own.
        for role in self.numbers.keys() & OUTCOMES:
            has_figure |= rows[role].fill_null(0) != 0
        if has_figure.all():
            return has_figure
        main = [role for role in self._names if role not in (*EXTRAS, *COMPANIONS)]
        texts = cells.select(
            pl.col(main).cast(pl.String).fill_null("").str.replace(FORMULA, "$1").str.strip_chars()
        )
        figures = pl.concat_str(self.figures)
        if self.dates:
            looks_whole = ~rows["undated"]
        else:
            has_words = unreadable.select(pl.any_horizontal(self.figures)).to_series()
            written = texts.select(figures).to_series()
            looks_whole = (written != "") & (~has_words | written.str.contains(r"[\d#]"))
        is_data = has_figure | (looks_whole & rows["campaign"].is_not_null())

        others = texts.with_columns(cells["line"]).filter(~is_data)
        is_blank = pl.concat_str(main) == ""
        self._notes.skip("blank", others.filter(is_blank)["line"])
        self._notes.skip("no figures", others.filter(~is_blank)["line"])
        self._refuse_other_header(others)
        return is_data

    def _refuse_other_header(self, others: pl.DataFrame) -> None:
        """Files pasted together repeat their header, which is harmless only if it is the same."""
        roles = ["campaign", *self.figures]
        for row in others.unique(roles, keep="first", maintain_order=True).iter_rows(named=True):
            known = [role for role in roles if roles_of(row[role]) - {"stand_in", *EXTRAS}]
            moved = [role for role in roles if plain(row[role]) != plain(self._names[role])]
            if len(known) > 1 and moved:
                raise NextarmError(
                    f"line {row['line']} starts a second table, with {quote(row[moved[0]])} where "
                    f"the first has {quote(self._names[moved[0]])}; give each table its own file"
                )


def _named_by_id(rows: pl.DataFrame) -> pl.DataFrame:
    """An id serves for a missing name, unless it is the label of a total."""
    is_label = has_total_label(rows["campaign_id"].cast(pl.String)) & rows["campaign"].is_null()
    return rows.with_columns(
        pl.coalesce("campaign", pl.when(~is_label).then("campaign_id")),
        pl.col("labelled") | is_label,
    )


def _labelled(cells: pl.DataFrame) -> pl.Series:
    """Whether the row's date or one of its `label_columns` says that it is a total."""
    labelled = pl.repeat(False, len(cells), eager=True)
    for column in cells.select(pl.selectors.matches("^label|^date$") & pl.selectors.string()):
        labelled |= is_total_label(column)
    return labelled
