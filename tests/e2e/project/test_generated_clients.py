"""Clients that are generated from openapi.json compile, and work against a real kilnd."""
import json
import shutil
import subprocess

import pytest

from contract import DESCRIPTION
from support import ENVIRONMENT, NODE_MODULES, ROOT, ident, shirt


def node(*words, cwd):
    done = subprocess.run(
        ["node", *words], cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
def test_typescript_clients(start, tmp_path):
    tools, description = NODE_MODULES / ".bin", ROOT / "docs/openapi.json"
    node(tools / "swagger-typescript-api", "-p", description, "-n", "api.ts", cwd=tmp_path)
    node(tools / "openapi-typescript", description, "-o", "types.d.ts", cwd=tmp_path)
    shutil.copy(ROOT / "tests/e2e/helpers/generated_client.js", tmp_path)
    flags = "--strict --allowJs --skipLibCheck --target es2022 --module commonjs --outDir out"
    types = "--typeRoots", NODE_MODULES / "@types", "--types", "node"
    node(tools / "tsc", *flags.split(), *types, "api.ts", "generated_client.js", cwd=tmp_path)

    daemon = start()
    got = json.loads(node("out/generated_client.js", daemon.url, shirt(1), ident(1), cwd=tmp_path))
    document = daemon.bake({"wearables": [{"asset_id": ident(1)}], "resolution": 64})
    assert got == {
        "format": "wearable",
        "upload": [201, len(shirt(1))],
        "asset": shirt(1),
        "bake": document,
        "height": document["height"],
        "agent": ident(1),
        "portrait": "PNG",
        "model": "glTF",
        "refusal": [400, "invalid_input"],
    }


def test_every_body_has_a_schema_and_is_written_where_generators_look():
    for item in DESCRIPTION["paths"].values():
        for operation in (each for key, each in item.items() if key != "parameters"):
            bodies = [each for status, each in operation["responses"].items() if status < "3"]
            for body in *bodies, operation.get("requestBody", {}):
                assert "$ref" not in body, operation["operationId"]
                for kind, content in body.get("content", {}).items():
                    assert "schema" in content, (operation["operationId"], kind)
