"""Limits, and more work than the daemon can take."""
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from server import wait_until
from support import (
    SANITIZED,
    SHIRT,
    b64,
    encode,
    example,
    ident,
    ids_of,
    noise,
    outfit,
    shirt,
    wearable,
)

pytestmark = pytest.mark.threaded


def opened(daemon, start_of_request=""):
    connection = socket.create_connection(("127.0.0.1", daemon.port), timeout=30)
    connection.sendall(start_of_request.encode())
    return connection


def posting(length):
    return f"POST /v1/params HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length}\r\n\r\n"


def test_a_large_body_is_refused_before_it_is_sent(start):
    daemon = start("--max-body", "64K")
    for length in (65537, 10**12):
        with opened(daemon, posting(length)) as connection:
            assert connection.recv(12) == b"HTTP/1.1 413"
    daemon.post("/v1/params", b" " * 30_000_000).problem(413, "too_large", "65536")
    daemon.post("/v1/params", iter([b" " * 30000] * 5)).problem(413, "too_large", "65536")
    daemon.post("/v1/params", iter([b"{", b" " * 65534, b"}"])).ok()
    assert daemon.metric("kiln_request_memory_bytes") == 0


def test_limits_on_images_layers_and_shape(start):
    daemon = start("--max-image-side", 64, "--max-layers", 2)
    wide = encode(noise(1, 1, 65))
    body = outfit(
        wearable(SHIRT, {}, {1: ident(1)}), textures={ident(1): b64(wide)}, missing_textures="skip"
    )
    daemon.post("/v1/bake", body).problem(413, "too_large", ident(1), "limit of 64")
    daemon.put(f"/v1/assets/{ident(1)}", wide).problem(413, "too_large", "limit of 64")
    daemon.post("/v1/bake", outfit(*[shirt(1)] * 3)).problem(413, "too_large", "2 garments")
    daemon.post("/v1/bake", "[" * 100000).problem(413, "too_large", "deeper")
    daemon.post("/v1/bake", "[" + "0," * 1000000).problem(413, "too_large", "values")
    attributes = " ".join(f'a{n}=""' for n in range(100000))
    daemon.post("/v1/bake", f"<linden_genepool {attributes}/>").problem(
        413, "too_large", "attributes"
    )


def test_memory_in_flight_is_a_503_until_it_is_free(start):
    daemon = start("--max-body", "1M", "--max-memory", "8M")
    body = b"{}".ljust(1 << 20)
    most_of_it = posting(1 << 20) + " " * 900_000
    with opened(daemon, most_of_it), opened(daemon, most_of_it), opened(daemon, most_of_it):
        wait_until(lambda: daemon.metric("kiln_request_memory_bytes") > 2_600_000)
        assert daemon.post("/v1/params", body).problem(503, "busy", "memory")
        daemon.post("/v1/params", {}).ok()
    wait_until(lambda: daemon.metric("kiln_request_memory_bytes") == 0)
    daemon.post("/v1/params", body).ok()


def test_stored_textures_count_against_memory_too(start):
    daemon = start("--max-body", "1M", "--max-memory", "6M")
    for n in range(9):
        daemon.put(f"/v1/assets/{ident(n)}", encode(noise(n, 512, 512, 3), "TGA")).ok(201)
        # A request's memory is given back just after its reply has gone.
        wait_until(lambda: daemon.metric("kiln_request_memory_bytes") == 0)
    daemon.post(
        "/v1/bake", outfit(*(wearable(SHIRT, {}, {1: ident(n)}) for n in range(9)))
    ).problem(413, "too_large", "memory")


def test_connections_past_the_limit_are_told_to_retry(start):
    daemon = start("--max-connections", 3)
    held = [opened(daemon) for _ in range(3)]
    assert daemon.get("/v1/character").problem(503, "busy", "connections")
    daemon.get("/healthz").ok()
    for connection in held:
        connection.close()
    wait_until(lambda: daemon.get("/v1/character").status == 200)


@pytest.mark.slow
@pytest.mark.parametrize(
    "opening, drip",
    [("", b""), ("GET /hea", b"a"), ("GET /healthz HTTP/1.1\r\nA: ", b"a"), (posting(9999), b" ")],
    ids=["idle", "line", "header", "body"],
)
def test_idle_and_dripping_clients_are_cut_off(start, opening, drip):
    daemon = start("--idle-timeout", 1, "--request-timeout", 1)
    with opened(daemon, opening) as connection:
        connection.setblocking(False)

        def is_closed():
            try:
                time.sleep(0.05)
                connection.send(drip)
                return connection.recv(1) == b""
            except BlockingIOError:
                return False
            except ConnectionError:
                return True

        assert not is_closed()
        wait_until(is_closed)
    wait_until(lambda: daemon.metric("kiln_request_memory_bytes") == 0)


def test_equal_bakes_asked_for_at_once_are_baked_once(start):
    daemon = start("--max-queue", 16)
    with ThreadPoolExecutor(16) as pool:
        documents = list(pool.map(daemon.bake, [example(resolution=1024)] * 16))
    assert all(document == documents[0] for document in documents)
    assert daemon.metric("kiln_bakes_total") == 5


def test_stored_bakes_and_health_are_served_while_the_queue_is_full(start):
    daemon = start("--workers", 1, "--max-queue", 0)
    known = daemon.bake(example(resolution=64))
    heavy = example(
        *(wearable(SHIRT, {800: 1 - n / 60}, {1: ident(1)}) for n in range(55)),
        resolution=2048,
        textures={ident(1): b64(encode(noise(1, 700, 700, 4)))},
    )
    with ThreadPoolExecutor(1) as pool:
        busy = pool.submit(daemon.bake, heavy)
        wait_until(lambda: daemon.metric("kiln_queue_jobs") == 1)
        refused = daemon.post("/v1/bake", example(shirt(1)))
        assert refused.problem(503, "busy", "queue") and refused.headers["Retry-After"] == "1"
        daemon.get("/healthz").ok()
        daemon.get(f"/texture/{ident(1)}/head/{ids_of(known)['head']}").ok()
        assert daemon.bake(example(resolution=64)) == known
        assert daemon.metric("kiln_queue_jobs") == 1
        busy.result()


def test_ten_times_the_capacity_gets_success_or_503_within_the_memory_budget(start):
    daemon = start(
        "--workers",
        2,
        "--max-queue",
        4,
        "--max-body",
        "2M",
        "--max-memory",
        "64M",
        "--texture-cache",
        "16M",
        "--asset-cache",
        "4M",
        "--bake-cache",
        "4M",
    )
    textures = [b64(encode(noise(n, 512, 512, 3), "TGA")) for n in range(8)]

    def offer(n):
        body = example(
            wearable(SHIRT, {803: n / 240}, {1: ident(1)}),
            textures={ident(1): textures[n % 8]},
            resolution=1024,
        )
        return daemon.dress(ident(n), body)

    with ThreadPoolExecutor(60) as pool:
        replies = list(pool.map(offer, range(240)))
    assert {reply.status for reply in replies} == {200, 503}
    for n, reply in enumerate(replies):
        assert daemon.appearance(ident(n)).status == (200 if reply.status == 200 else 404)
    if not SANITIZED:
        assert daemon.peak_memory() < (64 + 16 + 4 + 4 + 2 * 64) << 20
