import json
from pathlib import Path

import pytest

from nextarm.errors import NextarmError
from nextarm.offline.logs.reading import read_log

CASES = Path(__file__).parents[1] / "cases" / "plans"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", [name for name, case in EXPECTED.items() if "totals" in case])
def test_the_report_gives_its_totals(name):
    found, totals = read_log(CASES / name).describe(), EXPECTED[name]["totals"]
    assert {key: found[key] for key in totals} == totals


def test_results_of_several_kinds_are_not_offered_as_clicks():
    name = "meta_results_hint.csv"
    with pytest.raises(NextarmError, match="download the report with clicks") as refusal:
        read_log(CASES / name)
    assert EXPECTED[name]["must_not_say"] not in str(refusal.value)
