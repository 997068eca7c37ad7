"""What the client raises."""

from collections.abc import Mapping

from nextarm.answers import Problem
from nextarm.errors import NextarmError


class CallError(NextarmError):
    """A call that failed. To make it again and have it count once, add `**error.retry_with`."""

    retry_with: Mapping[str, str] = {}


class ApiError(CallError):
    """The service answered with an error. `retry_after_seconds` is its `Retry-After`, if any."""

    retry_after_seconds: float | None = None

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem
        self.status = problem.status

    def __str__(self) -> str:
        return f"{self.problem.detail} ({self.status})"


class UnreachableError(CallError):
    """No answer came, so the request may or may not have been committed."""
