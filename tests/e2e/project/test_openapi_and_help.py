"""The description, the manual and the code name the same things."""
import json
import re
from dataclasses import replace

import pytest
from jsonschema import Draft202012Validator, ValidationError

from contract import COMPONENTS, DESCRIPTION, check_reply, check_schema
from support import ROOT, example, kiln, run

COMMANDS = [
    "params",
    "bake",
    "export",
    "render",
    "inspect",
    "convert",
    "outfits",
    "audit",
    "load",
    "character info",
    "character fetch",
    "character",
    "example",
]


def found_in(pattern, *globs):
    texts = [path.read_text() for glob in globs for path in ROOT.glob(glob)]
    found = {match for text in texts for match in re.findall(pattern, text)}
    assert found
    return found


def missing_from(name, words):
    text = (ROOT / name).read_text().replace("\\-", "-")
    return {word for word in words if not re.search(re.escape(word) + r"(?![\w-])", text)}


def test_the_description_is_served(daemon):
    assert daemon.get("/v1/openapi.json").ok().body == (ROOT / "docs/openapi.json").read_bytes()
    for schema in COMPONENTS["schemas"].values():
        Draft202012Validator.check_schema(schema)


def test_routes():
    routes = found_in(r'{"([A-Z]+)", "(/.*?)"', "daemon/routes/routes.c")
    paths = DESCRIPTION["paths"]
    assert routes == {(m.upper(), path) for path in paths for m in paths[path] if m != "parameters"}


def test_fields_and_codes():
    fields = found_in(r'{"(\w+)", \.', "api/request/fields*.c")
    assert fields == set(COMPONENTS["schemas"]["Request"]["properties"])
    codes = found_in(r'{\d+, "(\w+)"}', "daemon/http/problem.c")
    assert codes == set(COMPONENTS["schemas"]["Problem"]["properties"]["code"]["enum"])
    warnings = found_in(
        r'warnings_add\([^"]*"(\w+)"',
        *(
            f"{top}/**/*.c"
            for top in ("core", "bake", "body/scene", "api/request", "grid", "daemon")
        ),
        *("body/*.c", "body/attachment/*.c", "api/*.c"),
    )
    assert missing_from("docs/api.md", fields | codes | warnings) == set()
    check_schema(COMPONENTS["schemas"]["Request"], example(params={"33": 1}, inline=["png"]))


def test_the_audits_codes():
    codes = found_in(r'"([a-z]+_[a-z_]+)"', "tools/audit/finding.c")
    assert missing_from("docs/audit.md", codes) == set()


def test_options():
    helps = "".join(kiln(*command.split(), "--help").stdout for command in COMMANDS)
    assert missing_from("docs/kiln.1", re.findall(r"--\w[\w-]+", helps)) == set()
    flags = re.findall(r"^  (?:-\w, )?(--[\w-]+)", run("kilnd", "--help").stdout, re.M)
    keys = [flag[2:].replace("-", "_") for flag in flags[flags.index("--listen") :]]
    assert missing_from("docs/kilnd.8", flags[: flags.index("--listen")]) == set()
    assert (
        missing_from("docs/configuration.md", keys) == missing_from("etc/kilnd.ini", keys) == set()
    )


@pytest.mark.parametrize("program", [*(f"kiln {command}" for command in COMMANDS), "kilnd"])
def test_help_is_whole_sentences_that_fit_a_terminal(program):
    text = run(*program.split(), "--help").stdout
    options = re.findall(r"^  (?:-\w, )?--[\w-]+(?: \S+)?\s\s+(.*(?:\n {28}.*)*)", text, re.M)
    assert len(options) == len(re.findall(r"^  -", text, re.M)) > 0
    assert [each for each in options if not re.fullmatch(r"[A-Z]\w* \S+\s.*\.", each, re.S)] == []
    assert max(map(len, text.splitlines())) <= 80


def test_the_check_can_fail(daemon):
    reply = daemon.post("/v1/params", example())
    for change in {"sex": 1}, {"undescribed": 1}:
        with pytest.raises(ValidationError):
            check_reply(
                "POST", "/v1/params", replace(reply, body=json.dumps({**reply.json, **change}))
            )
    with pytest.raises(AssertionError, match="not described"):
        check_reply("POST", "/v1/params", replace(reply, status=202))
