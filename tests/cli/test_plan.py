import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from nextarm.cli.app import app
from nextarm.errors import NextarmError

REPORT = Path(__file__).parents[2] / "examples" / "report.csv"


def run(*words):
    return CliRunner().invoke(app, ["plan", *map(str, words)], catch_exceptions=False)


def test_the_table_the_json_and_the_file_agree(tmp_path):
    found = json.loads(run(REPORT, "--json").stdout)
    shown = run(REPORT, "-o", tmp_path / "budgets.csv", "--format", "google").stdout
    written = (tmp_path / "budgets.csv").read_text()
    assert 1 < found["low"] < found["lift"] < found["high"]
    for each in found["campaigns"]:
        assert f"{each['proposed']:.2f}" in shown
        assert f"{each['name']},{each['proposed']:.2f}\n" in written
    assert run(REPORT, "--format", "google").stdout == written


def test_a_name_cannot_drive_the_terminal(tmp_path):
    path = tmp_path / "report.csv"
    path.write_text("Campaign,Clicks,Cost\n[b]a\x1b[2J,300,50\nb,100,50\n")
    shown = run(path).stdout
    assert "[b]a" in shown
    assert "\x1b" not in shown


def test_nothing_is_written_when_a_file_is_refused(tmp_path):
    outputs = ["-o", tmp_path / "bulk.csv", "--report", tmp_path / "plan.html"]
    with pytest.raises(NextarmError, match="Campaign ID"):
        run(REPORT, "--format", "microsoft", *outputs)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("flag", ["--output", "--report"])
def test_no_output_takes_the_place_of_the_report(tmp_path, flag):
    (path := tmp_path / "report.csv").write_bytes(REPORT.read_bytes())
    with pytest.raises(NextarmError, match="would overwrite"):
        run(path, flag, path)
