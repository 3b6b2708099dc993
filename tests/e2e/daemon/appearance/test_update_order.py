"""Updates of one agent that overlap. The slow one is held up by the grid."""
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import example, ident, ids_of, shirt

pytestmark = pytest.mark.threaded

AGENT = ident(1)
SLOW = ident(3004)  # the shirt that the grid is slow to give
APPEARANCE = f"/v1/agents/{AGENT}/appearance"


def refresh(node):
    return node.post(f"/v1/agents/{AGENT}/refresh?resolution=64")


def put_from_the_grid(node, **fields):
    return node.put(APPEARANCE, {"wearables": [{"asset_id": SLOW}], "resolution": 64, **fields})


def put(node, **fields):
    return node.put(APPEARANCE, example(shirt(9), resolution=64, **fields))


def delete(node):
    return node.call("DELETE", APPEARANCE)


@pytest.fixture
def race(kilnd, grid, store):
    """Runs `later` while `slow` is stalled, on another node if the store allows it."""
    first = kilnd(*store.flags)
    second = kilnd(*store.flags)

    def run_both(slow, later):
        with ThreadPoolExecutor(1) as pool:
            with grid.stall(lambda call: SLOW in call.path, once=True) as reached:
                stalled = pool.submit(slow, first)
                assert reached.wait(30)
                overtaking = later(second)
        store.check()
        return stalled.result(), overtaking

    run_both.node = first
    return run_both


@pytest.mark.parametrize("fields", [{}, {"cof_version": 2}, {"cof_version": 9}], ids=str)
def test_a_slow_refresh_does_not_replace_a_later_put(race, fields):
    slow, later = race(refresh, lambda node: put(node, **fields))
    slow.problem(409, "stale_version")
    assert race.node.get(APPEARANCE).ok().json == later.ok().json


def test_a_slow_put_succeeds_as_if_it_had_come_first(race):
    slow, later = race(put_from_the_grid, put)
    race.node.get(slow.ok().json["bakes"]["upper"]["png"]).ok()
    assert race.node.get(APPEARANCE).ok().json == later.ok().json != slow.json


@pytest.mark.parametrize("version, status, stored", [(1, 409, 2), (3, 200, 3)])
def test_of_numbered_puts_the_higher_wins_whichever_is_slow(race, version, status, stored):
    slow, later = race(
        lambda node: put_from_the_grid(node, cof_version=version),
        lambda node: put(node, cof_version=2),
    )
    assert (slow.status, later.status) == (status, 200)
    assert race.node.get(APPEARANCE).ok().json["cof_version"] == stored


@pytest.mark.parametrize("update", [refresh, put_from_the_grid])
@pytest.mark.parametrize("existed", [True, False])
def test_a_deleted_agent_stays_deleted(race, store, update, existed):
    if existed:
        put(race.node).ok()
    slow, later = race(update, delete)
    slow.problem(409, "stale_version", "deleted")
    later.ok(204 if existed else 404)
    race.node.get(APPEARANCE).problem(404, "not_found")
    assert store.one("SELECT count(*) FROM blobs") == 0
    update(race.node).ok()


@pytest.mark.parametrize("version", [6, 1], ids=["next", "wrapped"])
def test_a_slow_refresh_does_not_bring_the_old_outfit_back(race, grid, version):
    def change_and_refresh(node):
        grid.wear(shirt(9), "@401")
        grid.version = version
        return refresh(node)

    slow, later = race(refresh, change_and_refresh)
    stored = race.node.get(APPEARANCE).ok().json
    assert slow.ok() and stored["cof_version"] == version
    assert ids_of(stored) == ids_of(later.ok().json)


def test_a_record_from_a_clock_that_is_ahead_holds_nothing_up(kilnd, store):
    node = kilnd(*store.flags)
    put(node).ok()
    store.one("UPDATE agents SET began = began + 3600000000")
    refreshed = refresh(node).ok().json
    assert node.get(APPEARANCE).ok().json == refreshed
    delete(node).ok(204)
    put(node).ok()
