"""JSON Lines, and the JSON that reporting APIs answer with. Nested keys are joined by dots."""

from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

import orjson
import polars as pl

from nextarm.errors import NextarmError
from nextarm.offline.logs import limits
from nextarm.offline.logs.decoding import open_text
from nextarm.offline.logs.pages import Pages
from nextarm.offline.logs.table import SAMPLE_ROWS, STRETCH_CHARACTERS, Positions, Table, text_batch

# APIs leave out fields that are zero, so the first record does not show every column.
_HEADER_RECORDS = 10_000
_BATCH_RECORDS = 50_000
_ENVELOPES = (
    "data",
    "results",
    "elements",
    "list",
    "rows",
    "reportingDataResponse",
    "row",
    "timeseries_stats",
    "timeseries_stat",
    "total_stats",
    "total_stat",
)
# Apple and Snapchat list a campaign's days inside its record, and Reddit calls its rows metrics.
_SERIES = ("granularity", "timeseries", "metrics")


def open_records(path: Path, encoding: str) -> Table:
    pages = Pages()
    head = [record for _, record in islice(_records(path, encoding, pages), _HEADER_RECORDS)]
    header = list(dict.fromkeys(chain.from_iterable(head)))
    limits.check_columns(len(header))
    sample = [[_text(record.get(key)) or "" for key in header] for record in head[:SAMPLE_ROWS]]

    def batches(positions: Positions) -> Iterator[pl.DataFrame]:
        keys = {name: header[position] for name, position in positions.items()}
        last_line = 0
        for batch in _read_quickly(path, encoding, keys):
            last_line += len(batch)
            yield batch
        yield from _read_carefully(_records(path, encoding, pages, after=last_line), keys)

    return Table(header, sample, batches, typed=True, is_one_page=pages.have_a_gap)


def _read_quickly(path: Path, encoding: str, keys: dict[str, str]) -> Iterator[pl.DataFrame]:
    """Batches from polars, for as long as every line is one object with nothing nested in it."""
    schema, line = dict.fromkeys(keys.values(), pl.String), 1
    with open_text(path, encoding) as text:
        while content := (text.read(STRETCH_CHARACTERS) + text.readline()).encode():
            lines = content.count(b"\n") + (not content.endswith(b"\n"))
            if content.count(b"{") != lines or b"[" in content:
                return
            try:
                cells = pl.read_ndjson(content, schema=schema)
            except pl.exceptions.ComputeError:
                return
            if len(cells) != lines:
                return
            chosen = {name: pl.nth(cells.get_column_index(key)) for name, key in keys.items()}
            yield cells.select(**chosen).with_row_index("line", line)
            line += lines


def _read_carefully(
    records: Iterator[tuple[int, dict[str, Any]]], keys: dict[str, str]
) -> Iterator[pl.DataFrame]:
    places = {name: place for place, name in enumerate(keys)}
    while True:
        lines, rows = [], []
        for line, record in islice(records, _BATCH_RECORDS):
            lines.append(line)
            rows.append(tuple(map(_text, map(record.get, keys.values()))))
        if not rows:
            return
        yield text_batch(lines, rows, places)


def _records(
    path: Path, encoding: str, pages: Pages, after: int = 0
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each record past a line, with its own line, or with its place if the file is one document."""
    with open_text(path, encoding) as text:
        is_first = after == 0
        for number, line in islice(enumerate(text, 1), after, None):
            if line.isspace():
                continue
            if is_first and not _is_whole(line):
                document = line + text.read(limits.LARGEST_JSON_DOCUMENT + 1)
                if len(document) > limits.LARGEST_JSON_DOCUMENT:
                    limit = limits.LARGEST_JSON_DOCUMENT
                    raise limits.too_large("the JSON document", limit, "save it as JSON Lines")
                yield from enumerate(_open(_parse(document, number), number, pages), 1)
                return
            is_first = False
            for record in _open(_parse(line, number), number, pages):
                yield number, record


def _is_whole(line: str) -> bool:
    try:
        orjson.loads(line)
    except orjson.JSONDecodeError:
        return False
    return True


def _parse(text: str, line: int) -> Any:
    try:
        return orjson.loads(text.rstrip())
    except orjson.JSONDecodeError as error:
        if "depth" in error.msg or "recursion" in error.msg:
            raise _too_deep() from None
        raise NextarmError(f"line {line + error.lineno - 1} is not JSON: {error.msg}") from None


def _too_deep() -> NextarmError:
    return NextarmError(f"its JSON is nested deeper than the limit of {limits.DEEPEST_JSON} levels")


def _open(value: Any, line: int, pages: Pages) -> list[dict[str, Any]]:
    """The records in one answer, in a list of answers, or in a list of records."""
    for each in value if isinstance(value, list) else [value]:
        if isinstance(each, dict) and not each.keys().isdisjoint(_ENVELOPES):
            pages.hear(each)
    return _unwrap(value, line)


def _unwrap(value: Any, line: int, depth: int = 0) -> list[dict[str, Any]]:
    if depth > limits.DEEPEST_JSON:
        raise _too_deep()
    if isinstance(value, list):
        return [record for item in value for record in _unwrap(item, line, depth + 1)]
    if not isinstance(value, dict):
        raise NextarmError(f"line {line} holds JSON that is not an object")
    if not {dict, list} & set(map(type, value.values())):
        return [value]
    for key in _ENVELOPES:
        if isinstance(value.get(key), dict | list):
            return _unwrap(value[key], line, depth + 1)
    for key in _SERIES:
        if isinstance(series := value.get(key), list) and _are_objects(series):
            shared = dict(_flatten({**value, key: {}, "total": {}}, "", depth))
            return [shared | record for record in _unwrap(series, line, depth + 1)]
    return [dict(_flatten(value, "", depth))]


def _are_objects(items: list[Any]) -> bool:
    return all(isinstance(item, dict) for item in items)


def _flatten(record: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    if depth > limits.DEEPEST_JSON:
        raise _too_deep()
    for key, value in record.items():
        if isinstance(value, list):
            yield from _flatten_list(value, prefix + key)
        elif not isinstance(value, dict):
            yield prefix + key, value
        elif value.keys() == {"year", "month", "day"}:
            yield prefix + key, "-".join(map(_scalar, map(value.get, ("year", "month", "day"))))
        else:
            yield from _flatten(value, f"{prefix}{key}.", depth + 1)


def _flatten_list(items: list[Any], key: str) -> Iterator[tuple[str, Any]]:
    # Meta lists each kind of conversion with its figure.
    if items and _are_objects(items) and all("action_type" in item for item in items):
        for item in items:
            yield f"{key}.{_scalar(item['action_type'])}", _scalar(item.get("value"))
    else:
        texts = list(map(_scalar, items))
        # With a space between them, 100 and 200 would read as one number.
        yield key, ("; " if "".join(texts).isdecimal() else " ").join(texts)


def _scalar(value: object) -> str:
    return "…" if isinstance(value, dict | list) else str(value)


def _text(value: object) -> str | None:
    return None if value is None else str(value)
