"""What `fit`, `replay` and `plan` share: the flags that say what to buy and under which curve."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from nextarm.cli.log_flags import print_warnings
from nextarm.errors import NextarmError

if TYPE_CHECKING:
    from nextarm.offline.logs.log import Log

# As in `beliefs.priors`, which cannot be imported without the compiler.
Objective = Literal["clicks", "conversions", "value"]


def _up_to_one(value: float | None) -> float | None:
    if value is not None and not 0 < value <= 1:
        raise typer.BadParameter("must be above 0 and at most 1")
    return value


ObjectiveFlag = Annotated[
    Objective, typer.Option(help="What the money is to buy; value is revenue.")
]
ElasticityFlag = Annotated[
    float | None,
    typer.Option(
        callback=_up_to_one,
        help="Assume that doubling a day's spend multiplies its outcome by 2 to this power. "
        "Default: from the log.",
    ),
]


@contextmanager
def warnings_on_failure(*logs: "Log") -> Iterator[None]:
    """The reader's warnings may explain a refusal, such as a column that it left out."""
    try:
        yield
    except NextarmError:
        print_warnings([warning for log in logs for warning in log.notes.warnings])
        raise
