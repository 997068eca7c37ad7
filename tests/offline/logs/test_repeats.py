import json

import numpy as np
import polars as pl
import pytest

FIGURES = pl.col("Impressions", "Clicks", "Cost")
LAST_DAYS = pl.col("Day") >= "2026-03-12"


def report(seed=0, days=range(1, 15), campaigns="ABC", **more):
    rng = np.random.default_rng(seed)
    rows = [
        {"Day": f"2026-03-{day:02}", "Campaign": name, **more}
        | {"Impressions": rng.poisson(2000), "Clicks": rng.poisson(100), "Cost": 50}
        | {"Conversions": rng.poisson(5), "CTR": f"{rng.random():.2%}"}
        for day in days
        for name in campaigns
    ]
    return pl.DataFrame(rows)


def restated(rows, by=1.05):
    return rows.with_columns((FIGURES * by).cast(pl.Int64), pl.col("Conversions") + 1)


def in_order(*parts):
    return pl.concat(parts).sort("Day", "Campaign", maintain_order=True)


def holds(log, rows):
    found = log.describe()
    return all(found[name.lower()] == rows[name].sum() for name in ("Clicks", "Conversions"))


@pytest.mark.parametrize("join", [lambda *parts: pl.concat(parts), in_order])
@pytest.mark.parametrize("by", [1, 1.05])
@pytest.mark.parametrize(
    "rows",
    [
        report(),
        report(campaigns="A"),
        in_order(report(Device="Phone"), report(1, Device="Desktop")),
    ],
    ids=["campaigns", "one", "devices"],
)
def test_days_that_were_appended_again_count_once_as_restated(read, rows, by, join):
    again = restated(rows.filter(LAST_DAYS), by)
    log = read(join(rows, again).write_csv())
    assert holds(log, pl.concat([rows.filter(~LAST_DAYS), again]))
    assert log.notes.skipped["repeated later"].rows == len(again)
    assert "twice (2026-03-12 to 2026-03-14)" in log.notes.warnings[0]


@pytest.mark.parametrize("copies", [2, 3, 4])
@pytest.mark.parametrize("rows", [report(), in_order(report(), report(1))], ids=["one", "split"])
def test_a_whole_file_may_be_there_several_times(read, rows, copies):
    assert holds(read(pl.concat([rows] * copies).write_csv()), rows)
    assert holds(read(in_order(*[rows] * copies).write_csv()), rows)


def test_a_day_that_was_fetched_before_it_ended_gives_way(read):
    rows = report()
    early = restated(rows.tail(3), by=0.3)
    assert holds(read(pl.concat([rows.head(-3), early, rows.tail(3)]).write_csv()), rows)


@pytest.mark.parametrize("name", ["_fivetran_synced", "Loaded at", "_airbyte_extracted_at"])
def test_the_later_sync_wins_wherever_it_is(read, name):
    old, new = (report(n, **{name: f"2026-03-{15 + n}T04:00:00Z"}) for n in (0, 1))
    assert holds(read(in_order(new, old).write_csv()), new)


def test_repeats_are_found_within_one_line_of_json(read):
    rows = report()
    answer = {"data": pl.concat([rows, rows.filter(LAST_DAYS)]).to_dicts()}
    assert holds(read(json.dumps(answer)), rows)


@pytest.mark.parametrize("join", [lambda *parts: pl.concat(parts), in_order])
@pytest.mark.parametrize(
    "parts",
    [
        [report(), report(1)],
        [report(), report(1), report(2)],
        [report(), report(1, campaigns="A")],
        [report(), restated(report(1, days=range(12, 15)), by=0.2)],
        [report(), restated(report(1, days=range(8, 15)), by=2)],
        [report(Device="Phone"), report(Device="Desktop")],
        [report(Hour=1), report(Hour=2)],
        [report(adset_id=1), report(days=range(12, 15), adset_id=2)],
        [report(Account="US"), report(Account="CA")],
        [report(campaigns="A", campaign_id=1), report(campaigns="A", campaign_id=2)],
    ],
)
def test_the_rows_of_a_breakdown_are_all_kept(read, parts, join):
    rows = join(*parts)
    assert holds(read(rows.write_csv()), rows)


def test_days_that_may_be_there_twice_are_kept_and_mentioned(read):
    halves = [restated(report(seed, range(12, 15)), 0.5) for seed in (1, 2)]
    log = read(in_order(report(days=range(1, 12)), *halves).write_csv())
    assert log.notes.warnings[0].startswith("9 rows, from line 35: counted beside later rows")


def test_a_report_without_clicks_loses_its_repeats_too(read):
    rows = report().drop("Impressions", "Clicks")
    again = rows.filter(LAST_DAYS).with_columns(pl.col("Conversions") + 2)
    assert read(pl.concat([rows, again]).write_csv()).describe()["cost"] == rows["Cost"].sum()


def test_a_large_report_loses_all_its_repeats(read):
    rows = report(campaigns=[f"c{n}" for n in range(3000)])
    assert holds(read(pl.concat([rows, rows.filter(LAST_DAYS)]).write_csv()), rows)
