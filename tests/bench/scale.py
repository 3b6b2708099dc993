"""Prints how the daemon bears many viewers, nodes and bakes. See docs/performance.md."""
import hashlib
import itertools
import resource
import sqlite3
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from bench import median_ms
from distance import Relay
from report import heading, row
from server import Daemon
from stores import Postgres, PostgresStore, SqliteStore
from support import BUILD, NULL, example, ident, ids_of, kiln_json, shirt

VIEWERS = 10_000
BAKES = 100_000
BAKE_SIZE = 4000
SERIALS = itertools.count(1)


@contextmanager
def running(folder: Path, *flags: object) -> Iterator[Daemon]:
    daemon = Daemon(folder, "--log-requests", "no", *flags)
    try:
        yield daemon
    finally:
        daemon.stop()


def fetch(connection, path: str) -> None:
    connection.request("GET", path)
    response = connection.getresponse()
    assert response.read() and response.status == 200


def measure_viewers(scratch: Path) -> None:
    """Two daemons take turns, one of them without viewers, so that drift treats both alike."""
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
    flags = ("--public-listen", "127.0.0.1:0", "--idle-timeout", 600)
    with ExitStack() as stack:
        quiet, crowded = (stack.enter_context(running(scratch / "viewers", *flags)) for _ in "qc")
        head = ids_of(quiet.dress(NULL, example(resolution=256)).ok().json)["head"]
        texture = f"/texture/{NULL}/head/{head}"
        before = crowded.peak_memory()
        for _ in range(VIEWERS):
            fetch(stack.enter_context(closing(crowded.public.connect())), texture)
        assert crowded.metric('kiln_connections{listener="public"}') == VIEWERS
        total = crowded.peak_memory()
        used = f"{total / 1e6:.0f} MB in all, {(total - before) / VIEWERS / 1e3:.1f} kB each"
        row(f"{VIEWERS:,} idle viewers", used, "100 MB", total < 100e6)

        def slowdown(connect: Callable, path: str) -> float:
            links = [stack.enter_context(closing(connect(each))) for each in (crowded, quiet)]
            pairs = [
                [median_ms(lambda: fetch(link, path), 100) for link in links] for _ in range(21)
            ]
            return statistics.median(among / alone for among, alone in pairs)

        ratios = (
            slowdown(lambda daemon: daemon.public.connect(), texture),
            slowdown(Daemon.connect, f"/v1/agents/{NULL}/appearance"),
        )
        measured = "{:.2f} and {:.2f} times as long".format(*ratios)
        row("A fetch and an API call among them", measured, "1.1", max(ratios) <= 1.1)


def logins_per_second(nodes: list[Daemon], count: int) -> float:
    def drive(node: Daemon) -> float:
        flags = ("--scenario", "login", "--resolution", 64, "--concurrency", 1, "--count", count)
        report = kiln_json(
            "load", node.url, *flags, "--seed", next(SERIALS), "--max-errors", 0, "--json"
        )
        return report["actions"]["all"]["per_second"]

    with ThreadPoolExecutor(len(nodes)) as pool:
        return sum(pool.map(drive, nodes))


def measure_nodes(scratch: Path, postgres: Postgres) -> None:
    relay = Relay(postgres.folder / ".s.PGSQL.5432", 0.004)
    far = f"host=127.0.0.1 port={relay.port} user=kiln dbname={postgres.new_store().name}"
    with ExitStack() as stack:
        nodes = [stack.enter_context(running(scratch, "--database", far)) for _ in range(3)]
        logins_per_second(nodes, 20)
        before = relay.round_trips
        for n in range(100):
            colours = {str(slider): n / 100 for slider in (111, 114, 99, 803, 806)}
            nodes[0].dress(ident(n), example(params=colours, resolution=64)).ok()
        trips = (relay.round_trips - before) / 100
        row("Round trips to the database for a login", f"{trips:.1f}", "10", trips <= 10)

        rates = [[logins_per_second(nodes[:count], 100) for count in (1, 3)] for _ in range(3)]
        one, three = sorted(rates, key=lambda pair: pair[1] / pair[0])[1]
        measured = f"{three / one:.2f} times: {three:.0f} and {one:.0f} a second"
        row("Logins on three nodes against one, 4 ms away", measured, "2.5", three >= 2.5 * one)


def fill_sqlite(store: SqliteStore) -> None:
    with closing(sqlite3.connect(store.path)) as db, db:
        db.executemany("INSERT INTO blobs VALUES (?, 1, ?)", [(bytes([n]),) * 2 for n in range(4)])
        for n in range(BAKES):
            j2c, recipe = (hashlib.sha256(f"{kind}{n}".encode()).digest() for kind in "jr")
            blobs = [(j2c, BAKE_SIZE, BAKE_SIZE), (recipe, 200, 200)]
            db.executemany("INSERT INTO blobs VALUES (?, ?, randomblob(?))", blobs)
            db.execute("INSERT INTO bakes VALUES (?, ?, ?, ?, 0, 0)", (j2c[:16], j2c, recipe, n))
            needs = [j2c, recipe, *(bytes([shared]) for shared in range(4))]
            db.executemany("INSERT INTO needs VALUES (?, ?)", [(j2c[:16], each) for each in needs])
        db.execute("INSERT INTO totals SELECT sum(size) FROM blobs")


def fill_postgres(store: PostgresStore) -> None:
    store.one(
        f"""SET session_replication_role = replica;
        ALTER TABLE blobs ALTER data SET STORAGE EXTERNAL;
        INSERT INTO blobs SELECT n::text::bytea, 1, 'x' FROM generate_series(1, 4) n;
        INSERT INTO bakes SELECT decode(md5(n::text), 'hex'), sha256(('j' || n)::bytea),
            sha256(('r' || n)::bytea), n, 0 FROM generate_series(1, {BAKES}) n;
        INSERT INTO blobs SELECT j2c, {BAKE_SIZE}, repeat('x', {BAKE_SIZE})::bytea FROM bakes;
        INSERT INTO blobs SELECT recipe, 200, repeat('x', 200)::bytea FROM bakes;
        INSERT INTO needs SELECT id, unnest(array[j2c, recipe, '1', '2', '3', '4']) FROM bakes;
        INSERT INTO totals SELECT sum(size) FROM blobs; ANALYZE"""
    )
    store.one("CHECKPOINT")


def visit(daemon: Daemon) -> float:
    """Changes a shirt, reads the agent and fetches a bake. Returns the slowest, in milliseconds."""
    times = [time.perf_counter()]
    upper = daemon.dress(NULL, example(shirt(next(SERIALS)), resolution=64)).ok().json["bakes"]
    times.append(time.perf_counter())
    daemon.appearance(NULL).ok()
    times.append(time.perf_counter())
    daemon.get(upper["upper"]["j2c"]).ok()
    times.append(time.perf_counter())
    return 1000 * max(after - before for before, after in itertools.pairwise(times))


def measure_eviction(engine: str, folder: Path, store, fill: Callable) -> None:
    flags = (*store.flags, "--bake-cache", 0)
    Daemon(folder, *flags).stop()
    fill(store)
    with running(folder, *flags) as daemon:
        usual = statistics.median(visit(daemon) for _ in range(100))
        budget = int(daemon.metric("kiln_store_bytes") / 2)
    with running(folder, *flags, "--store-budget", budget) as daemon:
        started, slowest = time.monotonic(), 0.0
        while daemon.metric("kiln_store_bytes") > budget * 1.001:
            slowest = max(slowest, visit(daemon))
            time.sleep(0.01)
        seconds = time.monotonic() - started
        evicted = daemon.metric("kiln_evictions_total")
    measured = f"{slowest - usual:.0f} ms, while {evicted:,.0f} go in {seconds:.0f} s"
    measure = f"Worst delay on halving the budget of {BAKES:,} bakes, {engine}"
    row(measure, measured, "100 ms", slowest - usual <= 100)


def main(scratch: Path) -> None:
    heading()
    measure_viewers(scratch)
    measure_eviction("SQLite", scratch, SqliteStore(scratch / "state/kiln.db"), fill_sqlite)
    with Postgres() as postgres:
        measure_nodes(scratch, postgres)
        measure_eviction("PostgreSQL", scratch, postgres.new_store(), fill_postgres)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        main(Path(folder))
