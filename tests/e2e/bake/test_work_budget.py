"""One resident's textures cost only that resident. No test here measures time."""
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import llsd
from codestreams import deep_codestream
from server import wait_until
from support import SANITIZED, SHIRT, TATTOO, b64, encode, example, ident, ids_of, noise, shirt
from support import warnings_of, wearable

DECODES = 'kiln_stage_seconds_count{stage="decode"}'
AS_VIEWER = "<llsd><map/></llsd>", {"Content-Type": "application/llsd+xml"}
BY_OPENJPEG = 2
READERS = pytest.mark.parametrize("block_style", [0, BY_OPENJPEG], ids=["own", "child"])


def tattoos(count):
    return [
        wearable(TATTOO, {}, {26 + face: ident(100 + 3 * layer + face) for face in range(3)})
        for layer in range(count)
    ]


def costly_outfit(block_style):
    """Each of its 90 textures takes about a second."""
    files = (deep_codestream(2048, block_style, planes=15, seed=n) for n in range(90))
    textures = {ident(100 + n): b64(file) for n, file in enumerate(files)}
    return example(*tattoos(30), textures=textures, resolution=2048)


def cpu_seconds(daemon):
    fields = Path(f"/proc/{daemon.process.pid}/stat").read_text().rpartition(")")[2].split()
    return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")


@pytest.mark.threaded
@READERS
def test_decoding_stops_at_the_deadline(start, block_style):
    daemon = start("--workers", 2, "--deadline", 2)
    daemon.post("/v1/bake", costly_outfit(block_style)).problem(503, "busy", "deadline")
    assert daemon.metric(DECODES) < 30
    tasks = Path(f"/proc/{daemon.process.pid}/task").glob("*/children")
    assert not any(listing.read_text() for listing in tasks)
    assert daemon.metric("kiln_request_memory_bytes") == 0


@pytest.mark.skipif(SANITIZED, reason="a small bake has to fit into a short deadline")
@READERS
def test_a_cheap_outfit_overtakes_a_costly_one(start, block_style):
    daemon = start("--workers", 1, "--deadline", 8)
    with ThreadPoolExecutor(1) as pool:
        idle = cpu_seconds(daemon)
        costly = pool.submit(daemon.post, "/v1/bake", costly_outfit(block_style))
        wait_until(lambda: daemon.metric(DECODES) > 0 or cpu_seconds(daemon) > idle + 1)
        daemon.dress(ident(1), example(shirt(1), resolution=64)).ok()
        assert not costly.done()


def test_a_viewer_past_the_budget_loses_the_costliest_textures_once(kilnd, grid):
    """A file for OpenJPEG counts as the worst, so four of these fill the budget at no cost."""
    flat = encode(noise(1, 1, 1, 4).repeat(2048, 0).repeat(2048, 1)[:, :2000], "JPEG2000")
    grid.wear(wearable(SHIRT, {}, {1: ident(99)}), "@401")
    grid.assets[ident(99)] = encode(noise(1, 64, 64, 4), "JPEG2000", no_jp2=True)
    for layer, text in enumerate(tattoos(2)):
        grid.wear(text, f"@{1400 + layer}")
    grid.assets |= {ident(100 + n): flat for n in range(6)}
    daemon = kilnd()
    path = f"/v1/agents/{ident(1)}/refresh?resolution=64"

    document = llsd.from_xml(daemon.post(path, *AS_VIEWER).ok().body)
    assert "over_budget" in warnings_of(document) and not document["provisional"]
    lost = [each["detail"] for each in document["warnings"] if each["code"] == "substituted"]
    assert len(lost) == 2 and ident(100) in lost[0] and ident(101) in lost[1]

    decodes, bakes = daemon.metric(DECODES), daemon.metric("kiln_bakes_total")
    again = llsd.from_xml(daemon.post(path, *AS_VIEWER).ok().body)
    assert ids_of(again) == ids_of(document)
    assert (daemon.metric(DECODES), daemon.metric("kiln_bakes_total")) == (decodes, bakes)

    for_a_tool = warnings_of(daemon.post(path).ok().json)
    assert "over_budget" in for_a_tool and "substituted" not in for_a_tool


def test_large_textures_with_few_planes_are_within_the_budget(daemon):
    flat = encode(noise(1, 1, 1, 4).repeat(2048, 0).repeat(2048, 1), "JPEG2000", no_jp2=True)
    textures = {ident(100 + n): b64(flat) for n in range(9)}
    body = example(*tattoos(3), textures=textures, resolution=64, missing_textures="substitute")
    assert not {"over_budget", "substituted"} & set(warnings_of(daemon.bake(body)))
