"""What the store keeps, through crashes, full disks and eviction."""
import functools
import http.client
import itertools
import random
import resource
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from server import wait_until
from stores import SqliteStore
from support import SHIRT, b64, encode, example, ident, ids_of, noise, run, shirt, wearable


def noisy(seed, **fields):
    return example(
        wearable(SHIRT, {800: 1}, {1: ident(1)}),
        resolution=128,
        textures={ident(1): b64(encode(noise(seed, 128, 128, 3)))},
        **fields,
    )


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
    assert daemon.appearance(ident(1)).ok().json == document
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


def test_eviction_takes_the_least_recently_used_unless_worn_or_uploaded(start, store):
    start = functools.partial(start, *store.flags)
    daemon = start()
    asset = encode(noise(0, 128, 128, 3))
    daemon.put(f"/v1/assets/{ident(9)}", asset).ok(201)
    daemon.bake(noisy(0))
    worn = daemon.dress(ident(1), noisy(1)).ok().json["bakes"]["upper"]
    budget = int(daemon.metric("kiln_store_bytes")) + 400_000
    daemon.stop()

    daemon = start("--store-budget", budget, "--bake-cache", 0)
    uppers = []
    for seed in range(2, 22):
        uppers.append(daemon.bake(noisy(seed))["bakes"]["upper"])
        daemon.get(uppers[0]["j2c"]).ok()
        assert daemon.metric("kiln_store_bytes") <= budget
    kept = [daemon.get(upper["j2c"]).status for upper in uppers]
    assert kept[1:] == sorted(kept[1:], reverse=True) and kept[1] == 404 and kept[-3:] == [200] * 3
    daemon.get(worn["png"]).ok()
    assert daemon.get(f"/v1/assets/{ident(9)}").ok().body == asset

    daemon.call("DELETE", f"/v1/agents/{ident(1)}/appearance").ok(204)
    for seed in range(22, 34):
        daemon.bake(noisy(seed))
    daemon.get(worn["j2c"]).problem(404, "not_found")
    store.check()


def test_a_bake_that_only_memory_still_has_is_stored_again(start, store):
    start = functools.partial(start, *store.flags)
    daemon = start("--store-budget", 0)
    first = daemon.bake(noisy(1))
    daemon.bake(noisy(2))
    assert ids_of(daemon.dress(ident(1), noisy(1)).ok().json) == ids_of(first)
    assert daemon.metric("kiln_bakes_total") == 6
    daemon.kill()
    start().get(first["bakes"]["upper"]["png"]).ok()


def test_a_newer_store_is_refused_untouched(start, store, tmp_path):
    start(*store.flags).stop()
    store.set_version(999)
    before = store.dump()
    flags = ("--listen", "127.0.0.1:0", "--state-dir", tmp_path / "state", *store.flags)
    assert "version 999" in run("kilnd", *flags, status=1).stderr
    assert store.dump() == before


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
