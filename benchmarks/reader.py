"""How long `nextarm inspect` takes on large synthetic logs, and how much memory it needs.

.venv/bin/python benchmarks/reader.py --rows 1000000 10000000
"""

import argparse
import json
import math
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl

FORMS = ("report.csv", "german.csv", "plays.csv", "report.parquet", "report.jsonl")


def write_log(path: Path, rows: int) -> tuple[int, float]:
    """Write a log in the form that its name says, and return its clicks and cost."""
    rng = np.random.default_rng(0)
    log = pl.DataFrame(
        {
            "Campaign": rng.integers(500, size=rows),
            "Day": np.datetime64("2025-01-01", "us") + np.sort(rng.integers(3 * 10**13, size=rows)),
            "Impressions": rng.integers(100, 20_000, size=rows),
            "Clicks": rng.poisson(40, size=rows),
            "Cost": rng.gamma(2, 30, size=rows).round(2),
        }
    ).with_columns(pl.format("Search | Generic | {}", "Campaign"))
    report = log.with_columns(pl.col("Day").dt.date())
    match path.name:
        case "report.csv":
            report.write_csv(path)
        case "german.csv":
            report.columns = ["Kampagne", "Tag", "Impressionen", "Klicks", "Kosten"]
            report.write_csv(path, separator=";", decimal_comma=True, date_format="%d.%m.%Y")
        case "plays.csv":
            log = log.drop("Impressions").rename({"Day": "timestamp"})
            log = log.with_columns(pl.col("Clicks") // 55 % 2, propensity=rng.random(rows))
            log.write_csv(path)
        case "report.parquet":
            report.write_parquet(path)
        case "report.jsonl":
            report.write_ndjson(path)
    return int(log["Clicks"].sum()), float(log["Cost"].sum())


def measure(path: Path, clicks: int, cost: float) -> tuple[float, float]:
    """The command's seconds and peak gigabytes, once its totals are seen to be right."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "nextarm", "inspect", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        found = json.loads(process.stdout.read())
        *_, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if found["clicks"] != clicks or not math.isclose(found["cost"], cost):
        sys.exit(f"{path.name} was misread: {found}")
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=FORMS)
    arguments = parser.parse_args()
    print("| Form | Rows | File MB | Seconds | Peak GB |\n| --- | --- | --- | --- | --- |")
    for form in arguments.forms:
        for rows in arguments.rows:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder) / form
                # A child inherits its parent's peak memory, so this process must stay small.
                with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as writer:
                    clicks, cost = writer.submit(write_log, path, rows).result()
                seconds, peak = measure(path, clicks, cost)
                megabytes = path.stat().st_size / 1e6
                print(
                    f"| {form} | {rows:,} | {megabytes:.0f} | {seconds:.1f} | {peak:.2f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
