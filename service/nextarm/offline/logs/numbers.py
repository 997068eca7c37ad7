"""Numbers as people write them.

Nearly every spelling has one meaning, and many show which decimal mark their column uses. Only the
likes of 1,234 and 1.234 have two. These are first read as thousands and flagged with their mark,
and `NumberColumn.settle` divides them once the whole file has had its say.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs.notes import quote
from nextarm.offline.logs.options import DecimalMark
from nextarm.offline.logs.table import FORMULA
from nextarm.offline.logs.vocabulary import MONEY, WORDS, currency_signs

OTHER_MARK: dict[DecimalMark, DecimalMark] = {"point": "comma", "comma": "point"}

# Conversions too, since a sign shows that a column of that name holds money.
_SIGNED = (*MONEY, "conversions")
_MARK = pl.Enum(["point", "comma"])
_TWO_WAYS = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_PARTS = (
    r"^(?<sign>[-+(]?) ?(?<before>\pL+\.|[^\d\s.,()+-]*) ?(?<inner_sign>-?)"
    r"(?<digits>[.,]?\d(?:[\d.,' ]*\d)?(?:e[+-]?\d+)?) ?(?<after>[^\d\s()]*)\)?$"
)


def _spelling(decimal: str, thousands: str) -> str:
    # Groups of two are India's lakhs and crores.
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}' ]\d{{2,3}})*[{thousands}' ]\d{{3}}"
    return rf"^(?:\d*|{grouped})(?:[{decimal}]\d+)?(?:e[+-]?\d+)?$"


def parse_numbers(cells: pl.Series, *, money: bool) -> pl.DataFrame:
    """For each cell: its `value`, or whether it is `unreadable`; the decimal mark that it `shows`;
    the mark that leaves it in `doubt`; and the currency `sign` beside it.
    """
    text = pl.col("text")
    tidy = (
        text.str.normalize("NFKC").str.replace(FORMULA, "$1").str.strip_chars().str.to_lowercase()
    )
    tidy = tidy.str.replace_many({"\u2212": "-", "\u2019": "'", "true": "1", "false": "0"})
    tidy = tidy.str.replace(r"\$ (\pL+)$", "$$$1")
    # A spreadsheet's accounting format writes zero as a currency sign and a dash.
    unsigned = text.fill_null("").str.replace(r"\pL{0,2}\p{Sc}", "").str.strip_chars()
    digits = pl.col("digits")
    as_point = pl.when(digits.str.contains(_spelling(".", ","))).then(
        digits.str.replace_all("[,' ]", "").cast(pl.Float64, strict=False)
    )
    as_comma = pl.when(digits.str.contains(_spelling(",", "."))).then(
        digits.str.replace_all("[.' ]", "").str.replace(",", ".").cast(pl.Float64, strict=False)
    )
    point, comma, affix = pl.col("point"), pl.col("comma"), pl.col("before") + pl.col("after")
    negative = pl.col("sign").is_in(["-", "("]) | (pl.col("inner_sign") == "-")
    size = pl.max_horizontal(point, comma)
    known = affix.is_in(["", *currency_signs()] if money else [""])
    value = pl.when(known & size.is_finite()).then(pl.when(negative).then(-size).otherwise(size))
    return (
        cells.to_frame("text")
        .lazy()
        .select(tidy)
        .with_columns(text.str.extract_groups(_PARTS).struct.unnest())
        .with_columns(point=as_point, comma=as_comma)
        .select(
            value=value,
            unreadable=value.is_null() & ~unsigned.is_in(WORDS["placeholders"]),
            shows=_mark(
                known & point.is_not_null() & comma.is_null(),
                known & comma.is_not_null() & point.is_null(),
            ),
            doubt=_mark(point < comma, comma < point),
            sign=pl.when(value.is_not_null() & (affix != "")).then(affix),
        )
        .collect()
    )


def _mark(is_point: pl.Expr, is_comma: pl.Expr) -> pl.Expr:
    point, comma = pl.lit("point", _MARK), pl.lit("comma", _MARK)
    return pl.when(is_point).then(point).when(is_comma).then(comma)


def marks_shown(cells: Iterable[str]) -> set[DecimalMark]:
    """The decimal marks that any numbers or percentages among these cells can only have."""
    texts = pl.Series(list(cells), dtype=pl.String).str.strip_chars("% ")
    return set(parse_numbers(texts, money=True)["shows"].drop_nulls())


@dataclass
class NumberColumn:
    """Reads one column batch by batch, and remembers what its cells have shown."""

    role: str
    name: str
    # A cell that proves each decimal mark, and one that each mark leaves in doubt.
    shown: dict[DecimalMark, str] = field(default_factory=dict)
    doubted: dict[DecimalMark, str] = field(default_factory=dict)
    signs: set[str] = field(default_factory=set)

    def read(self, cells: pl.Series) -> pl.DataFrame:
        """Each cell's `value`, `doubt` and whether it is `unreadable`."""
        if cells.dtype.is_numeric() or cells.dtype == pl.Boolean:
            return _certain(cells.cast(pl.Float64))
        cells = cells.cast(pl.String).rename("text")
        # The usual case, and by far the quickest.
        values = cells.cast(pl.Float64, strict=False)
        if values.null_count() == cells.null_count() and self._are_plain(cells):
            return _certain(values)

        distinct = cells.unique(maintain_order=True)
        parsed = parse_numbers(distinct, money=self.role in _SIGNED).with_columns(distinct)
        for examples, column in ((self.shown, "shows"), (self.doubted, "doubt")):
            firsts = parsed.drop_nulls(column).unique(column, keep="first")
            for mark, text in firsts.select(column, "text").iter_rows():
                examples.setdefault(mark, text)
        self.signs.update(parsed["sign"].drop_nulls().unique())
        known = parsed.select("text", "value", "doubt", "unreadable")
        found = cells.to_frame().join(
            known, "text", "left", nulls_equal=True, maintain_order="left"
        )
        return found.drop("text")

    def _are_plain(self, cells: pl.Series) -> bool:
        """Whether cells that all parse as a program's numbers can mean nothing else."""
        if "point" in self.shown:
            return True
        pointed = cells.filter(cells.str.contains(".", literal=True))
        proofs = pointed.filter(~pointed.str.contains(_TWO_WAYS))
        if len(proofs):
            self.shown.setdefault("point", proofs[0])
        return len(pointed) == 0 or "point" in self.shown

    def own_mark(self, given: DecimalMark | None) -> DecimalMark | None:
        """The decimal mark that the user gave or the column's cells prove."""
        if len(self.shown) > 1:
            point, comma = quote(self.shown["point"]), quote(self.shown["comma"])
            raise NextarmError(f"{quote(self.name)} mixes decimal marks, as in {point} and {comma}")
        if given and (cell := self.shown.get(OTHER_MARK[given])):
            raise NextarmError(f"{quote(self.name)} has {quote(cell)}, against --decimal {given}")
        return given or next(iter(self.shown), None)

    def settle(self, mark: DecimalMark | None) -> pl.Expr:
        """The column's values, given its decimal mark. With none, every mark is for thousands."""
        value = pl.col(self.role)
        if mark not in self.doubted:
            return value
        return pl.when(pl.col(f"{self.role}_doubt") == mark).then(value / 1000).otherwise(value)


def _certain(values: pl.Series) -> pl.DataFrame:
    value = pl.col("value")
    return values.to_frame("value").select(
        value=pl.when(value.is_finite()).then(value),
        doubt=pl.lit(None, _MARK),
        unreadable=value.is_infinite().fill_null(False),
    )
