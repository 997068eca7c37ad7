"""Reading a portfolio from a YAML or JSON file."""

import json
from collections import Counter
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


def _as_text(loader: _Loader, node: yaml.ScalarNode) -> str:
    return loader.construct_scalar(node)


for _tag in ("bool", "int", "float", "timestamp"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", _as_text)


def read_portfolio(path: Path) -> Portfolio:
    try:
        fields = _load(path.read_bytes())
        if not isinstance(fields, dict):
            raise InvalidError(None, "holds no portfolio; it needs id, budget and campaigns")
        return parse(Portfolio, fields)
    except RecursionError:
        raise NextarmError(f"{path} is nested too deeply") from None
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
        return json.loads(content, parse_float=str, parse_int=str, object_pairs_hook=_once_each)
    except ValueError:
        return yaml.load(content, _Loader)


def _once_each(pairs: list[tuple[str, object]]) -> dict[str, object]:
    for key, uses in Counter(key for key, _ in pairs).items():
        if uses > 1:
            raise InvalidError(None, f"{key} is repeated")
    return dict(pairs)
