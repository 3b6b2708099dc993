"""Whatever stalls, the request ends in 503 or 504, and the daemon recovers."""
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from support import SANITIZED, example, ident, ids_of, shirt

pytestmark = pytest.mark.threaded

# A small bake has to fit, and the sanitizers make it many times slower.
DEADLINE = 8 if SANITIZED else 3
APPEARANCE = f"/v1/agents/{ident(1)}/appearance"


def call_all(daemon, calls):
    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(lambda call: daemon.call(*call), calls))


def test_a_frozen_database_fails_every_route_that_needs_it(kilnd, postgres):
    daemon = kilnd(*postgres.new_store().flags, "--deadline", DEADLINE)
    document = daemon.put(APPEARANCE, example(resolution=64)).ok().json
    calls = [
        ("GET", "/readyz"),
        ("GET", "/v1/agents"),
        ("GET", APPEARANCE),
        ("PUT", APPEARANCE, example(shirt(1), resolution=64)),
        ("DELETE", f"/v1/agents/{ident(2)}/appearance"),
        ("POST", f"/v1/agents/{ident(1)}/refresh"),
        ("POST", "/v1/bake", example(shirt(2), resolution=64)),
        ("POST", "/v1/render", {"agent_id": ident(1)}),
        ("PUT", f"/v1/assets/{ident(2)}", shirt(1)),
        ("GET", f"/v1/assets/{ident(2)}"),
        ("DELETE", f"/v1/assets/{ident(2)}"),
        ("GET", document["bakes"]["upper"]["png"]),
        ("GET", f"/texture/{ident(1)}/head/{ident(2)}"),
    ]
    with postgres.frozen():
        assert {reply.status for reply in call_all(daemon, calls * 4)} == {503}
        assert b"\nkiln_store_up 0\n" in daemon.get("/metrics").ok().body
        daemon.get(f"/texture/{ident(1)}/head/{ids_of(document)['head']}").ok()
    assert daemon.get(APPEARANCE).ok().json == document
    daemon.put(APPEARANCE, example(shirt(1), resolution=64)).ok()
    assert daemon.metric("kiln_request_memory_bytes") == 0


def test_a_locked_sqlite_file_fails_writes_and_not_reads(start, tmp_path):
    daemon = start("--deadline", DEADLINE)
    daemon.put(APPEARANCE, example(resolution=64)).ok()
    writes = [("PUT", f"/v1/assets/{ident(n)}", shirt(n)) for n in range(20)]
    with closing(sqlite3.connect(tmp_path / "state/kiln.db", timeout=30)) as stranger:
        stranger.execute("BEGIN IMMEDIATE")
        daemon.get(APPEARANCE).ok()
        assert {reply.status for reply in call_all(daemon, writes)} == {503}
    daemon.call(*writes[0]).ok(201)


def test_the_deadline_covers_the_wait_for_a_connection_to_the_grid(kilnd, grid):
    daemon = kilnd("--deadline", DEADLINE, "--grid-timeout", 600, "--grid-connections", 1)
    calls = [("POST", f"/v1/agents/{ident(n)}/refresh") for n in range(10)]
    calls += [("POST", "/v1/bake", {"wearables": [{"asset_id": ident(3000)}]})] * 10
    with grid.stall(lambda call: True):
        assert {reply.status for reply in call_all(daemon, calls)} <= {503, 504}
    daemon.post("/v1/bake", {"wearables": [{"asset_id": ident(3000)}], "resolution": 64}).ok()


def test_refreshes_that_wait_for_the_grid_starve_nothing_else(kilnd, grid):
    daemon = kilnd("--workers", 1, "--max-queue", 0, "--grid-timeout", 600)
    with ThreadPoolExecutor(40) as pool, grid.stall(lambda call: True) as reached:
        waiting = [pool.submit(daemon.post, f"/v1/agents/{ident(n)}/refresh") for n in range(40)]
        assert reached.wait(30)
        daemon.put(APPEARANCE, example(resolution=64)).ok()
        daemon.get("/readyz").ok()
        assert not all(each.done() for each in waiting)
