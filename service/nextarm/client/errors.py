"""What the client raises."""

from nextarm.answers import Problem
from nextarm.errors import NextarmError


class ApiError(NextarmError):
    """The service answered with an error."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem
        self.status = problem.status

    def __str__(self) -> str:
        return f"{self.problem.detail} ({self.status})"


class UnreachableError(NextarmError):
    """No answer came, so the request may or may not have been committed."""
