"""Wire messages, against packing that is written apart from Kiln's."""
import base64
import hashlib
import re
import struct
import uuid

import pytest

from support import (
    EXAMPLE,
    LINDEN,
    NULL,
    b64,
    example,
    ident,
    ids_of,
    kiln,
    kiln_json,
    shirt,
    write,
)

AGENT, SESSION = ident(30), ident(31)
FACES = {"head": 8, "upper": 9, "lower": 10, "eyes": 11, "hair": 20}


def raw(*ids):
    return b"".join(uuid.UUID(text).bytes for text in ids)


def packet(number, body):
    coded = re.sub(
        b"\0{1,255}", lambda run: bytes([0, len(run[0])]), struct.pack(">HH", 0xFFFF, number) + body
    )
    return b"\xc0\0\0\0\0\0" + coded


def upload_example(daemon):
    ids = [ident(300 + n) for n in range(len(EXAMPLE))]
    for asset_id, path in zip(ids, EXAMPLE):
        assert daemon.put(f"/v1/assets/{asset_id}", path.read_bytes()).status in (200, 201)
    return ids


def test_ready_messages_carry_the_document(daemon):
    sender = {"session_id": SESSION, "serial": 3, "hover": 0.25}
    body = example(cof_version=12, messages=sender, params={"11001": 0.5})
    document = daemon.dress(AGENT, body).ok().json
    assert document["height"] == daemon.bake(example())["size"][2]
    assert document["size"][2] == pytest.approx(document["height"] + 0.5)
    entry, vector = base64.b64decode(document["texture_entry"]), bytes(document["visual_params"])
    common = struct.pack("<H", len(entry)) + entry + bytes([len(vector)]) + vector
    # The last two params are the appearance's version and Hover.
    assert vector[-2] == 1
    as_client = common[:-2] + bytes([0, vector[-1]])
    cache_ids = b"".join(
        raw(document["bakes"][slot]["cache_id"]) + bytes([face]) for slot, face in FACES.items()
    )
    expected = {
        "AgentSetAppearance": (
            84,
            raw(AGENT, SESSION)
            + struct.pack("<I3fB", 3, *document["size"][:2], document["height"], 5)
            + cache_ids
            + as_client,
        ),
        "AvatarAppearance": (
            158,
            raw(AGENT) + b"\0" + common + struct.pack("<BBiIB3fB", 1, 1, 12, 0, 1, 0, 0, 0.25, 0),
        ),
    }
    for name, (number, body) in expected.items():
        assert document["messages"][name] == {
            "body": b64(body),
            "packet": b64(packet(number, body)),
        }

    assert "messages" not in daemon.appearance(AGENT).json
    again = daemon.get(f"/v1/agents/{AGENT}/appearance?messages={{%22hover%22:0.25}}").ok().json
    assert again["messages"]["AvatarAppearance"] == document["messages"]["AvatarAppearance"]


def test_legacy_vector_and_named_params(linden, data, tmp_path):
    files = sorted((data / "conformance/diva-ken").glob("[0-9]*"))
    document = kiln_json("params", *LINDEN, "--legacy-params", "--messages", "true", *files)
    sliders = linden.get("/v1/character").json["sliders"]
    assert document["legacy_visual_params"] == [
        byte for byte, slider in zip(document["visual_params"], sliders) if slider["id"] < 10000
    ]
    path = write(
        tmp_path / "capture", base64.b64decode(document["messages"]["AvatarAppearance"]["packet"])
    )
    params = kiln_json("inspect", *LINDEN[:2], path)["blocks"]["VisualParam"]
    assert (
        len(params) == 218 and {"ParamValue": 255, "id": 80, "name": "male", "value": 1} in params
    )


def test_inspect_explains_a_packet_or_a_body(daemon, tmp_path):
    document = daemon.bake(example(messages=True))
    message = {
        form: base64.b64decode(text)
        for form, text in document["messages"]["AgentSetAppearance"].items()
    }
    report = kiln_json("inspect", write(tmp_path / "packet", message["packet"]))
    assert report["message"] == "AgentSetAppearance" and report["packet"]["zero_coded"]
    assert report["blocks"]["ObjectData"]["faces"][9] == {
        "face": 9,
        "name": "upper",
        "id": ids_of(document)["upper"],
    }
    assert report["blocks"]["VisualParam"][1]["name"] == "Height"
    body = write(tmp_path / "body", message["body"])
    assert (
        kiln_json("inspect", "--message", "AgentSetAppearance", body)["blocks"] == report["blocks"]
    )
    cut = write(tmp_path / "cut", packet(84, message["body"][:-3]))
    assert "cut short in its VisualParam block" in kiln("inspect", cut, status=1).stderr


def test_a_wearables_update_is_an_outfit(daemon):
    ids = [*upload_example(daemon), NULL]
    body = (
        raw(AGENT, SESSION)
        + struct.pack("<IB", 1, len(ids))
        + b"".join(raw(ident(1), asset_id) + bytes([kind]) for kind, asset_id in enumerate(ids))
    )
    expected = ids_of(daemon.bake(example()))
    assert ids_of(daemon.bake(packet(382, body))) == expected
    assert ids_of(daemon.bake({"agent_wearables_update": b64(body)})) == expected
    dummy = body.replace(raw(ident(1)), raw("db5a4e5f-9da3-44c8-992d-1181c5795498"))
    daemon.post("/v1/bake", packet(382, dummy)).problem(400, "invalid_input", "placeholder")
    daemon.post("/v1/bake", packet(383, body)).problem(
        400, "invalid_input", "not AgentWearablesUpdate"
    )


def test_cached_textures_are_answered_from_the_record(daemon):
    ids = upload_example(daemon)
    daemon.put(f"/v1/assets/{ident(32)}", shirt(3)).ok(201)
    agent = ident(33)
    document = (
        daemon.dress(agent, {"wearables": [{"asset_id": each} for each in (*ids, ident(32))]})
        .ok()
        .json
    )
    upper = hashlib.md5(
        raw(ids[0], ids[1], ids[4], ident(32), "5943ff64-d26c-4a90-a8c0-d61f56bd98d4")
    ).digest()
    assert raw(document["bakes"]["upper"]["cache_id"]) == upper

    head = raw(agent, SESSION) + struct.pack("<iB", 41, 3)
    query = head + upper + b"\x09" + upper + b"\x08" + raw(NULL) + b"\x13"
    misses = raw(NULL) + b"\x08\0" + raw(NULL) + b"\x13\0"
    hit = head + raw(ids_of(document)["upper"]) + b"\x09\0" + misses
    assert daemon.post(f"/v1/agents/{agent}/cached-textures", query).ok().body == hit
    assert (
        daemon.post(f"/v1/agents/{agent}/cached-textures", packet(384, query)).ok().body
        == b"\x40\0\0\0\0\0\xff\xff\x01\x81" + hit
    )
    assert (
        daemon.post(f"/v1/agents/{ident(34)}/cached-textures", query).ok().body
        == head + raw(NULL) + b"\x09\0" + misses
    )
