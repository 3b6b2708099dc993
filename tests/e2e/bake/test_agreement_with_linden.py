"""Kiln over HTTP against what Linden's baker recorded."""
import json

import numpy as np
import pytest

import llsd
from server import form
from support import b64, check_quality, decode_j2c, outfit, planes_in

CASES = [
    "alpha-masks",
    "beard-male",
    "diva-jessica",
    "diva-ken",
    "every-garment",
    "everyday-1024",
    "everyday-2048",
    "makeup-female",
    "odd-textures",
    "opensim-default",
    "sixty-layers",
    "stacked-layers",
    "universal",
]


def check_params(got, want):
    assert got["visual_params"] == want["visual_params"]
    assert got["size"] == pytest.approx(want["size"], abs=1e-4, rel=0)


def check_pixels(got, want):
    """Linden's baker wraps some masks at the border, so four pixels of it are not compared."""
    assert got.shape == want.shape
    difference = np.abs(got - want)[4:-4, 4:-4]
    assert difference.mean((0, 1)).max() <= 0.05
    assert (difference.max(2) > 4).mean() <= 0.0001


@pytest.mark.parametrize("case", CASES)
def test_outfit_bakes_as_lindens_baker_does(linden, data, case, tmp_path):
    folder = data / "conformance" / case
    want = json.loads((folder / "expected.json").read_text())
    got = linden.bake(
        *form(*(("f", f.name, f.read_bytes()) for f in sorted(folder.glob("[0-9]*"))))
    )
    check_params(got, want)
    for slot, expected in want["bakes"].items():
        entry = got["bakes"][slot]
        assert entry["state"] == expected["state"]
        if entry["state"] == "baked":
            pixels = linden.planes(entry)
            check_pixels(pixels, planes_in(folder, slot))
            j2c = linden.get(entry["j2c"]).ok().body
            assert len(j2c) <= expected["linden_j2c_bytes"]
            check_quality(j2c, pixels, tmp_path)


def test_300_vectors_and_sizes_are_lindens(linden, data):
    lines = (data / "conformance/vectors.jsonl").read_text().splitlines()
    assert len(lines) == 300
    for want in map(json.loads, lines):
        parts = [
            ("f", "w", entry.get("text") or (data / "wearables" / entry["file"]).read_bytes())
            for entry in want["wearables"]
        ]
        check_params(linden.post("/v1/params", *form(*parts)).ok().json, want)


def test_lindens_own_eyes_test(linden, data, tmp_path):
    job, rest = llsd.from_binary((data / "linden-tests/texture.llsd.binary").read_bytes())
    textures = {}
    for texture_id, size in job["textures"]:
        textures[str(texture_id)], rest = b64(rest[:size]), rest[size:]
    texts = [item["contents"] for stack in job["wearables"] for item in stack or []]
    got = linden.bake(outfit(*texts, textures=textures, missing_textures="skip"))
    want = decode_j2c((data / "linden-tests/texture.llsd.output").read_bytes(), tmp_path)
    check_pixels(linden.planes(got["bakes"][job["slot_id"]]), want)
