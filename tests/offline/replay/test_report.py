import html
import json
import re
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from benchmarks.sample_logs import daily_log, play_log
from nextarm.offline.replay.evaluate import replay_log
from nextarm.offline.replay.report import write_report
from nextarm.offline.replay.settings import ReplaySettings


def page(tmp_path, log):
    replay, path = replay_log(log, ReplaySettings(["even"], runs=1)), tmp_path / "replay.html"
    write_report(path, replay)
    main = path.read_text(encoding="utf-8").partition("</main>")[0]
    figures = [json.loads(html.unescape(each)) for each in re.findall('data-figure="(.*?)"', main)]
    return replay, main, figures


@pytest.mark.parametrize(
    "log",
    [
        daily_log(np.tile(np.arange(1, 13), (130, 1)), spend=np.arange(12, 0, -1)),
        play_log([0.1, 0.3], [0.8, 0.2], 2000, 0),
    ],
)
def test_the_charts_add_up_to_the_result(tmp_path, log):
    replay, main, (growth, *splits) = page(tmp_path, log)
    curve, bought = growth["data"][0], replay.describe()["policies"]["even"]
    assert (curve["x"][-1], curve["y"][-1]) == pytest.approx((bought["cost"], bought["clicks"]))
    for split in splits:
        assert np.sum([layer["y"] for layer in split["data"]], axis=0) == pytest.approx(1)
    assert len(splits) == 2
    assert all(text in html.unescape(main) for text in (replay.sentence(), *replay.caveats))


def test_names_stay_text(tmp_path):
    log = daily_log(np.ones((6, 2)))
    rows = log.rows.with_columns(pl.format("<a href='x'>{}</a>", "campaign").alias("campaign"))
    _, main, figures = page(tmp_path, replace(log, rows=rows, path=tmp_path / "<i>.csv"))
    assert "<a " not in main
    assert "<i>" not in main
    assert figures[1]["data"][0]["name"] == "&lt;a href='x'&gt;c00&lt;/a&gt;"


def test_a_log_that_supports_no_claim_gets_a_page_without_charts(tmp_path):
    _, main, figures = page(tmp_path, daily_log(np.ones((6, 1))))
    assert "only one campaign" in main
    assert figures == []
