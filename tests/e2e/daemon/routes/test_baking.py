"""Baking over HTTP."""
import base64
import subprocess

import pytest

from server import form
from support import (
    EXAMPLE,
    PANTS,
    SHIRT,
    b64,
    bake,
    encode,
    example,
    ident,
    ids_of,
    noise,
    outfit,
    picture,
    shirt,
    warnings_of,
    wearable,
)


def files_of(daemon, document):
    return [
        daemon.get(entry[key]).ok().body
        for entry in document["bakes"].values()
        for key in ("j2c", "png", "mask_png")
        if key in entry
    ]


def changed(a, b):
    return [slot for slot in a["bakes"] if ids_of(a)[slot] != ids_of(b)[slot]]


def test_json_curl_and_the_command_line_agree(daemon, tmp_path):
    document = daemon.bake(example())
    words = [word for path in EXAMPLE for word in ("-F", f"f=@{path}")]
    by_curl = subprocess.run(
        ["curl", "-sf", "--noproxy", "*", *words, daemon.url + "/v1/bake"], capture_output=True
    )
    assert by_curl.stdout == daemon.post("/v1/bake", example()).body

    local = bake(tmp_path, *EXAMPLE)
    assert [local[key] == document[key] for key in local] == [key != "bakes" for key in local]
    assert ids_of(local) == ids_of(document)
    assert files_of(daemon, document) == [
        (tmp_path / entry[key]).read_bytes()
        for entry in local["bakes"].values()
        for key in ("j2c", "png", "mask_png")
        if key in entry
    ]


def test_a_then_b_then_a_gives_a_again_even_when_it_is_baked_anew(start, tmp_path):
    daemon = start("--bake-cache", 0)
    a = files_of(daemon, daemon.bake(example(resolution=128)))
    other = start("--bake-cache", 0, folder=tmp_path / "other")
    b = files_of(other, other.bake(example(shirt(1), resolution=64)))
    assert a != b and files_of(other, other.bake(example(resolution=128))) == a
    assert other.metric("kiln_bakes_total") == 10


def test_swapping_shirts_changes_only_upper_and_a_nose_nothing(daemon):
    first = daemon.bake(example(shirt(1), shirt(2)))
    assert changed(first, daemon.bake(example(shirt(2), shirt(1)))) == ["upper"]
    nosy = daemon.bake(example(shirt(1), shirt(2), params={"2": 2}))
    assert changed(first, nosy) == [] and nosy["visual_params"] != first["visual_params"]


def test_ids_follow_pixels_not_asset_ids(daemon):
    def wearing(number, seed):
        return daemon.bake(
            example(
                wearable(SHIRT, {}, {1: ident(number)}),
                resolution=64,
                textures={ident(number): b64(encode(noise(seed, 8, 8, 3)))},
            )
        )

    assert changed(wearing(1, 1), wearing(2, 1)) == []
    assert changed(wearing(1, 1), wearing(1, 2)) == ["upper"]


def test_texture_entry_holds_each_bake(daemon):
    document = daemon.bake(example())
    entry = base64.b64decode(document["texture_entry"])
    assert len(entry) == 154
    assert b"\x84\x00" + bytes.fromhex(ids_of(document)["upper"].replace("-", "")) in entry


@pytest.mark.parametrize("size", [64, 128, 256, 512, 1024, 2048])
def test_every_resolution(daemon, size):
    bakes = daemon.bake(example(resolution=size))["bakes"]
    assert (bakes["upper"]["width"], bakes["eyes"]["width"]) == (size, min(size, 512))
    assert picture(daemon.get(bakes["upper"]["png"]).ok().body).shape == (size, size, 4)


def test_inline_files_are_the_served_ones(daemon):
    head = daemon.bake(example(inline=["j2c", "png"], resolution=64))["bakes"]["head"]
    for key in ("j2c", "png", "mask_png"):
        assert base64.b64decode(head[f"{key}_base64"]) == daemon.get(head[key]).body


def test_a_form_carries_textures_and_options(daemon):
    texture = encode(noise(5, 64, 64, 3), "TGA") + b"\r\n--cu" * 2000
    text = wearable(SHIRT, {}, {1: ident(7)})
    expected = daemon.bake(
        outfit(
            text,
            textures={ident(7): b64(texture)},
            resolution=64,
            params={"33": 1},
            archetype={"name": "Male Tall"},
        )
    )
    for part in (("f", f"{ident(7)}.tga", texture), (ident(7), "shirt.tga", texture)):
        assert expected == daemon.bake(
            *form(
                ("f", "shirt", text),
                part,
                ("resolution", None, "64"),
                ("params", None, '{"33": 1}'),
                ("archetype", None, "Male Tall"),
            )
        )


def test_a_form_with_an_empty_or_unfinished_file_is_refused(daemon):
    body, headers = form(("f", "shirt", shirt(1)), ("f", "pants", ""), ("f", "more", shirt(2)))
    daemon.post("/v1/bake", body, headers).problem(400, "invalid_input", "pants: the file is empty")
    body, headers = form(("f", "shirt", shirt(1)), ("f", "more", shirt(2)))
    for size in (len(body) - 12, body.index(b"more"), body.index(b"--cut", 9) + 7):
        daemon.post("/v1/bake", body[:size], headers).problem(400, "invalid_input", "cut short")


def test_every_unusable_texture_is_listed(daemon):
    texts = [wearable(PANTS, {}, {2: ident(500 + n)}) for n in range(50)]
    problem = daemon.post("/v1/bake", outfit(*texts)).problem(422, "missing_textures", ident(549))
    assert problem["ids"] == [ident(500 + n) for n in range(50)]


def test_a_texture_damaged_inside_fails_or_is_skipped(daemon):
    textures = {}
    for n in (1, 2):
        content = bytearray(encode(noise(n, 32, 32, 4)))
        content[100] ^= 0xFF
        textures[ident(n)] = b64(content)
    body = example(
        wearable(SHIRT, {}, {1: ident(1)}), wearable(PANTS, {}, {2: ident(2)}), textures=textures
    )
    assert daemon.post("/v1/bake", body).problem(422, "missing_textures", "damaged PNG")[
        "ids"
    ] == list(textures)
    skipped = daemon.bake({**body, "missing_textures": "skip"})
    assert "missing_textures" in warnings_of(skipped)
    assert ids_of(skipped) == ids_of(
        daemon.bake({**body, "textures": {}, "missing_textures": "skip"})
    )


def test_unknown_routes_and_methods(daemon):
    daemon.get("/v1/nothing").problem(404, "not_found")
    daemon.get(f"/v1/bakes/{ident(1)}.j2c").problem(404, "not_found")
    daemon.get(f"/v1/bakes/{ident(1)}.png").problem(404, "not_found")
    reply = daemon.get("/v1/bake")
    assert reply.problem(405, "method_not_allowed") and reply.headers["Allow"] == "POST"
