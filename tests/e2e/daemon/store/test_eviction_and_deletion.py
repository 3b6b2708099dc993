"""What leaves the store, and when: eviction, and deleting agents and assets."""
import base64
import functools

from server import wait_until
from support import encode, example, ident, ids_of, noise, noisy, outfit, shirt, wearable


def delete_agent(daemon, number):
    return daemon.call("DELETE", f"/v1/agents/{ident(number)}/appearance")


def test_eviction_takes_the_least_recently_used_unless_worn_or_uploaded(start, store):
    start = functools.partial(start, *store.flags, "--grace-period", 0, "--bake-cache", 0)
    daemon = start()
    asset = encode(noise(0, 128, 128, 3))
    daemon.put(f"/v1/assets/{ident(9)}", asset).ok(201)
    worn = daemon.dress(ident(1), noisy(1)).ok().json["bakes"]["upper"]
    budget = int(daemon.metric("kiln_store_bytes")) + 400_000
    uppers = [daemon.bake(noisy(seed))["bakes"]["upper"] for seed in range(2, 22)]
    daemon.get(uppers[0]["j2c"]).ok()
    daemon.stop()

    daemon = start("--store-budget", budget)
    wait_until(lambda: daemon.metric("kiln_store_bytes") <= budget)
    kept = [daemon.get(upper["j2c"]).status for upper in uppers]
    assert kept[1:] == sorted(kept[1:], reverse=True) and kept[1] == 404
    assert kept[0] == 200 and kept[-3:] == [200] * 3
    wait_until(lambda: daemon.metric("kiln_evictions_total") == kept.count(404))
    daemon.get(worn["png"]).ok()
    assert daemon.get(f"/v1/assets/{ident(9)}").ok().body == asset
    store.check()


def test_a_url_works_on_every_node_for_the_grace_period(start, store):
    flags = (*store.flags, "--store-budget", 0, "--bake-cache", 0)
    patient, hasty = start(*flags, "--grace-period", 600), start(*flags, "--grace-period", 0)
    taken_off = patient.dress(ident(1), noisy(1)).ok().json["bakes"]["upper"]
    leased = patient.bake(noisy(2))["bakes"]["upper"]
    unleased = hasty.bake(noisy(3))["bakes"]["upper"]
    wait_until(lambda: hasty.get(unleased["j2c"]).status == 404)
    hasty.get(leased["png"]).ok()
    hasty.stop()

    patient.dress(ident(1), noisy(4)).ok()
    wait_until(lambda: store.one("SELECT count(*) FROM formerly_worn WHERE settled = 1"))
    patient.get(taken_off["png"]).ok()


def test_a_bake_that_only_memory_still_has_is_stored_again(start, store):
    daemon = start(*store.flags, "--store-budget", 0, "--grace-period", 0)
    first = daemon.bake(noisy(1))
    wait_until(lambda: store.one("SELECT count(*) FROM bakes") == 0)
    assert ids_of(daemon.dress(ident(1), noisy(1)).ok().json) == ids_of(first)
    assert daemon.metric("kiln_bakes_total") == 5
    daemon.kill()
    start(*store.flags).get(first["bakes"]["upper"]["png"]).ok()


def test_deleting_an_agent_removes_what_only_they_have_worn(start, store):
    daemon = start(*store.flags)
    shared = daemon.dress(ident(2), noisy(0)).ok().json
    size = daemon.metric("kiln_store_bytes")
    worn = [daemon.dress(ident(1), noisy(seed)).ok().json["bakes"]["upper"] for seed in range(3)]
    for upper in worn:
        daemon.get(upper["png"]).ok()
    delete_agent(daemon, 1).ok(204)
    for key in ("j2c", "png"):
        assert [daemon.get(upper[key]).status for upper in worn] == [200, 404, 404]
    assert daemon.appearance(ident(2)).json == shared and daemon.metric("kiln_store_bytes") == size
    store.check()
    delete_agent(daemon, 2).ok(204)
    assert daemon.metric("kiln_store_bytes") == 0


def test_a_preview_of_a_deleted_agents_outfit_goes_when_its_grace_ends(start, store):
    daemon = start(*store.flags, "--grace-period", 3)
    daemon.dress(ident(1), noisy(1)).ok()
    upper = daemon.bake(noisy(1))["bakes"]["upper"]
    delete_agent(daemon, 1).ok(204)
    daemon.get(upper["png"]).ok()
    wait_until(lambda: store.one("SELECT count(*) FROM blobs") == 0)


def test_what_is_deleted_is_gone_from_the_files_too(start, tmp_path):
    def samples_on_disk(content):
        files = b"".join(path.read_bytes() for path in (tmp_path / "state").iterdir())
        return sum(content[at : at + 24] in files for at in range(1000, len(content) - 99, 1000))

    daemon = start()
    body = noisy(1)
    texture, asset = base64.b64decode(body["textures"][ident(1)]), encode(noise(2, 128, 128, 3))
    daemon.dress(ident(1), body).ok()
    daemon.put(f"/v1/assets/{ident(2)}", asset).ok(201)
    assert samples_on_disk(texture) > 40 and samples_on_disk(asset) > 40
    delete_agent(daemon, 1).ok(204)
    daemon.call("DELETE", f"/v1/assets/{ident(2)}").ok(204)
    wait_until(lambda: samples_on_disk(texture) == samples_on_disk(asset) == 0)


def test_a_deleted_asset_is_gone_from_every_node_and_its_bakes_stay(start, store):
    nodes = [start(*store.flags) for _ in range(2)]
    path = f"/v1/assets/{ident(1)}"
    body = outfit(wearable(4, {}, {1: ident(1)}), resolution=64)
    nodes[0].put(path, encode(noise(1, 8, 8, 3))).ok(201)
    before = [node.dress(ident(1), body).ok().json["bakes"]["upper"] for node in nodes]
    nodes[0].call("DELETE", path).ok(204)
    nodes[0].call("DELETE", path).problem(404, "not_found")
    for node in nodes:
        node.get(path).problem(404, "not_found")
        node.post("/v1/bake", body).problem(422, "missing_textures")
        node.get(before[0]["png"]).ok()
    nodes[0].put(path, encode(noise(2, 8, 8, 3))).ok(201)
    assert ids_of(nodes[1].bake(body))["upper"] != before[1]["id"]
    store.check()


def test_documents_count_towards_the_size(start, store):
    daemon = start(*store.flags)
    daemon.dress(ident(1), example(resolution=64)).ok()
    size = daemon.metric("kiln_store_bytes")
    document = daemon.dress(ident(2), example(resolution=64)).ok().body
    assert daemon.metric("kiln_store_bytes") - size == len(document)


def test_agents_are_listed_a_page_at_a_time(start, store):
    daemon = start(*store.flags)
    for n in (3, 0, 5, 1, 4, 2, 2):
        daemon.dress(ident(n), outfit(shirt(n), resolution=64, cof_version=n)).ok()
    delete_agent(daemon, 1).ok(204)
    first = daemon.get("/v1/agents?limit=3").ok().json
    second = daemon.get(f"/v1/agents?limit=2&after={first['next']}").ok().json
    assert "next" not in second and first["agents"] + second["agents"] == [
        {"agent_id": ident(n), "cof_version": n, "revision": 2 if n == 2 else 1}
        for n in (0, 2, 3, 4, 5)
    ]
    daemon.get("/v1/agents?limit=0").problem(400, "invalid_input", "limit")
    daemon.get("/v1/agents?after=x").problem(400, "invalid_input", "after")
