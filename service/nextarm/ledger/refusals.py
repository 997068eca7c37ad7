"""The ways in which the ledger says no. A refused request has changed nothing."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from nextarm.errors import NextarmError

Model = TypeVar("Model", bound=BaseModel)

_MOST_FAULTS_SHOWN = 10
# Pydantic puts the tag of a union's member in the path, where users never wrote it.
_TAGGED_FIELDS = {"reward", "cost"}


class RefusalError(NextarmError):
    """A request that cannot be taken, with the field at fault."""

    def __init__(self, field: str | None, message: str) -> None:
        super().__init__(f"{field}: {message}" if field else message)
        self.field = field


class InvalidError(RefusalError):
    """A value that is wrong in itself, or for this portfolio."""


class NotFoundError(RefusalError):
    """An id that names nothing."""


class ConflictError(RefusalError):
    """An id that was already used for something else."""


class StaleSettingsError(RefusalError):
    """The settings have changed since the caller read them."""


def parse(model: type[Model], data: object) -> Model:
    """Validate `data`, or refuse it naming each field at fault."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise _refusal(error.errors(include_input=False, include_url=False)) from None


def _refusal(faults: Iterable[Mapping[str, Any]]) -> InvalidError:
    """One refusal from pydantic's list of faults. The values themselves are never echoed."""
    shown = islice(faults, _MOST_FAULTS_SHOWN)
    (field, message), *others = [(_path(fault["loc"]), _message(fault)) for fault in shown]
    more = [f"{path}: {text}" if path else text for path, text in others]
    return InvalidError(field or None, "; ".join([message, *more]))


def _path(location: Sequence[str | int]) -> str:
    steps = [
        f"[{step}]" if isinstance(step, int) else f".{step[:100]}"
        for before, step in zip((None, *location), location, strict=False)
        if before not in _TAGGED_FIELDS
    ]
    return "".join(steps).removeprefix(".")


def _message(fault: Mapping[str, Any]) -> str:
    if fault["type"] == "extra_forbidden":
        return "is not a known field; remove it or check its spelling"
    if fault["type"] in ("model_type", "model_attributes_type"):
        return "must be an object"
    if fault["type"] == "missing":
        return "is required"
    if fault["type"] == "union_tag_invalid":
        return f"model must be one of {fault['ctx']['expected_tags']}"
    return str(fault["msg"]).removeprefix("Value error, ").removeprefix("Input ")
