"""The long fault run: `python -m benchmarks.faults`. It exits with 1 if a promise was broken."""

import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.support import stepped
from tests.support.faults import fault_run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=1_000_000)
    parser.add_argument("--faults", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plant", action="store_true", help="answer before the commit")
    flags = parser.parse_args()
    command = [sys.executable, "-m", "benchmarks.hasty"] if flags.plant else stepped.COMMAND
    tell = partial(print, file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        run = fault_run(Path(folder), flags.operations, flags.faults, flags.seed, command, tell)
    print(f"{run.operations:,} requests were answered, and {run.unanswered:,} attempts were not")
    print(
        f"{run.pruned_decisions:,} decisions were pruned; {run.missed_decisions:,} then got a 404"
    )
    for name, times in run.faults.items():
        print(f"{times:3} times: {name.replace('_', ' ')}")
    print(f"{len(run.broken_promises):,} broken promises", *run.broken_promises[:10], sep="\n  ")
    sys.exit(bool(run.broken_promises))


if __name__ == "__main__":
    main()
