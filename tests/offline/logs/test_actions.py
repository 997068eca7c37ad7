import io
import json

import polars as pl
import pytest


def actions(**figures):
    return [{"value": str(each), "action_type": kind} for kind, each in figures.items()]


def report(write, lists):
    cells = [write(each) for each in lists]
    names = [f"c{n}" for n in range(len(cells))]
    columns = {"campaign_name": names, "clicks": 90, "spend": 5}
    return pl.DataFrame(columns | {"actions": cells, "action_values": cells})


LISTS = [actions(like=7, purchase=2, omni_purchase=2), [], actions(purchase=1.5)]


@pytest.mark.parametrize(
    "write", [json.dumps, repr, lambda each: json.dumps(each).replace(" ", "")]
)
def test_a_list_in_a_cell_gives_purchases_once(read, write):
    rows = report(write, LISTS)
    for text in (rows.write_csv(), rows.write_ndjson()):
        log = read(text)
        assert log.rows["conversions"].to_list() == log.rows["value"].to_list() == [2, 0, 1.5]
        assert log.columns["conversions"] == "actions.purchase"


def test_parquet_may_hold_the_lists_as_such(read):
    report(list, LISTS).write_parquet(content := io.BytesIO())
    assert read(content.getvalue()).describe()["conversions"] == 3.5


@pytest.mark.parametrize("quiet", [[], actions(like=1)])
def test_the_first_purchase_may_come_late(read, quiet):
    text = report(json.dumps, [quiet] * 300 + LISTS).write_csv()
    assert read(text).describe()["conversions"] == 3.5


def test_a_flag_names_any_kind_of_action(read):
    log = read(report(json.dumps, LISTS).write_csv(), columns={"conversions": "actions.like"})
    assert log.describe()["conversions"] == 7


def test_a_list_that_was_cut_short_is_not_taken_as_empty(read):
    log = read(report(lambda each: json.dumps(each)[:60], LISTS).write_csv())
    assert not log.has("conversions")
    assert "left out the conversions: line 2" in log.notes.warnings[0]
