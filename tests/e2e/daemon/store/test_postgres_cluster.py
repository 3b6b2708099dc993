"""Several nodes on one PostgreSQL."""
import json
import os
import signal
import subprocess
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from nginx import nginx
from server import free_port, wait_until
from support import BUILD, ENVIRONMENT, LENGTHY, example, ident, ids_of, run, shirt, write

WAITING_FOR_LOCKS = "SELECT count(*) FROM pg_locks WHERE NOT granted"


@pytest.fixture
def nodes(postgres, start):
    store = postgres.new_store()
    with ThreadPoolExecutor(2) as pool:
        return store, *pool.map(lambda _: start(*store.flags), range(2))


@pytest.mark.threaded
def test_any_node_serves_what_another_stored_and_bakes_are_made_once(nodes, tmp_path):
    store, *both = nodes
    body = example(resolution=LENGTHY)
    with ThreadPoolExecutor(8) as pool:
        documents = list(pool.map(lambda n: both[n % 2].bake(body), range(8)))
    assert all(document == documents[0] for document in documents)
    assert sum(node.metric("kiln_bakes_total") for node in both) == 5

    both[0].put(f"/v1/assets/{ident(1)}", shirt(1)).ok(201)
    document = (
        both[1].dress(ident(1), {"wearables": [{"asset_id": ident(1)}], "cof_version": 3}).ok().json
    )
    assert both[0].appearance(ident(1)).json == document
    for key in ("j2c", "png"):
        assert len({node.get(document["bakes"]["upper"][key]).ok().body for node in both}) == 1
    assert (
        both[0].dress(ident(1), example(cof_version=2)).problem(409, "stale_version")["expected"]
        == 3
    )
    assert not (tmp_path / "state").exists()
    store.check()


def claim_of(bake):
    name = int.from_bytes(uuid.UUID(bake).bytes[:8], "big", signed=True)
    return f"SELECT pg_advisory_lock({name})"


def test_a_bake_claimed_elsewhere_is_on_its_way_until_its_holder_dies(nodes, daemon):
    store, node, _ = nodes
    upper = ids_of(daemon.bake(example(shirt(5))))["upper"]
    path = f"/texture/{ident(1)}/upper/{upper}"
    with ThreadPoolExecutor(1) as pool, store.holding(claim_of(upper)):
        node.get(path).problem(503, "busy")
        waiting = pool.submit(node.bake, example(shirt(5)))
        wait_until(lambda: node.metric("kiln_bakes_total") == 4)
        assert not waiting.done()
    assert ids_of(waiting.result())["upper"] == upper and node.get(path).ok()


def test_a_claim_whose_holder_hangs_is_overridden(start, postgres, daemon):
    store = postgres.new_store()
    node = start(*store.flags, "--deadline", 6)
    expected = ids_of(daemon.bake(example(shirt(5), resolution=64)))
    with store.holding(claim_of(expected["upper"])):
        assert ids_of(node.bake(example(shirt(5), resolution=64))) == expected


def test_a_write_that_waits_holds_up_no_other_agent(start, postgres):
    store = postgres.new_store()
    node = start(*store.flags, "--deadline", 600)
    node.dress(ident(1), example(resolution=64)).ok()
    with ThreadPoolExecutor(1) as pool, store.holding("SELECT 1 FROM agents FOR UPDATE"):
        waiting = pool.submit(node.dress, ident(1), example(shirt(1), resolution=64))
        wait_until(lambda: store.one(WAITING_FOR_LOCKS))
        node.dress(ident(2), example(shirt(2), resolution=64)).ok()
        node.put(f"/v1/assets/{ident(3)}", shirt(3)).ok(201)
        assert not waiting.done()
    waiting.result().ok()


@pytest.mark.slow
def test_a_node_that_hangs_in_a_transaction_loses_its_locks(nodes):
    store, hung, other = nodes
    with ThreadPoolExecutor(1) as pool:
        with store.holding("LOCK TABLE bakes IN SHARE MODE"):
            caught = pool.submit(hung.dress, ident(1), example(resolution=64, cof_version=1))
            wait_until(lambda: store.one(WAITING_FOR_LOCKS))
            hung.process.send_signal(signal.SIGSTOP)
            os.waitpid(hung.process.pid, os.WUNTRACED)
        try:
            later = example(resolution=128, cof_version=2)
            wait_until(lambda: other.dress(ident(1), later).status == 200, seconds=45)
        finally:
            hung.process.send_signal(signal.SIGCONT)
    caught.result().problem(503, "unavailable")
    assert hung.appearance(ident(1)).ok().json["cof_version"] == 2


def test_the_databases_password_can_be_a_credential(start, postgres, tmp_path):
    store = postgres.new_store()
    store.one("CREATE ROLE guarded SUPERUSER LOGIN PASSWORD 'open sesame'")
    rules = postgres.folder / "data/pg_hba.conf"
    rules.write_text("local all guarded scram-sha-256\n" + rules.read_text())
    postgres.tool("pg_ctl", "-D", "data", "reload")
    flags = ("--database", f"{store.conninfo} user=guarded")
    assert "password" in run("kilnd", "--listen", "127.0.0.1:0", *flags, status=1).stderr
    write(tmp_path / "credentials/database-password", "open sesame\n")
    start(*flags, env={"CREDENTIALS_DIRECTORY": tmp_path / "credentials"}).get("/readyz").ok()


def test_readyz_follows_the_database_and_connections_recover(nodes, postgres):
    _, node, quiet = nodes
    document = node.dress(ident(1), example()).ok().json
    postgres.stop()
    try:
        node.get("/readyz").problem(503, "unavailable")
        node.appearance(ident(1)).problem(503, "unavailable")
        node.get(f"/texture/{ident(1)}/head/{ident(2)}").problem(503, "unavailable")
        node.get("/healthz").ok()
        assert node.metric("kiln_store_up") == 0
    finally:
        postgres.start()
    for each in (node, quiet):
        each.get("/readyz").ok()
        assert each.appearance(ident(1)).ok().json == document
        each.dress(ident(2), example(shirt(each.port))).ok()


def test_import_copies_an_sqlite_store_whole(start, postgres, tmp_path):
    source = start()
    source.put(f"/v1/assets/{ident(1)}", shirt(1)).ok(201)
    documents = [
        source.dress(ident(n), example(shirt(n), cof_version=n, resolution=64)).ok().json
        for n in range(20)
    ]
    source.dress(ident(99), example()).ok()
    store = postgres.new_store()
    run("kilnd", *store.flags, "--import", tmp_path / "state")
    store.check()
    node = start(*store.flags)
    assert [node.appearance(ident(n)).json for n in range(20)] == documents
    for path in (f"/v1/assets/{ident(1)}", documents[7]["bakes"]["upper"]["png"]):
        assert node.get(path).ok().body == source.get(path).body
    node.dress(ident(99), example(cof_version=0)).ok()
    assert (
        "holds a store already"
        in run("kilnd", *store.flags, "--import", tmp_path / "state", status=1).stderr
    )


def test_a_malformed_connection_string_is_not_quoted():
    assert (
        "hunter"
        not in run(
            "kilnd", "--listen", "127.0.0.1:0", "--database", "password=a hunter2", status=2
        ).stderr
    )


@pytest.mark.slow
def test_nothing_acknowledged_is_lost_when_a_node_dies_and_the_database_restarts(
    nodes, postgres, tmp_path
):
    store, doomed, survivor = nodes
    port = free_port()
    proxy = f"""upstream kiln {{
        server 127.0.0.1:{doomed.port}; server 127.0.0.1:{survivor.port}; }}
        server {{ listen 127.0.0.1:{port};
                  location / {{ proxy_pass http://kiln; proxy_set_header Host localhost; }} }}"""

    def await_more_agents():
        count = store.one("SELECT count(*) FROM agents")
        wait_until(lambda: store.one("SELECT count(*) FROM agents") > count + 20)

    command = [
        BUILD / "kiln",
        "load",
        f"http://127.0.0.1:{port}",
        "--scenario",
        "login",
        "--rate",
        "50",
        "--count",
        "750",
        "--resolution",
        "64",
        "--json",
    ]
    with (
        nginx(tmp_path, proxy, port),
        subprocess.Popen(command, stdout=subprocess.PIPE, env=ENVIRONMENT) as load,
    ):
        await_more_agents()
        assert doomed.metric("kiln_bakes_total") > 0
        doomed.kill()
        await_more_agents()
        postgres.stop("immediate")
        # Recovery takes as long as the disk likes, and the load must outlast it.
        load.send_signal(signal.SIGSTOP)
        try:
            postgres.start()
            recovered = store.one("SELECT count(*) FROM agents")
        finally:
            load.send_signal(signal.SIGCONT)
        report = json.loads(load.communicate()[0])
    assert store.one("SELECT count(*) FROM agents") > recovered + 20
    totals = report["actions"]["all"]
    assert load.returncode == 0 and set(totals["errors"]) <= {"http_502", "http_503"}
    assert report["audited"] == totals["succeeded"] > 60
    store.check()
