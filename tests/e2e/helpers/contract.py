"""Holds replies against docs/openapi.json. Every reply that any test gets passes through here."""
import json
import re

from jsonschema import Draft202012Validator

from support import ROOT


def closed(node):
    """Clients must allow for new members, but the tests want each one described."""
    return {"additionalProperties": False, **node} if "properties" in node else node


DESCRIPTION = json.loads((ROOT / "docs/openapi.json").read_text(), object_hook=closed)
COMPONENTS = DESCRIPTION["components"]
ROUTES = {re.sub(r"{\w+}", "[^/]+", path): item for path, item in DESCRIPTION["paths"].items()}


def responses_of(method, path):
    for pattern, item in ROUTES.items():
        if re.fullmatch(pattern, path.split("?")[0]) and method in item:
            return item[method]["responses"]
    return {"4XX": COMPONENTS["responses"]["Problem"]}


def check_schema(schema, value):
    Draft202012Validator({**schema, "components": COMPONENTS}).validate(value)


def check_reply(method, path, reply):
    responses = responses_of("get" if method == "HEAD" else method.lower(), path)
    response = responses.get(str(reply.status)) or responses.get(f"{reply.status // 100}XX")
    assert response, f"{method} {path}: status {reply.status} is not described"
    if "$ref" in response:
        response = COMPONENTS["responses"][response["$ref"].split("/")[-1]]
    if reply.body:
        kind = reply.headers.get_content_type()
        assert kind in response.get("content", {}), f"{method} {path}: {kind} is not described"
        if kind.endswith("json"):
            check_schema(response["content"][kind]["schema"], reply.json)
