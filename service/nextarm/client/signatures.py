"""What `help()` and editors show of a method that was made from a call's description."""

import inspect
from collections.abc import Callable
from typing import Any, get_args


def present_as(method: Callable[..., Any], describe: Callable[..., Any], owner: str) -> None:
    """Give `method` the description's name, words and arguments, and its answer as the result."""
    described = inspect.signature(describe)
    [answer] = get_args(described.return_annotation)
    receiver = inspect.Parameter("self", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    parameters = [receiver, *described.parameters.values()]
    vars(method)["__signature__"] = inspect.Signature(parameters, return_annotation=answer)
    method.__annotations__ = {**describe.__annotations__, "return": answer}
    method.__name__, method.__doc__ = describe.__name__, describe.__doc__
    method.__qualname__ = f"{owner}.{describe.__name__}"
