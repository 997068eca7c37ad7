"""What programs may have been written against, and the ways in which a change could break them."""

import inspect

import typer

from nextarm.cli.app import app
from nextarm.client import calls, clients

# A request is broken if one of these is raised, or if one of the others is lowered.
_LEAST, _MOST = ("minimum", "minLength", "minItems"), ("maximum", "maxLength", "maxItems")
# Settings that come back as they were chosen. Only those who choose a new value are sent it.
_CHOSEN = (".pacing",)


def flags_and_arguments():
    """Every command's flags, and every client method's arguments with whether it is required."""
    found = {}

    def visit(name, command):
        for each in command.params:
            found.update({f"{name} {flag}": each.required for flag in each.opts})
        for below, subcommand in getattr(command, "commands", {}).items():
            found[f"{name} {below}"] = False
            visit(f"{name} {below}", subcommand)

    visit("nextarm", typer.main.get_command(app))
    methods = {
        name: getattr(calls, name)
        for name in vars(clients.Client)
        if name[0] != "_" and name != "close"
    }
    for name, function in {**methods, "__init__": clients.Client}.items():
        found[f"Client.{name}"] = False
        for place, each in enumerate(inspect.signature(function).parameters.values()):
            where = "*" if each.kind is each.KEYWORD_ONLY else place
            found[f"Client.{name} {where}:{each.name}"] = each.default is each.empty
    return found


def broken_calls(old, new):
    gone = [f"{name} is gone" for name in old if name not in new]
    demanded = [name for name, required in new.items() if required and not old.get(name)]
    return gone + [f"{name} is now required" for name in demanded if name.rpartition(" ")[0] in old]


def broken_routes(old, new):
    """How the OpenAPI document `new` fails a client of `old`."""
    for path, operations in old["paths"].items():
        for method, before in operations.items():
            where, after = f"{method.upper()} {path}", new["paths"].get(path, {}).get(method)
            if after is None or after["operationId"] != before["operationId"]:
                yield f"{where} is gone or renamed"
                continue
            yield from _compare(where, _request(old, before), _request(new, after), sent=True)
            for status, response in before["responses"].items():
                then, now = _content(old, response), _content(new, after["responses"].get(status))
                yield from _compare(f"{where} {status}", then, now, sent=False)


def _request(document, operation):
    parameters = {f"{each['in']}:{each['name']}": each for each in operation.get("parameters", [])}
    properties = {name: _resolve(document, each["schema"]) for name, each in parameters.items()}
    required = [name for name, each in parameters.items() if each.get("required")]
    body = _content(document, operation.get("requestBody"))
    return {"type": "object", "properties": {**properties, "body": body}, "required": required}


def _content(document, message):
    content = _resolve(document, message or {}).get("content", {})
    properties = {media_type: each["schema"] for media_type, each in content.items()}
    return {"type": "object", "properties": properties}


def _resolve(document, node):
    if isinstance(node, list):
        return [_resolve(document, each) for each in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        _, _, section, name = node["$ref"].split("/")
        return _resolve(document, document["components"][section][name])
    return {key: _resolve(document, value) for key, value in node.items()}


def _choices(schema):
    nested = schema.get("anyOf") or schema.get("oneOf")
    return [leaf for each in nested for leaf in _choices(each)] if nested else [schema]


def _compare(where, old, new, sent):
    """All that could be sent must still be taken; all that can come back was already possible."""
    for one in _choices(old if sent else new):
        pairs = [(one, other) if sent else (other, one) for other in _choices(new if sent else old)]
        alike = [pair for pair in pairs if pair[0].get("type") == pair[1].get("type")]
        faults = [list(_compare_alike(where, *pair, sent)) for pair in alike]
        yield from min(faults, key=len, default=[f"{where} has another type"])


def _compare_alike(where, old, new, sent):
    narrow, wide = (old, new) if sent else (new, old)
    if not sent and where.endswith(_CHOSEN):
        if not set(old["enum"]) <= set(new["enum"]):
            yield f"{where} has lost values"
    elif "enum" in wide and not set(narrow.get("enum", [object()])) <= set(wide["enum"]):
        yield f"{where} has other values"
    if any(
        wide.get(key, narrow.get(key)) != narrow.get(key) for key in ("const", "pattern", "format")
    ):
        yield f"{where} has another form"
    raised = any(wide[key] > narrow.get(key, -1e99) for key in _LEAST if key in wide)
    if raised or any(wide[key] < narrow.get(key, 1e99) for key in _MOST if key in wide):
        yield f"{where} has tighter limits"
    if sent and "default" in old and old["default"] != new.get("default"):
        yield f"{where} has another default"
    for name in set(wide.get("required", ())) - set(narrow.get("required", ())):
        yield f"{where}.{name} is now {'required' if sent else 'optional'}"
    for name, schema in old.get("properties", {}).items():
        if name in new.get("properties", {}):
            yield from _compare(f"{where}.{name}", schema, new["properties"][name], sent)
        else:
            yield f"{where}.{name} is gone"
    for key in ("items", "additionalProperties"):
        if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
            yield from _compare(f"{where}[]", old[key], new[key], sent)
