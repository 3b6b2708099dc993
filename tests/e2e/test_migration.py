"""Stores that release c942714 wrote, with the documents and the digests of files that it served."""
import hashlib
import json
import lzma
from pathlib import Path

import pytest

from support import example, ident, run, shirt, write

RELEASED = Path(__file__).parent / "released"
CHARACTER = ["--character", RELEASED / "character"]
SERVED = json.loads((RELEASED / "version-1.json").read_text())


def unpacked(name):
    return lzma.decompress((RELEASED / name).read_bytes())


@pytest.fixture
def old_store(store, tmp_path):
    if store.flags:
        dump = write(store.server.folder / "dump.sql", unpacked("version-1.sql.xz"))
        store.server.tool("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-f", dump, store.conninfo)
    else:
        write(tmp_path / "state/kiln.db", unpacked("version-1.db.xz"))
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


def test_a_released_file_can_be_imported(start, postgres, tmp_path):
    source = write(tmp_path / "old/kiln.db", unpacked("version-1.db.xz"))
    target = postgres.new_store()
    run("kilnd", "--import", source, *target.flags)
    check_whole(start(*CHARACTER, *target.flags))
    target.check()
