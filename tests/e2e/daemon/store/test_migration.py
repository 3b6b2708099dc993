"""Stores that releases wrote, with the documents and the digests of files that they served."""
import hashlib
import json
import lzma
from pathlib import Path

import pytest

from server import wait_until
from support import example, ident, run, shirt, write

RELEASED = Path(__file__).parent / "released"
CHARACTER = ["--character", RELEASED / "character"]
SERVED = json.loads((RELEASED / "version-1.json").read_text())


def unpacked(name):
    return lzma.decompress((RELEASED / name).read_bytes())


@pytest.fixture(params=[1, 2], ids=["c942714", "c6d3b7a"])
def version(request):
    """Version 2 is the same store, once that release had opened it and stored more in it."""
    return f"version-{request.param}"


@pytest.fixture
def old_store(store, version, tmp_path):
    if store.flags:
        dump = write(store.server.folder / "dump.sql", unpacked(f"{version}.sql.xz"))
        store.server.tool("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-f", dump, store.conninfo)
    else:
        write(tmp_path / "state/kiln.db", unpacked(f"{version}.db.xz"))
    return store


def check_whole(daemon):
    for agent, before in SERVED["agents"].items():
        document = daemon.appearance(agent).ok().json
        assert {key: document[key] for key in before} == before
        daemon.get(before["bakes"]["upper"]["png"]).ok()
    for path, digest in SERVED["files"].items():
        assert hashlib.sha256(daemon.get(path).ok().body).hexdigest() == digest


def test_a_released_store_opens_whole_and_goes_on_working(start, old_store):
    daemon = start(*CHARACTER, *old_store.flags)
    check_whole(daemon)
    old_store.check()
    daemon.dress(ident(1), example(cof_version=6)).problem(409, "stale_version")
    daemon.dress(ident(1), example(shirt(3), cof_version=8)).ok()
    daemon.call("DELETE", f"/v1/agents/{ident(2)}/appearance").ok(204)
    daemon.stop()
    old_store.check()


def test_a_released_document_gains_its_height(start, old_store):
    document = start(*CHARACTER, *old_store.flags).appearance(ident(1)).json
    assert document["size"][2] - document["height"] == pytest.approx(0.5, abs=4 / 255)


def test_a_released_file_can_be_imported(start, postgres, version, tmp_path):
    source = write(tmp_path / "old/kiln.db", unpacked(f"{version}.db.xz"))
    target = postgres.new_store()
    run("kilnd", "--import", source, *target.flags)
    check_whole(start(*CHARACTER, *target.flags))
    target.check()


@pytest.mark.parametrize("version", ["version-2"])
def test_released_portraits_go_and_are_taken_off_the_count(start, old_store):
    old_store.one("INSERT INTO portraits SELECT id, 0, 128, id, 0, id, document FROM agents")
    old_store.one("INSERT INTO totals SELECT sum(length(png)) FROM portraits")
    daemon = start(*CHARACTER, *old_store.flags)
    check_whole(daemon)
    assert old_store.one("SELECT count(*) FROM portraits") == 0
    old_store.check()
    assert "counted size" not in daemon.log


def test_a_node_that_has_outlived_a_migration_writes_nothing(start, store):
    daemon = start(*store.flags)
    daemon.dress(ident(1), example(resolution=64)).ok()
    store.one("ALTER TABLE store_of_version_4 RENAME TO store_of_version_5")
    blobs = store.one("SELECT count(*) FROM blobs")
    assert daemon.put(f"/v1/assets/{ident(2)}", shirt(1)).status == 500
    assert daemon.dress(ident(1), example(shirt(2), resolution=64)).status == 500
    assert daemon.get("/readyz").status == 503
    assert store.one("SELECT count(*) FROM blobs") == blobs


@pytest.mark.parametrize("drift", [3000000, -1000])
def test_a_wrong_count_mends(start, store, drift):
    daemon = start(*store.flags)
    daemon.dress(ident(1), example(resolution=64)).ok()
    daemon.stop()
    store.one(f"INSERT INTO totals VALUES ({drift})")
    daemon = start(*store.flags)
    wait_until(lambda: f"has changed by {-drift} bytes" in daemon.log)
    store.check()


def test_released_agents_get_their_names(start, old_store, people):
    resident = people.resident("Ann Lee")
    resident.id = ident(1)
    daemon = start(*CHARACTER, *old_store.flags, "--grid-url", people.url)
    wait_until(lambda: daemon.get("/v1/agents?name=ann").json["agents"])
    assert daemon.get("/v1/agents").json["agents"][0]["name"] == "Ann Lee"
