"""kilnd --backup."""
import resource
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from nobody import needs_root, run_as_nobody
from stores import SqliteStore
from support import encode, example, ident, noise, noisy, run, shirt


@pytest.mark.threaded
def test_a_backup_taken_under_load_restores(start, tmp_path):
    daemon = start()
    document = daemon.dress(ident(0), noisy(0)).ok().json
    backup = tmp_path / "restored/state/kiln.db"
    backup.parent.mkdir(parents=True)
    with ThreadPoolExecutor(2) as pool:
        writes = pool.map(lambda n: daemon.dress(ident(n), noisy(n)).ok(), range(1, 30))
        run("kilnd", "--state-dir", tmp_path / "state", "--backup", backup)
        list(writes)
    SqliteStore(backup).check()
    assert (
        "exists"
        in run("kilnd", "--state-dir", tmp_path / "state", "--backup", backup, status=1).stderr
    )
    restored = start(folder=tmp_path / "restored")
    assert restored.appearance(ident(0)).ok().json == document
    restored.get(document["bakes"]["upper"]["png"]).ok()


def test_a_backup_does_not_wait_for_a_writer(start, tmp_path):
    start().put(f"/v1/assets/{ident(1)}", shirt(1)).ok(201)
    with closing(sqlite3.connect(tmp_path / "state/kiln.db")) as writer:
        writer.execute("DELETE FROM assets")
        run("kilnd", "--state-dir", tmp_path / "state", "--backup", tmp_path / "copy.db")
    assert SqliteStore(tmp_path / "copy.db").one("SELECT count(*) FROM assets") == 1


def test_a_backup_that_fails_leaves_nothing(start, tmp_path):
    start().put(f"/v1/assets/{ident(1)}", encode(noise(1, 1024, 1024, 3), "TGA")).ok(201)
    folder = tmp_path / "backups"
    folder.mkdir()
    failed = run(
        "kilnd",
        *("--state-dir", tmp_path / "state", "--backup", folder / "copy.db"),
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20)),
    )
    assert "copy.db" in failed.stderr and list(folder.iterdir()) == []


@needs_root
def test_a_backup_names_the_folder_that_hides_the_store(start, public):
    start(folder=public / "closed").stop()
    (public / "closed").chmod(0o700)
    flags = "--state-dir", public / "closed/state", "--backup", public / "copy.db"
    said = run_as_nobody(public, *flags, status=1).stderr
    assert f"permission denied; {public}/closed belongs to root" in said


def test_a_backup_names_its_source_and_counts_the_agents(start, tmp_path):
    daemon = start()
    for n in range(3):
        daemon.dress(ident(n), example(resolution=64)).ok()
    daemon.call("DELETE", f"/v1/agents/{ident(0)}/appearance").ok(204)
    said = run("kilnd", "--state-dir", tmp_path / "state", "--backup", tmp_path / "copy.db").stderr
    assert f"copied {tmp_path}/state/kiln.db, with 2 agents, to {tmp_path}/copy.db" in said


def test_a_default_store_that_was_never_used_is_not_backed_up(start, tmp_path):
    daemon = start()
    (tmp_path / "kiln").symlink_to("state")
    copy, default = tmp_path / "copy.db", {"XDG_STATE_HOME": str(tmp_path)}
    said = run("kilnd", "--backup", copy, env=default, status=1).stderr
    assert f"{tmp_path}/kiln/kiln.db has never been used" in said and "--state-dir" in said
    assert not copy.exists()

    daemon.put(f"/v1/assets/{ident(1)}", shirt(1)).ok(201)
    assert "with 0 agents" in run("kilnd", "--backup", copy, env=default).stderr


def test_a_named_store_that_was_never_used_is_backed_up_with_a_warning(start, tmp_path):
    start()
    said = run("kilnd", "--state-dir", tmp_path / "state", "--backup", tmp_path / "copy.db").stderr
    assert f"warning the store {tmp_path}/state/kiln.db has never been used" in said
    SqliteStore(tmp_path / "copy.db").check()
