"""Fields that are wrong or have no effect: errors that say what to do, and warnings."""
import json
import re

import pytest

from server import form
from support import (
    EXAMPLE,
    ROOT,
    SHAPE,
    SHIRT,
    encode,
    example,
    ident,
    kiln,
    noise,
    outfit,
    shirt,
    wearable,
    write,
)

AGENT = ident(0x61D)
WAVE = ROOT / "etc/wave.bvh"


def unused_in(warnings):
    return [each["detail"].split('"')[1] for each in warnings if each["code"] == "unused_field"]


@pytest.mark.parametrize(
    "method, path, fields, unused",
    [
        (
            "POST",
            "/v1/bake",
            {"agent_id": AGENT, "view": "head", "layers": True},
            ["agent_id", "view"],
        ),
        (
            "POST",
            "/v1/params",
            {"resolution": 64, "inline": "png", "joints": True},
            ["resolution", "inline"],
        ),
        ("PUT", f"/v1/agents/{AGENT}/appearance", {"turn": 5, "cof_version": 1}, ["turn"]),
    ],
)
def test_a_document_warns_of_unused_fields(daemon, method, path, fields, unused):
    document = daemon.call(method, path, example(**fields)).ok().json
    assert unused_in(document["warnings"]) == unused


def test_a_stored_record_warns_of_what_it_cannot_add(daemon):
    daemon.dress(ident(0x61E), example(resolution=64)).ok()
    reply = daemon.get(f"/v1/agents/{ident(0x61E)}/appearance?joints=true&messages=true")
    assert unused_in(reply.ok().json["warnings"]) == ["joints"]


@pytest.mark.parametrize(
    "path, used, unused",
    [("/v1/render", {"turn": 5}, "joints"), ("/v1/export", {"lod": 3}, "size")],
)
def test_a_file_has_that_warning_in_its_header(daemon, path, used, unused):
    body = example(resolution=64, **used)
    assert "unused_field" not in daemon.post(path, body).ok().headers["Kiln-Warnings"]
    headers = daemon.post(path, {**body, unused: True if unused == "joints" else 64}).ok().headers
    assert unused in headers["Kiln-Warning-Details"] and "unused_field" in headers["Kiln-Warnings"]


def test_a_pose_among_the_files_of_a_bake_warns(daemon):
    document = daemon.bake(*form(("f", "wave.bvh", WAVE.read_bytes()), ("resolution", None, "64")))
    assert unused_in(document["warnings"]) == ["poses"]
    assert '"poses" has no effect' in kiln("params", *EXAMPLE, WAVE).stderr


@pytest.mark.parametrize(
    "fields",
    [{"params": {"33": "tall"}}, {"params": {"33": 1e300}}, {"turn": "left"}, {"time": -1}],
)
def test_no_message_has_the_range_of_a_float(daemon, fields):
    detail = daemon.post("/v1/render", fields).problem(400, "invalid_input")["detail"]
    assert not re.search(r"\de[+-]\d|\d{9}", detail)


def test_a_missing_texture_names_its_wearable_and_the_remedy(daemon, tmp_path):
    shirt = wearable(SHIRT, {}, {1: ident(0x61F)}, "Sunday best")
    words = (ident(0x61F), 'the shirt "Sunday best"')
    refusal = daemon.post("/v1/bake", example(shirt))
    refusal.problem(422, "missing_textures", *words, "PUT /v1/assets/{id}", '"skip"')
    source = write(tmp_path / "shirt", shirt)
    said = kiln("bake", source, "-o", tmp_path / "out", status=1).stderr
    assert all(word in said for word in (*words, "--assets DIR", "--skip-missing"))

    whole = encode(noise(1, 64, 64, 3))
    write(tmp_path / "assets" / ident(0x61F), whole[:60] + bytes(40) + whole[100:])
    said = kiln("bake", source, "--assets", tmp_path / "assets", "-o", tmp_path / "out", status=1)
    assert words[1] in said.stderr


@pytest.mark.parametrize(
    "path, unused",
    [
        (f"/v1/agents/{AGENT}/portrait.png?size=32&turn=90&veiw=head", ["turn", "veiw"]),
        (f"/v1/agents/{AGENT}/size?view=head", ["view"]),
        ("/v1/agents?limt=1&limit=2", ["limt"]),
        ("/v1/agents?limit=2", []),
        ("/v1/character?%0D%0Aa%C3%A9", ["\r\na\u00e9"]),
    ],
)
def test_a_route_with_a_query_of_its_own_warns_in_headers(daemon, path, unused):
    daemon.dress(AGENT, example(resolution=64)).ok()
    details = daemon.get(path).ok().headers.get("Kiln-Warning-Details", "[]")
    assert unused_in(json.loads(details)) == unused


def test_a_portrait_has_no_use_for_animate(daemon):
    reply = daemon.post("/v1/render", example(resolution=64, size=16, animate=True)).ok()
    assert unused_in(json.loads(reply.headers["Kiln-Warning-Details"])) == ["animate"]


def test_params_have_no_use_for_a_resolution():
    assert '"resolution" has no effect' in kiln("params", *EXAMPLE, "--resolution", 64).stderr


@pytest.mark.parametrize(
    "flags, said",
    [
        (["--slider", "Height=50", "--slider", "Body Fat=500"], "Body Fat=500: a slider goes"),
        (["--turn", "x"], "turn: must be a number of degrees\n"),
        (["--time", "-1"], "time: must be a number of seconds, 0 or more\n"),
    ],
)
def test_a_wrong_number_is_named_with_its_unit(tmp_path, flags, said):
    assert said in kiln("render", *EXAMPLE, *flags, "-o", tmp_path / "a.png", status=2).stderr


@pytest.mark.parametrize(
    "body, words",
    [
        ("", "empty"),
        ("{\n nope", "line 2"),
        ("[]", "JSON object"),
        ('{"params": {}, "params": {}}', "duplicate"),
        ({"wearable": []}, 'unknown field "wearable"'),
        ({"wearables": 1}, "wearables: must be an array"),
        ({"wearables": [{"text": 1}]}, "wearables[0]: text"),
        ({"wearables": [{"asset_id": "x"}]}, "asset_id"),
        (outfit(shirt(1), wearable(99)), "wearables[1]: line 12"),
        ({"textures": {"x": ""}}, "textures.x"),
        ({"textures": {ident(1): "*"}}, "base64"),
        ({"params": {"33": "1"}}, "params.33"),
        ({"params": {"999999": 1}}, "no param 999999"),
        ({"params": {"33": 1e300}}, "params.33"),
        ({"resolution": 100}, "resolution"),
        ({"inline": ["gif"]}, "inline[0]"),
        ({"missing_textures": 1}, "skip"),
        ({"archetype": {"name": "Nobody"}}, "Nobody"),
        ({"archetype": {"xml": "<a/>"}}, "archetype: xml: line 1"),
        ({"cof_version": -1}, "cof_version"),
        ({"messages": {"agent_id": 1}}, "messages: agent_id"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_request_names_its_field(daemon, body, words):
    daemon.post("/v1/bake", body).problem(400, "invalid_input", words)


TALL = wearable(SHAPE, {33: 1.5}, name="Tall")


def test_json_whole_number_may_have_a_point(daemon):
    headers = {"Content-Type": "application/json"}
    body = '{"wearables": [{"text": %s}], "cof_version": %s}'
    reply = daemon.post("/v1/params", body % (json.dumps(TALL), "7.0"), headers)
    assert reply.ok().json["cof_version"] == 7
    reply = daemon.post("/v1/params", body % (json.dumps(TALL), "7.5"), headers)
    assert (reply.status, "whole number" in reply.json["detail"]) == (400, True)
