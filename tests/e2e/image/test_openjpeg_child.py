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
from support import BUILD, SANITIZED, SHIRT, b64, encode, example, ident, ids_of, kiln, noise
from support import wearable, write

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


def test_a_child_has_no_secrets_and_a_filter_of_its_own(start):
    def filters_of(process):
        status = Path(f"/proc/{process}/status").read_text()
        return int(re.search(r"Seccomp_filters:\s*(\d+)", status)[1])

    daemon = start(env={"KILN_GRID_PASSWORD": "made up", "LD_LIBRARY_PATH": "/nowhere"})
    with ThreadPoolExecutor() as pool:
        pool.submit(daemon.bake, in_shirts(ENDLESS, missing_textures="skip"))
        child, _ = wait_until(lambda: limited_child_of(daemon))
        environment = Path(f"/proc/{child}/environ").read_bytes()
        wait_until(lambda: filters_of(child) > filters_of(daemon.process.pid))
        os.kill(child, signal.SIGABRT)
    assert environment == b"LD_LIBRARY_PATH=/nowhere\0"


@pytest.mark.skipif(SANITIZED, reason="a sanitizer does not run under strace")
def test_a_kernel_that_refuses_the_filter_costs_a_warning(tmp_path):
    source = write(tmp_path / "a.j2c", TILED)
    assert kiln("convert", source, tmp_path / "a.tga").stderr == ""
    refusing = ["strace", "-fo", tmp_path / "trace", "-e", "inject=seccomp,prctl:error=EINVAL"]
    command = [*refusing, BUILD / "kiln", "convert", source, tmp_path / "b.tga"]
    said = subprocess.run(command, check=True, capture_output=True, text=True).stderr
    assert "warning: the kernel refused a system call filter" in said
    assert (tmp_path / "a.tga").read_bytes() == (tmp_path / "b.tga").read_bytes()


@pytest.mark.skipif(SANITIZED, reason="a sanitizer must be the first library")
def test_only_bakes_that_depend_on_openjpeg_have_its_version_in_their_id(start, tmp_path):
    source = write(tmp_path / "other.c", 'const char *opj_version(void) { return "9.9.9"; }')
    subprocess.run(["cc", "-shared", "-fPIC", "-o", tmp_path / "other.so", source], check=True)
    daemons = start(), start(env={"LD_PRELOAD": str(tmp_path / "other.so")})
    for file, changed in (COMMON, set()), (TILED, {"upper"}):
        here, there = (ids_of(daemon.bake(in_shirts(file))) for daemon in daemons)
        assert {slot for slot in here if here[slot] != there[slot]} == changed
