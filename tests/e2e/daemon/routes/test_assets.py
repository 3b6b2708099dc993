"""Uploading assets."""
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import SHIRT, STARTER, encode, ident, ids_of, noise, outfit, shirt, wearable


@pytest.fixture
def daemon(on_each_store):
    return on_each_store


def test_an_asset_is_stored_once_and_used_by_id(daemon):
    texture, text = encode(noise(1, 16, 16, 3)), wearable(SHIRT, {}, {1: ident(101)})
    daemon.get(f"/v1/assets/{ident(101)}").problem(404, "not_found")
    daemon.put(f"/v1/assets/{ident(101)}", texture).ok(201)
    daemon.put(f"/v1/assets/{ident(101).upper()}", texture).ok(200)
    daemon.put(f"/v1/assets/{ident(101)}", encode(noise(2, 16, 16))).problem(409, "asset_conflict")
    assert daemon.get(f"/v1/assets/{ident(101)}").ok().body == texture
    daemon.put(f"/v1/assets/{ident(102)}", text).ok(201)
    assert ids_of(daemon.bake({"wearables": [{"asset_id": ident(102)}]})) == ids_of(
        daemon.bake(outfit(text))
    )
    daemon.post("/v1/bake", {"wearables": [{"asset_id": ident(101)}]}).problem(
        400, "invalid_input", ident(101)
    )


def test_a_damaged_upload_does_not_take_the_id(daemon):
    for content in (
        b"",
        b"junk",
        encode(noise(1, 16, 16))[:-20],
        shirt(1)[:-30],
        (STARTER / "genepool.xml").read_bytes(),
    ):
        daemon.put(f"/v1/assets/{ident(103)}", content).problem(400, "invalid_input", ident(103))
    daemon.put("/v1/assets/nonsense", shirt(1)).problem(400, "invalid_input", "UUID")
    daemon.put(f"/v1/assets/{ident(103)}", shirt(1)).ok(201)


@pytest.mark.threaded
def test_of_racing_uploads_one_wins(daemon):
    with ThreadPoolExecutor(8) as pool:
        replies = list(
            pool.map(lambda n: daemon.put(f"/v1/assets/{ident(104)}", shirt(n)).status, range(8))
        )
    assert sorted(replies) == [201] + [409] * 7
    assert daemon.get(f"/v1/assets/{ident(104)}").body.decode() == shirt(replies.index(201))
