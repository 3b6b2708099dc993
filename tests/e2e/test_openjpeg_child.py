"""Streams that Kiln's own decoder does not take go to OpenJPEG, in a process of their own."""
import os
import re
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from codestreams import deep_codestream
from server import wait_until
from support import SANITIZED, SHIRT, b64, encode, example, ident, ids_of, noise, wearable, write

DECODES = 'kiln_stage_seconds_count{stage="decode"}'
PIXELS = noise(1, 64, 64, 3)
COMMON = encode(PIXELS, "JPEG2000", no_jp2=True)
TILED = encode(PIXELS, "JPEG2000", no_jp2=True, tile_size=(32, 32))
ENDLESS = deep_codestream(4096, block_style=8)


def in_shirts(*textures, **fields):
    shirts = (wearable(SHIRT, {800: 1 - n / 2}, {1: ident(n)}) for n in range(len(textures)))
    files = {ident(n): b64(each) for n, each in enumerate(textures)}
    return example(*shirts, textures=files, resolution=64, **fields)


def limited_child_of(daemon):
    """Its id and its limits, once it has set them."""
    for listing in Path(f"/proc/{daemon.process.pid}/task").glob("*/children"):
        for child in listing.read_text().split():
            limits = Path(f"/proc/{child}/limits").read_text()
            if re.search(r"Max address space\s+\d", limits):
                return int(child), limits


def test_other_streams_give_the_same_pixels(daemon):
    files = COMMON, TILED, encode(PIXELS, "JPEG2000")
    first, *others = (daemon.planes(daemon.bake(in_shirts(f))["bakes"]["upper"]) for f in files)
    assert all(np.array_equal(first, other) for other in others)


@pytest.mark.threaded
@pytest.mark.parametrize(
    "ending, cause", [(signal.SIGABRT, "OpenJPEG crashed"), (signal.SIGXCPU, "limit of 4 s")]
)
def test_a_child_that_dies_costs_that_one_texture(start, ending, cause):
    daemon = start()
    daemon.bake(in_shirts(COMMON))
    decodes = daemon.metric(DECODES)
    with ThreadPoolExecutor() as pool:
        reply = pool.submit(daemon.bake, in_shirts(COMMON, ENDLESS, missing_textures="skip"))
        child, limits = wait_until(lambda: limited_child_of(daemon))
        open_files = sorted(os.listdir(f"/proc/{child}/fd"))
        os.kill(child, ending)
    (warning,) = (each for each in reply.result()["warnings"] if each["code"] == "missing_textures")
    assert cause in warning["detail"] and ident(1) in warning["detail"]
    assert ident(0) not in warning["detail"]
    assert daemon.metric(DECODES) == decodes + 1
    assert open_files == ["0", "1", "2"]
    assert re.search(r"Max cpu time\s+4\s", limits)
    assert SANITIZED or int(re.search(r"Max address space\s+(\d+)", limits)[1]) < 600 << 20
    daemon.bake(in_shirts(TILED))


@pytest.mark.skipif(SANITIZED, reason="a sanitizer must be the first library")
def test_only_bakes_that_depend_on_openjpeg_have_its_version_in_their_id(start, tmp_path):
    source = write(tmp_path / "other.c", 'const char *opj_version(void) { return "9.9.9"; }')
    subprocess.run(["cc", "-shared", "-fPIC", "-o", tmp_path / "other.so", source], check=True)
    daemons = start(), start(env={"LD_PRELOAD": str(tmp_path / "other.so")})
    for file, changed in (COMMON, set()), (TILED, {"upper"}):
        here, there = (ids_of(daemon.bake(in_shirts(file))) for daemon in daemons)
        assert {slot for slot in here if here[slot] != there[slot]} == changed
