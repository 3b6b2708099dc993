"""The store remembers what the grid's textures are, so that they are not downloaded again."""
import time

import numpy as np
import pytest

from server import wait_until
from support import PANTS, SHIRT, b64, encode, ident, ids_of, noise, warnings_of, wearable

AGENT = ident(1)
REFRESH = f"/v1/agents/{AGENT}/refresh"
DECODES = 'kiln_stage_seconds_count{stage="decode"}'
FOR_SHIRT, FOR_PANTS, ANOTHER = ident(7), ident(8), ident(9)
DAY = 24 * 3600 * 10**6


def j2c(seed):
    return encode(noise(seed, 64, 64, 4), "JPEG2000", no_jp2=True)


class Resident:
    def __init__(self, start, grid, store):
        self.grid = grid
        self.start = lambda *flags: start("--grid-url", grid.url, *store.flags, *flags)
        grid.assets |= {FOR_SHIRT: j2c(1), FOR_PANTS: j2c(2), ANOTHER: j2c(3)}
        grid.wear(wearable(SHIRT, {800: 1}, {1: FOR_SHIRT}), "@401")
        grid.wear(wearable(PANTS, {815: 1}, {2: FOR_PANTS}), "@501")

    def visit(self, query="", *flags):
        """Logs in on a node that has just started. Notes which textures it downloads."""
        self.daemon, self.grid.calls = self.start(*flags), []
        self.reply = self.daemon.post(f"{REFRESH}?resolution=64{query}")
        asked = {call.path.split("/")[-2] for call in self.grid.calls if "/data" in call.path}
        return asked & {FOR_SHIRT, FOR_PANTS, ANOTHER}

    def add_a_shirt(self):
        self.grid.wear(wearable(SHIRT, {800: 0.3}, {1: ANOTHER}), "@402")


@pytest.fixture
def resident(start, grid, store):
    return Resident(start, grid, store)


def test_an_unchanged_outfit_downloads_and_decodes_nothing(resident):
    assert resident.visit() == {FOR_SHIRT, FOR_PANTS}
    first = resident.reply.ok().json
    assert resident.visit() == set()
    assert resident.reply.ok().json["bakes"] == first["bakes"]
    assert resident.daemon.metric(DECODES) == resident.daemon.metric("kiln_bakes_total") == 0


def test_a_changed_outfit_downloads_only_what_is_new(resident, start, tmp_path):
    resident.visit()
    resident.add_a_shirt()
    assert resident.visit() == {ANOTHER}
    assert resident.daemon.metric("kiln_bakes_total") == 1
    entry = resident.reply.ok().json["bakes"]["upper"]

    stranger = start("--grid-url", resident.grid.url, folder=tmp_path / "other")
    expected = stranger.post(f"{REFRESH}?resolution=64").ok().json["bakes"]["upper"]
    assert entry == expected
    assert np.array_equal(resident.daemon.planes(entry), stranger.planes(expected))


def empty_the_store(resident, store):
    resident.daemon.call("DELETE", f"/v1/agents/{AGENT}/appearance").ok(204)
    wait_until(lambda: store.one("SELECT count(*) FROM blobs") == 0)


def test_files_that_the_store_has_dropped_come_from_the_grid(resident, store):
    resident.visit("", "--grace-period", 0)
    first = resident.reply.ok().json
    empty_the_store(resident, store)
    del resident.grid.assets[FOR_PANTS]
    assert resident.visit("&missing_textures=skip") == {FOR_SHIRT, FOR_PANTS}
    assert ids_of(resident.reply.ok().json)["upper"] == ids_of(first)["upper"]
    assert "missing_textures" in warnings_of(resident.reply.json)


def test_a_bake_that_only_memory_has_is_stored_again_with_its_textures(resident, store):
    resident.visit("", "--grace-period", 0)
    first = resident.daemon
    resident.visit("", "--grace-period", 0)
    second, resident.daemon = resident.daemon, first
    empty_the_store(resident, store)
    document = second.post(f"{REFRESH}?resolution=64").ok().json
    assert second.metric("kiln_bakes_total") == 0
    assert resident.start().planes(document["bakes"]["upper"]).shape == (64, 64, 5)


def test_content_that_has_changed_after_all_is_never_baked_under_the_old_id(resident, store):
    resident.visit("", "--grace-period", 0)
    old = ids_of(resident.reply.ok().json)["upper"]
    empty_the_store(resident, store)
    resident.grid.assets[FOR_SHIRT] = j2c(4)
    resident.visit()
    resident.reply.problem(503, "busy", FOR_SHIRT, "other content")
    resident.visit()
    assert ids_of(resident.reply.ok().json)["upper"] != old


def test_a_damaged_texture_is_believed_the_second_time(resident):
    resident.grid.assets[FOR_SHIRT] = j2c(1)[:3000]
    assert [resident.visit() for _ in range(3)] == [{FOR_SHIRT, FOR_PANTS}, {FOR_SHIRT}, set()]
    assert "damaged_texture" in warnings_of(resident.reply.ok().json)
    resident.visit("&damaged_textures=fail&missing_textures=fail")
    assert resident.reply.problem(422, "missing_textures")["ids"] == [FOR_SHIRT]


def test_a_damaged_texture_that_the_grid_has_mended_is_noticed_within_a_day(resident, store):
    resident.grid.assets[FOR_SHIRT] = j2c(1)[:3000]
    assert [resident.visit() for _ in range(3)][-1] == set()
    resident.grid.assets[FOR_SHIRT] = j2c(1)
    store.one(f"UPDATE grid_textures SET used = used - {DAY}")
    assert resident.visit() == {FOR_SHIRT}
    assert "damaged_texture" not in warnings_of(resident.reply.ok().json)


def test_a_requests_own_texture_is_not_taken_for_the_grids(resident):
    own = {"wearables": [{"text": wearable(SHIRT, {800: 1}, {1: FOR_SHIRT})}], "resolution": 64}
    daemon = resident.start()
    before = daemon.bake({**own, "textures": {FOR_SHIRT: b64(j2c(5))}})
    assert FOR_SHIRT in resident.visit()
    after = resident.start().bake({**own, "textures": {FOR_SHIRT: b64(j2c(5))}})
    assert ids_of(after) == ids_of(before) != ids_of(daemon.bake(own))


def test_only_textures_that_nobody_wears_for_a_year_are_forgotten(resident, store):
    resident.visit()
    store.one(f"UPDATE grid_textures SET used = used - {300 * DAY}")
    resident.grid.links.pop()
    assert resident.visit() == set()
    store.one(f"UPDATE grid_textures SET used = used - {100 * DAY}")
    wait_until(lambda: store.one("SELECT count(*) FROM grid_textures") == 1)
    assert store.one("SELECT used FROM grid_textures") > time.time() * 10**6 - 101 * DAY
