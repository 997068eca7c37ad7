import gzip
import io
import json
import tracemalloc

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from benchmarks.sample_logs import as_log
from nextarm.errors import NextarmError
from nextarm.offline.logs import limits

HEADER = "Campaign,Clicks,Cost\n"


@pytest.mark.parametrize(("start", "line"), [("", 1), (f"{HEADER}A,1,2\n", 3)])
@pytest.mark.parametrize("encoding", [None, "cp1252"])
def test_an_endless_line_is_refused_before_it_is_held(read, start, line, encoding):
    content = gzip.compress(start.encode()) + gzip.compress(b"x" * 10**6) * 3000
    tracemalloc.start()
    with pytest.raises(NextarmError, match=f"line {line} is over 10 MB"):
        read(content, encoding=encoding)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * 10**6


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("[" * 100_000, "nested deeper"),
        ('{"a":' * 100_000, "nested deeper"),
        ('{"a":' * 990 + "1" + "}" * 990, "nested deeper"),
        ('{"data":' * 990 + "{}" + "}" * 990, "nested deeper"),
        (",".join(f"c{n}" for n in range(200_000)), "200,000 columns"),
        (json.dumps({f"c{n}": 1 for n in range(6000)}), "6,000 columns"),
        (f"{HEADER}{'x' * 200_000},1,2\n", "line 2 has a cell that is longer"),
        (gzip.compress(b"\n" * 10**6) * 60, "50,000,000 rows"),
    ],
    ids=range(8),
)
def test_a_limit_is_named_as_the_cause(read, content, cause):
    with pytest.raises(NextarmError, match=cause):
        read(content)


@pytest.mark.parametrize("width", [500, limits.MOST_COLUMNS])
def test_a_wide_table_within_the_limit_is_read(read, width):
    more = "".join(f",c{n}" for n in range(width - 3))
    assert read(f"{HEADER.strip()}{more}\nA,3,5{',1' * (width - 3)}\n").rows.rows() == [("A", 3, 5)]


def test_one_stray_cell_does_not_make_a_sheet_of_billions(read):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write("A1", "Campaign")
        sheet.write("XFD1048576", 1)
    with pytest.raises(NextarmError, match="column XFD and row 1,048,576"):
        read(buffer.getvalue())


@pytest.mark.parametrize(("campaigns", "days"), [(300_000, 1), (20_000, 1000)])
def test_a_vast_table_of_days_and_campaigns_is_refused(campaigns, days):
    rows = {
        "campaign": pl.int_range(campaigns, eager=True).cast(pl.String),
        "time": np.datetime64("2020", "us") + np.arange(campaigns) % days * np.timedelta64(1, "D"),
        "clicks": np.ones(campaigns),
    }
    with pytest.raises(NextarmError, match=f"{campaigns:,} campaigns.* limit"):
        as_log(rows).daily()
