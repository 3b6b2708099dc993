"""What strangers may see of a resident, and what they may make the daemon do."""
import numpy as np
import pytest

from objects import MESH, entry, group, part, sculpt
from binary_files import mesh_asset
from robust import reply
from server import wait_until
from support import encode, example, ident, shirt

AGENT = f"/v1/agents/{ident(1)}"
PORTRAIT = f"{AGENT}/portrait.png?size=128"
PUBLIC = "--public-listen", "127.0.0.1:0", "--public-portraits", "yes"
PIECE, TEXTURE = ident(50), ident(60)
SPHERE = 1
RENDERS = 'kiln_stage_seconds_count{stage="render"}'
SCULPT_MAP = encode(np.dstack([*np.mgrid[0:256:16, 0:256:16], np.eye(16) * 255]))


def log_in(daemon):
    headers = {"Content-Type": "application/llsd+xml"}
    daemon.post(f"{AGENT}/refresh?resolution=64", "<llsd><map/></llsd>", headers).ok()


def check_withheld(daemon):
    refusal = daemon.public.get(PORTRAIT).problem(404, "not_found")
    assert refusal["detail"] == "the agent has no portrait" and "ids" not in refusal


@pytest.mark.parametrize("fault", [None, b"damaged", bytes(70000)], ids=["lost", "damaged", "huge"])
@pytest.mark.parametrize("piece", ["object", "mesh", "sculpt map"])
def test_nobody_is_shown_without_a_piece_of_their_clothes(kilnd, grid, piece, fault):
    kind, content = (SPHERE, SCULPT_MAP) if piece == "sculpt map" else (MESH, mesh_asset())
    dress = grid.attach(group(part(blocks=[sculpt(PIECE, kind)])), "Dress")
    grid.assets[PIECE] = content
    asset = dress if piece == "object" else PIECE
    whole, grid.assets[asset] = grid.assets[asset], fault
    daemon = kilnd(*PUBLIC, "--max-asset", "64K")
    log_in(daemon)
    check_withheld(daemon)
    check_withheld(daemon)
    barer = daemon.get(PORTRAIT).ok()
    assert daemon.metric(RENDERS) == 1
    assert ("max_asset" in barer.headers["Kiln-Warning-Details"]) == (fault == bytes(70000))
    daemon.get(f"{AGENT}/size").ok()

    grid.assets[asset] = whole
    log_in(daemon)
    assert daemon.public.get(PORTRAIT).ok().body != barer.body


def test_a_missing_texture_is_shown_and_that_picture_outlasts_the_dress(kilnd, grid, store):
    dress = grid.attach(group(part(faces=entry(TEXTURE))), "Dress")
    daemon = kilnd(*PUBLIC, *store.flags, "--asset-cache", 0)
    log_in(daemon)
    whole = daemon.public.get(PORTRAIT).ok().body
    grid.assets[dress] = None
    log_in(daemon)
    assert daemon.public.get(PORTRAIT).ok().body == whole != daemon.get(PORTRAIT).ok().body
    store.check()

    grid.wear(shirt(9), "@401")
    log_in(daemon)
    check_withheld(daemon)
    store.check()


def test_a_portrait_that_cannot_be_drawn_is_not_tried_again(kilnd, grid):
    walls = group(*[part(scale=(0.01, 2, 2))] * 255)
    for n in range(8):
        grid.attach(walls, f"Wall {n}")
    daemon = kilnd(*PUBLIC, "--asset-cache", 0)
    log_in(daemon)
    check_withheld(daemon)
    grid.calls.clear()
    check_withheld(daemon)
    assert not grid.calls
    daemon.get(PORTRAIT).problem(413, "too_large")


def test_an_outage_names_nothing_and_ends_with_the_next_login(kilnd, grid):
    dress = grid.attach(group(part()), "Dress")
    daemon = kilnd(*PUBLIC, "--grid-retries", 0)
    log_in(daemon)
    grid.answer = lambda _: reply(status=500)
    assert dress not in str(daemon.public.get(PORTRAIT).problem(503, "busy"))
    grid.answer = grid.answer_plainly
    log_in(daemon)
    daemon.public.get(PORTRAIT).ok()


def test_an_excluded_agent_has_no_public_portrait(start, store):
    daemon = start(*PUBLIC, *store.flags)
    check_withheld(daemon)
    daemon.dress(ident(1), example(resolution=64)).ok()
    daemon.public.get(PORTRAIT).ok()
    assert daemon.get(f"{AGENT}/privacy").ok().json == {"public_portrait": True}
    daemon.put(f"{AGENT}/privacy", {"public_portrait": "no"}).problem(400, "invalid_input")
    daemon.put(f"{AGENT}/privacy", {"public_portrait": False}).ok()
    check_withheld(daemon)
    daemon.get(PORTRAIT).ok()

    daemon.call("DELETE", f"{AGENT}/appearance").ok(204)
    daemon.dress(ident(1), example(resolution=64)).ok()
    check_withheld(daemon)
    assert daemon.public.get(f"{AGENT}/privacy").status == 404
    daemon.put(f"{AGENT}/privacy", {"public_portrait": True}).ok()
    daemon.public.get(PORTRAIT).ok()


def test_portraits_are_evicted(start, store):
    daemon = start(*PUBLIC, *store.flags, "--store-budget", 1, "--grace-period", 0)
    daemon.dress(ident(1), example(resolution=64)).ok()
    daemon.public.get(PORTRAIT).ok()
    wait_until(lambda: store.one("SELECT count(*) FROM portraits") == 0)
    store.check()
