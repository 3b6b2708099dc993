"""Bakes that are sent back to the grid, and fetched from there again."""
import base64
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

from robust import reply
from server import wait_until
from support import NULL, UNIVERSAL, example, ident, ids_of, shirt, warnings_of, wearable

AGENT = ident(1)
REFRESH = f"/v1/agents/{AGENT}/refresh"


def test_bakes_go_back_to_the_grid_only_when_asked(kilnd, grid):
    def posted(prefix):
        return [
            call for call in grid.calls if call.method == "POST" and call.path.startswith(prefix)
        ]

    grid.wear(wearable(UNIVERSAL), "@1600")
    kilnd().post(REFRESH).ok()
    assert not posted("/assets") and not posted("/bakes")

    daemon = kilnd("--store-bakes", "yes", "--publish-xbakes", "yes")
    for _ in range(2):
        baked = [
            entry
            for entry in daemon.post(REFRESH).ok().json["bakes"].values()
            if entry["state"] == "baked"
        ]
    files = {entry["id"]: daemon.get(entry["j2c"]).body for entry in baked}
    stored = [ElementTree.fromstring(call.body) for call in posted("/assets")]
    assert len(stored) == len(files) and stored[0].findtext("Type") == "0"
    assert {
        asset.findtext("FullID/Guid"): base64.b64decode(asset.findtext("Data")) for asset in stored
    } == files

    call = posted(f"/bakes/{AGENT}")[-1]
    assert b"> " not in call.body and b">\n" not in call.body
    assert [
        (
            node.tag,
            int(node.get("TextureIndex")),
            node.get("CacheId"),
            base64.b64decode(node.findtext("AssetBase/Data")),
        )
        for node in ElementTree.fromstring(call.body)
    ] == [
        (
            "BESetA" if entry["face"] > 26 else "BakedTexture",
            entry["face"],
            entry["cache_id"],
            files[entry["id"]],
        )
        for entry in baked
    ]

    grid.answer = lambda _: reply(f"<string>{NULL}</string>")
    assert "not_published" in warnings_of(daemon.dress(AGENT, example(shirt(1))).ok().json)
    assert "not_published" not in warnings_of(daemon.appearance(AGENT).json)


def test_xbakes_that_is_off_is_not_taken_for_success(kilnd, grid):
    daemon = kilnd("--publish-xbakes", "yes")
    assert "not_published" not in warnings_of(daemon.post(REFRESH).ok().json)
    grid.xbakes = None
    assert "XBakes" in daemon.dress(AGENT, example(shirt(1))).ok().json["warnings"][-1]["detail"]


def test_previews_can_be_kept_out_of_the_grid(kilnd, grid):
    daemon = kilnd("--store-bakes", "agents")
    preview = ids_of(daemon.bake(example(shirt(1))))
    worn = ids_of(daemon.dress(AGENT, example(shirt(2))).ok().json)
    assert worn["upper"] in grid.assets and preview["upper"] not in grid.assets


def test_only_a_published_bake_is_served_after_its_eviction(kilnd, grid, store):
    flags = ["--public-listen", "127.0.0.1:0", "--store-budget", 0, "--bake-cache", 0, *store.flags]
    flags += ["--grace-period", 1]
    daemon = kilnd("--store-bakes", "agents", *flags)
    published = ids_of(daemon.dress(AGENT, example(shirt(1))).ok().json)["upper"]
    content = grid.assets[published]
    unpublished = ids_of(daemon.bake(example(shirt(2))))["upper"]
    grid.assets[unpublished] = daemon.get(f"/v1/bakes/{unpublished}.j2c").ok().body
    daemon.dress(AGENT, example(shirt(3))).ok()
    wait_until(lambda: store.one("SELECT count(*) FROM bakes") == 5)
    daemon.stop()

    viewer = kilnd(*flags).public
    assert viewer.get(f"/texture/{AGENT}/upper/{published}").ok().body == content
    grid.calls.clear()
    for other in unpublished, ident(3001):
        viewer.get(f"/texture/{AGENT}/upper/{other}").problem(404, "not_found")
    assert grid.calls == []

    grid.assets[published] = grid.assets[ident(3001)]
    viewer.get(f"/texture/{AGENT}/upper/{published}").problem(404, "not_found")
    grid.answer = lambda _: reply(status=401)
    outage = viewer.get(f"/texture/{AGENT}/upper/{published}").ok(502)
    assert outage.headers["Retry-After"] and str(grid.server_port).encode() not in outage.body


def is_publication(call):
    return call.method == "POST" and call.path.startswith(("/assets", "/bakes/"))


def xbakes_has(grid, document):
    stored = grid.xbakes.get(f"/bakes/{document['agent_id']}", b"")
    return ids_of(document)["upper"].encode() in stored


@pytest.mark.threaded
def test_a_retry_never_brings_an_old_outfit_back(kilnd, grid, store):
    nodes = [kilnd("--publish-xbakes", "yes", *store.flags) for _ in range(2 if store.flags else 1)]
    grid.answer = lambda _: reply(status=503)
    with ThreadPoolExecutor(1) as pool, grid.stall(is_publication, once=True) as reached:
        first = pool.submit(nodes[0].dress, AGENT, example(shirt(1), resolution=64))
        assert reached.wait(30)
        grid.answer = grid.answer_plainly
        second = nodes[-1].dress(AGENT, example(shirt(2), resolution=64)).ok().json
    grid.answer = grid.answer_plainly
    wait_until(lambda: nodes[0].metric("kiln_publications_queued") == 0)
    assert first.result().ok() and xbakes_has(grid, second)


def test_what_the_grid_refused_is_published_after_a_restart(kilnd, grid, store):
    flags = ("--publish-xbakes", "yes", "--store-bakes", "agents", *store.flags)
    daemon = kilnd(*flags)
    grid.answer = lambda _: reply(status=401)
    document = daemon.dress(AGENT, example(resolution=64)).ok().json
    assert daemon.metric("kiln_publications_queued") == 1
    assert daemon.metric('kiln_publications_total{outcome="failed"}') > 0
    daemon.stop()

    grid.answer = grid.answer_plainly
    daemon = kilnd(*flags)
    wait_until(lambda: daemon.metric("kiln_publications_queued") == 0)
    assert xbakes_has(grid, document) and ids_of(document)["upper"] in grid.assets


@pytest.mark.threaded
def test_stalled_publishing_holds_up_no_refresh(kilnd, grid):
    daemon = kilnd("--store-bakes", "agents", "--grid-connections", 1, "--grid-timeout", 600)
    with grid.stall(is_publication) as reached:
        for n in range(3):
            document = daemon.post(f"/v1/agents/{ident(n)}/refresh?resolution=64").ok().json
            assert "not_published" in warnings_of(document) and reached.wait(30)
        daemon.stop()
