"""Reading a portfolio from a YAML or JSON file."""

import json
from decimal import Decimal
from pathlib import Path

import yaml

from nextarm.errors import NextarmError
from nextarm.ledger.refusals import InvalidError, parse
from nextarm.ledger.settings import Portfolio


class _Loader(yaml.SafeLoader):
    """Leaves plain scalars as text for the portfolio's own rules to read.

    YAML's guesses would turn the id `no` into false, `010` into 8 and money into floats.
    """

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict:  # type: ignore[type-arg]
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        None, None, f"{key.value} is repeated", key.start_mark
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)


for _tag in ("bool", "int", "float", "timestamp"):
    _Loader.add_constructor(
        f"tag:yaml.org,2002:{_tag}", lambda loader, node: loader.construct_scalar(node)
    )


def read_portfolio(path: Path) -> Portfolio:
    try:
        return parse(Portfolio, _load(path.read_bytes()))
    except OSError as error:
        raise NextarmError(f"cannot read {path}: {error.strerror}") from None
    except yaml.reader.ReaderError as error:
        raise NextarmError(f"{path} is not UTF-8 or UTF-16 text ({error.reason})") from None
    except yaml.YAMLError as error:
        raise NextarmError(f"{path} is not valid YAML or JSON: {error}") from None
    except InvalidError as error:
        raise NextarmError(f"{path}: {error}") from None


def _load(content: bytes) -> object:
    # JSON first, because YAML refuses the tabs that JSON may be indented with.
    try:
        return json.loads(content, parse_float=Decimal)
    except ValueError:
        return yaml.load(content, _Loader)
