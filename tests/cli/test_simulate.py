import html
import json
import re

import pytest
from typer.testing import CliRunner

from nextarm.cli.app import app
from nextarm.errors import NextarmError
from nextarm.offline.simulate import running

NAME = "<img src=x onerror=alert(1)> [bold]"


@pytest.fixture
def simulate(tmp_path, monkeypatch):
    path = tmp_path / "portfolio.json"
    campaigns = [
        {"id": f"at-{cost}", "reward": {"model": "binomial"}, "cost": cost} for cost in (2, 3)
    ]
    path.write_text(json.dumps({"id": "small", "name": NAME, "budget": 36, "campaigns": campaigns}))
    compute = running.compute_bounds
    monkeypatch.setattr(
        running, "compute_bounds", lambda *given: compute(*given[:3], 0.01, given[4])
    )

    def run(flags, *more):
        arguments = ["simulate", str(path), "--runs", "300", *flags.split(), *map(str, more)]
        return CliRunner().invoke(app, arguments, catch_exceptions=False)

    return run


def test_json_has_the_largest_budget_at_the_top_and_every_budget_in_the_sweep(simulate):
    result = json.loads(simulate("--policy bts gittins --budget 30 12.5 --json").stdout)
    assert [point["budget"] for point in result["sweep"]] == ["12.5", "30"]
    assert result["policies"] == result["sweep"][1]["policies"]
    assert result["bounds"]["bts"]["value"] == pytest.approx(30 * 31 / 108)
    assert result["policies"]["gittins"]["regret"] < result["policies"]["bts"]["regret"]
    assert set(result["worst_case_gaps"]) == {"bts", "irs-fh", "irs-v-zero"}


def test_a_flag_may_be_repeated_or_take_a_list(simulate):
    spellings = ("--policy bts even", "--policy=bts even", "--policy bts --seed 0 --policy even")
    (output,) = {simulate(f"{flags} --json").stdout for flags in spellings}
    assert list(json.loads(output)["policies"]) == ["bts", "even"]


@pytest.mark.parametrize("flags", ["--delay 6", "--stop-rule paper"])
def test_delay_and_the_papers_stop_rule_cost_clicks(simulate, flags):
    usual, worse = (
        json.loads(simulate(f"--policy bts --runs 5000 --json {each}").stdout)["policies"]["bts"]
        for each in ("", flags)
    )
    assert worse["value"] < usual["value"]


def test_the_table_ranks_the_usual_policies_above_the_bounds(simulate):
    names = re.findall(r"^\s+([a-z-]+)\s+\d", simulate("").stdout, re.MULTILINE)
    assert set(names[:2]) == {"gittins", "irs-index"}
    assert names[2:] == [
        "irs-fh",
        "bts",
        "bts",
        "irs-fh",
        "irs-v-zero",
        "irs-v-emax",
        "optimal",
        "lagrangian",
    ]


def test_the_report_stands_alone_and_draws_policies_solid_and_bounds_dashed(simulate, tmp_path):
    simulate("--policy bts irs-fh --report", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    content = page[: page.index("<script>")]
    assert html.escape(NAME) in content
    assert not re.search(r"<img|<script src|https?://", content)

    traces = json.loads(html.unescape(re.search(r'data-figure="([^"]*)"', content)[1]))["data"]
    lines = {trace["name"]: trace for trace in traces if "name" in trace}
    assert lines["bts"]["x"] == [6, 12, 18, 24, 30, 36]
    assert [lines[name]["line"]["dash"] for name in ("irs-fh", "irs-fh bound")] == ["solid", "dash"]
    assert sum(trace.get("fill") == "toself" for trace in traces) == len(lines)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--budget nan", "--budget nan: must be a decimal number"),
        ("--budget 0", "above zero"),
        ("--budget 1e13", r"at most 10\^12"),
        ("--days 0", "--days 0: must be above zero"),
        ("--days nan", "at most 36,500"),
        ("--late at-2=soon", "--late at-2=soon: a delay is"),
        ("--late 1d --delay 2", "cannot be used with --delay"),
        ("--report .", "not a file"),
    ],
)
def test_bad_flags_are_refused_with_the_cause(simulate, flags, cause):
    with pytest.raises(NextarmError, match=cause):
        simulate(flags)
