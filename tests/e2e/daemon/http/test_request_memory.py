"""What requests hold is counted, and stays within max_memory."""
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from server import wait_until
from support import SANITIZED, SHIRT, encode, example, ident, noise, outfit, run, shirt, wearable

pytestmark = pytest.mark.threaded

MIB = 1 << 20
SMALL_CACHES = ("--texture-cache", "16M", "--asset-cache", "1M", "--bake-cache", "1M")


def slow_reader(port, path):
    reader = socket.socket()
    reader.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    reader.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 1400)
    reader.settimeout(60)
    reader.connect(("127.0.0.1", port))
    reader.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    return reader


def status_at(reader):
    return int(reader.recv(12)[9:])


@pytest.mark.slow
@pytest.mark.parametrize("route", ["render", "export"])
def test_many_portraits_at_once_hold_no_more_frames_than_allowed(start, route):
    daemon = start("--workers", 1, "--max-body", "2M", "--max-memory", "160M", *SMALL_CACHES)
    bodies = [example(shirt(n), resolution=2048, size=64) for n in range(24)]
    with ThreadPoolExecutor(len(bodies)) as pool:
        replies = list(pool.map(lambda body: daemon.post(f"/v1/{route}", body), bodies))
    assert {reply.status for reply in replies} == {200, 503}
    assert SANITIZED or daemon.peak_memory() < (160 + 18 + 200) * MIB
    wait_until(lambda: daemon.metric("kiln_request_memory_bytes") == 0)


def test_slow_viewers_of_one_bake_share_its_bytes(start):
    daemon = start("--quality", "lossless", "--public-listen", "127.0.0.1:0", "--bake-cache", 0)
    daemon.put(f"/v1/assets/{ident(1)}", encode(noise(1, 1024, 1024, 3), "TGA")).ok(201)
    upper = daemon.bake(outfit(wearable(SHIRT, {800: 1}, {1: ident(1)})))["bakes"]["upper"]
    size = len(daemon.get(upper["j2c"]).ok().body)
    path = f"/texture/{ident(1)}/upper/{upper['id']}"
    with ExitStack() as stack:
        readers = [stack.enter_context(slow_reader(daemon.public.port, path)) for _ in range(50)]
        assert {status_at(reader) for reader in readers} == {200}
        assert size <= daemon.metric("kiln_request_memory_bytes") < 2 * size
    wait_until(lambda: daemon.metric("kiln_request_memory_bytes") == 0)


def test_unread_replies_take_half_of_the_memory_at_most(start):
    daemon = start("--max-body", "4M", "--max-memory", "32M", *SMALL_CACHES)
    for n in range(8):
        daemon.put(f"/v1/assets/{ident(n)}", encode(noise(n, 1024, 1024, 3), "TGA")).ok(201)
    with ExitStack() as stack:
        statuses = [
            status_at(stack.enter_context(slow_reader(daemon.port, f"/v1/assets/{ident(n)}")))
            for n in range(8)
        ]
        assert statuses == [200] * 5 + [503] * 3
        daemon.bake(example(resolution=64))
    wait_until(lambda: daemon.get(f"/v1/assets/{ident(7)}").status == 200)


def test_an_upload_that_has_only_been_announced_takes_nothing(start):
    daemon = start()
    with ExitStack() as stack:
        for n in range(20):
            upload = daemon.connect()
            stack.callback(upload.close)
            upload.request("PUT", f"/v1/assets/{ident(n)}", "x", {"Content-Length": 32 * MIB})
        daemon.put(f"/v1/assets/{ident(99)}", encode(noise(1, 1024, 1024, 3), "TGA")).ok(201)
        wait_until(lambda: daemon.metric("kiln_request_memory_bytes") == 0)


def test_the_stated_bound_follows_the_settings(start):
    def bound(*flags):
        said = run("kilnd", "--check-config", "--workers", 2, *flags).stdout
        return int(re.search(r"at most (\d+) MiB", said)[1])

    assert bound("--max-memory", "1G") - bound("--max-memory", "512M") == 512
    assert bound("--bake-cache", "128M") - bound("--bake-cache", 0) == 128
    assert abs(start("--workers", 2).metric("kiln_memory_bound_bytes") / MIB - bound()) < 1
