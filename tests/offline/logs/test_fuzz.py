"""Whatever a file holds, it is read or refused, and what is read can be used."""

import json
import math
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from nextarm.errors import NextarmError
from nextarm.offline.logs.vocabulary import WORDS, words
from tests.offline.logs.test_platforms import CASES, EXPECTED
from tests.offline.logs.test_sources import FORMS

FILES = [
    *(form.encode() if isinstance(form, str) else form for form in FORMS.values()),
    *((CASES / name).read_bytes() for name in EXPECTED),
]
ODD = [
    *[
        "",
        "-",
        "Total",
        "Search total",
        "#REF!",
        "NaN",
        "inf",
        "1e400",
        "1e300",
        "-1",
        "0",
        "1.234",
    ],
    *["1,234", "9" * 40, '="7"', '"', "\x00", "²", "٣", "true", "€5", "$5", "Jan-26", "Feb 29"],
    *["2026-03-01", "01/02/03", "2026-03-01 - 2026-03-07", "0000-00-00", "9999-12-31 00:00:00"],
    *["April", "202601", "46105", "2026-W53", "3", "12", "2026", "Campaign", "Daily"],
]
OPTIONAL = ["Impressions", "Cost", "Date", "Day", "Week", "Month", "Year", "Conversions", "Value"]
OPTIONAL += ["Start date", "End date", "Budget", "Budget type", "Campaign ID", "Entity", "Currency"]

cells = st.sampled_from(ODD) | st.text(max_size=4)
names = st.sampled_from(OPTIONAL) | st.sampled_from(words(*WORDS["roles"]["date"])) | cells
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | cells,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(names, inner, max_size=3),
    max_leaves=4,
)
options = st.fixed_dictionaries(
    {},
    optional={
        "header_line": st.integers(1, 3),
        "decimal": st.sampled_from(["point", "comma"]),
        "date_order": st.sampled_from(["dmy", "mdy", "ymd"]),
        "year": st.just(2025),
        "keep_totals": st.booleans(),
        "columns": st.dictionaries(
            st.sampled_from(["campaign", "date", "clicks", "cost", "value", "budget"]),
            st.sampled_from(["1", "2", "3", "4", "none"]),
            max_size=2,
        ),
    },
)
seeded = settings(
    max_examples=80,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


@pytest.fixture
def survives(read):
    def read_or_refuse(content, **given):
        with suppress(NextarmError):
            log = read(content, **given)
            json.dumps(log.describe(), allow_nan=False)
            assert 0 <= log.daily().clicks.sum() <= log.describe()["clicks"] + 1 < math.inf
            assert log.by_campaign()["rows"].sum() == len(log.rows) > 0

    return read_or_refuse


@seeded
@given(st.sampled_from(FILES), st.data())
def test_damaged_bytes(survives, content, data):
    for _ in range(data.draw(st.integers(1, 3))):
        start, cut = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 3))
        patch = data.draw(st.binary(min_size=cut, max_size=cut) | cells.map(str.encode))
        content = content[:start] + patch + content[start + cut :]
    survives(content)


@seeded
@given(st.lists(names, max_size=4, unique=True), st.just({}) | options, st.data())
def test_odd_cells_under_known_names(survives, more, given, data):
    usual = st.sampled_from(["3", "12", "2026-03-01", "2026", "April"])
    columns = [st.sampled_from("AB") | cells, st.sampled_from("037"), *[usual | cells] * len(more)]
    rows = data.draw(st.lists(st.tuples(*columns), min_size=1, max_size=3))
    survives("\n".join(map("\t".join, [["Campaign", "Clicks", *more], *rows])), **given)


@seeded
@given(st.lists(st.dictionaries(names, values, max_size=3), min_size=1, max_size=3))
def test_odd_json(survives, records):
    survives("\n".join(json.dumps({"Campaign": "A", "Clicks": 3} | each) for each in records))
