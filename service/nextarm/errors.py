"""The root of every error that a user can put right."""


class NextarmError(Exception):
    """A failure whose message names the cause, and so is shown without a traceback."""
