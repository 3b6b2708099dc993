"""What the store keeps, through crashes and full disks."""
import functools
import http.client
import itertools
import random
import re
import resource
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from server import wait_until
from stores import SqliteStore
from support import encode, example, ident, noise, noisy, run, shirt


def test_everything_is_there_after_a_restart_even_with_another_character(start, store, tmp_path):
    start = functools.partial(start, *store.flags)
    daemon = start()
    document = daemon.dress(ident(1), noisy(1)).ok().json
    upper = document["bakes"]["upper"]
    files = [daemon.get(upper[key]).ok().body for key in ("j2c", "png", "mask_png")]
    daemon.stop()
    (tmp_path / "avatar_skeleton.xml").write_text("<linden_skeleton/>")
    (tmp_path / "avatar_lad.xml").write_text(
        '<linden_avatar><mesh><param id="1"><param_morph/></param></mesh></linden_avatar>'
    )
    daemon = start("--character", tmp_path)
    stored = daemon.appearance(ident(1)).ok().json
    assert stored["warnings"].pop()["code"] == "other_character" and stored == document
    assert [daemon.get(upper[key]).ok().body for key in ("j2c", "png", "mask_png")] == files


@pytest.mark.slow
def test_fifty_kills_during_writes_lose_nothing_acknowledged(start, store):
    start = functools.partial(start, *store.flags)
    numbers, assets, agents = itertools.count(1), [], {}

    def keep_writing(daemon, agent):
        try:
            for n in itertools.islice(numbers, 10000):
                daemon.put(f"/v1/assets/{ident(n)}", shirt(n)).ok(201)
                assets.append(n)
                body = {"wearables": [{"asset_id": ident(n)}], "cof_version": n, "resolution": 64}
                agents[agent] = daemon.dress(agent, body).ok().json
        except (OSError, http.client.HTTPException):
            pass

    chance = random.Random(1)
    for _ in range(50):
        daemon = start()
        for agent, acknowledged in agents.items():
            stored = daemon.appearance(agent).ok().json
            assert stored == acknowledged or stored["cof_version"] > acknowledged["cof_version"]
            for document in (stored, acknowledged):
                assert daemon.get(document["bakes"]["upper"]["j2c"]).ok().body.endswith(b"\xff\xd9")
        before = len(assets)
        with ThreadPoolExecutor(3) as pool:
            writers = [pool.submit(keep_writing, daemon, ident(n)) for n in range(3)]
            try:
                wait_until(lambda: len(assets) > before + 3)
                time.sleep(chance.uniform(0, 0.1))
            finally:
                daemon.kill()
        for writer in writers:
            writer.result()

    daemon = start()
    assert len(agents) == 3
    assert all(daemon.get(f"/v1/assets/{ident(n)}").ok().body.decode() == shirt(n) for n in assets)
    store.check()


@pytest.fixture(params=["file system", "size limit"])
def cramped(request, start, tmp_path):
    """A daemon with 4 MiB to write in, and a function that gives it more."""
    if request.param == "size limit":
        daemon = start()
        limit = (daemon.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(*limit, (4 << 20, resource.RLIM_INFINITY))
        yield daemon, lambda: resource.prlimit(*limit, (resource.RLIM_INFINITY,) * 2)
        return
    state = tmp_path / "state"
    state.mkdir()
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", state], capture_output=True
    ).returncode:
        pytest.skip("mounting a small file system needs root")
    try:
        yield start(), lambda: subprocess.run(
            ["mount", "-o", "remount,size=64m", state], check=True
        )
    finally:
        subprocess.run(["umount", "--lazy", state], check=True)


def test_a_full_disk_fails_that_request_and_damages_nothing(cramped, tmp_path):
    daemon, make_room = cramped
    for version in range(500):
        reply = daemon.dress(ident(1), noisy(version, cof_version=version))
        if reply.status != 200:
            break
        last = reply.json
    reply.problem(507, "store_full")
    big = encode(noise(1, 1024, 1024, 4), "TGA")
    daemon.put(f"/v1/assets/{ident(2)}", big).problem(507, "store_full")
    daemon.get(f"/v1/assets/{ident(2)}").problem(404, "not_found")
    assert daemon.appearance(ident(1)).ok().json == last
    daemon.get(last["bakes"]["upper"]["png"]).ok()

    make_room()
    daemon.put(f"/v1/assets/{ident(2)}", big).ok(201)
    daemon.dress(ident(1), noisy(version, cof_version=version)).ok()
    SqliteStore(tmp_path / "state/kiln.db").check()


@pytest.mark.slow
def test_sqlite_has_synced_its_log_before_a_write_is_acknowledged(start, tmp_path):
    trace = tmp_path / "trace"
    calls = "trace=pwrite64,fsync,fdatasync,sendto,sendmsg"
    daemon = start(launcher=["strace", "-Dfqqy", "-e", calls, "-o", trace])
    daemon.put(f"/v1/assets/{ident(1)}", shirt(1)).ok(201)
    daemon.dress(ident(1), example(resolution=64)).ok()
    daemon.bake(example(shirt(1), resolution=64))
    wait_until(lambda: trace.read_text().count('"HTTP/1.1 2') == 3)
    for before_reply in trace.read_text().split('"HTTP/1.1 2')[:3]:
        on_the_log = re.findall(r"(\w+)\(\d+<[^>]*-wal>", before_reply)
        assert "pwrite64" in on_the_log and on_the_log[-1] in ("fsync", "fdatasync")


def test_postgres_commits_synchronously_whatever_its_own_default(start, postgres):
    store = postgres.new_store()
    store.one(f"ALTER DATABASE {store.name} SET synchronous_commit = off")
    daemon = start(*store.flags)
    store.one("ALTER TABLE agents ADD mode TEXT DEFAULT current_setting('synchronous_commit')")
    daemon.dress(ident(1), example(resolution=64)).ok()
    assert store.one("SELECT count(*) FROM agents WHERE mode = 'on'") == 1


def test_a_newer_store_is_refused_untouched(start, store, tmp_path):
    start(*store.flags).stop()
    store.set_version(999)
    before = store.dump()
    flags = ("--listen", "127.0.0.1:0", "--state-dir", tmp_path / "state", *store.flags)
    assert "version 999" in run("kilnd", *flags, status=1).stderr
    assert store.dump() == before
