"""Oversized and deeply nested input is refused by a process with little memory and time."""
import re
import resource
import struct
import zlib

import pytest

from binary_files import mesh_asset
from support import SHIRT, archetype, encode, kiln, noise, wearable, write

pytestmark = pytest.mark.slow  # and the sanitizers need more address space than the cap

JOINT = "JOINT a\n{\nOFFSET 0 0 0\nCHANNELS 3 Xrotation Yrotation Zrotation\n"
ROOT_JOINT = "HIERARCHY\n" + JOINT.replace("JOINT a", "ROOT hip")


def png_claiming(side):
    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 6, 0, 0, 0)
    small = encode(noise(1, 4, 4, 4))
    return small[:12] + header + struct.pack(">I", zlib.crc32(header)) + small[33:]


def j2c_claiming(side):
    small = encode(noise(1, 4, 4, 3), "JPEG2000", no_jp2=True)
    return small[:8] + struct.pack(">II", side, side) + small[16:]


CASES = {
    "long wearable": lambda: wearable(SHIRT) + " " * (20 << 20),
    "many params": lambda: wearable(SHIRT, dict.fromkeys(range(5000), 0)),
    "deep XML": lambda: archetype("<a>" * 500000),
    "wide XML": lambda: archetype("<a/>" * 1000000),
    "many attributes": lambda: archetype(
        "<a " + "".join(f'a{n}="" ' for n in range(400000)) + "/>"
    ),
    "large XML": lambda: archetype(" " * (20 << 20)),
    "large PNG": lambda: png_claiming(60000),
    "large JPEG 2000": lambda: j2c_claiming(60000),
    "large TGA": lambda: struct.pack("<3B9xHHBB", 0, 0, 10, 60000, 60000, 32, 8) + b"\xff" * 99,
    "deep LLSD": lambda: b"{\0\0\0\1k\0\0\0\1a" + b"[\0\0\0\1" * 500000,
    "wide LLSD": lambda: b"{\0\0\0\1k\0\0\0\1a[\0\x80\0\0" + b"!" * (8 << 20) + b"]}",
    "inflating mesh": lambda: mesh_asset(high_lod=zlib.compress(bytes(400 << 20), 1)),
    "deep BVH": lambda: ROOT_JOINT + JOINT * 100000,
    "long BVH": lambda: ROOT_JOINT + "}\nMOTION\nFrames: 2000000000\nFrame Time: 0.1\n0 0 0\n",
    "large animation": lambda: b"\1\0\0\0" + bytes(20 << 20),
    "large clip": lambda: b"\xf3\xc4\x20\x6b" + bytes(20 << 20),
}


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (200 << 20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (2, 2))


@pytest.mark.parametrize("case", CASES)
def test_files(tmp_path, case):
    said = kiln(
        "inspect", write(tmp_path / "input", CASES[case]()), status=1, preexec_fn=cap
    ).stderr
    assert re.search("input: .*(limit|between 0 and)", said)


@pytest.mark.parametrize(
    "body", ["[" * 5000000, '{"wearables":[' + "{}," * 3000000 + "{}]}"], ids=["deep", "wide"]
)
def test_requests(start, body):
    daemon = start("--workers", 1, preexec_fn=cap)
    daemon.post("/v1/bake", body).problem(413, "too_large", "limit")
    daemon.get("/healthz").ok()
