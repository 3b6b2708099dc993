"""The public listener, among viewers who keep their connections open."""
import os
import resource
import socket
import time
from contextlib import ExitStack, closing

import pytest

from server import wait_until
from support import example, ident, ids_of, noisy

pytestmark = pytest.mark.threaded


@pytest.fixture
def viewers(start):
    """Starts a daemon, and gives it with a function that adds a viewer who has fetched a bake."""
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))

    def start_one(*flags, **options):
        daemon = start("--public-listen", "127.0.0.1:0", "--idle-timeout", 600, *flags, **options)
        path = f"/texture/{ident(1)}/head/{ids_of(daemon.bake(example(resolution=64)))['head']}"

        def fetch(connection=None):
            connection = connection or stack.enter_context(closing(daemon.public.connect()))
            connection.request("GET", path)
            response = connection.getresponse()
            assert response.read() and response.status == 200
            return connection

        return daemon, fetch

    with ExitStack() as stack:
        yield start_one


def test_thousands_of_idle_viewers_take_no_threads(viewers):
    daemon, fetch = viewers()
    connections = [fetch() for _ in range(2000)]
    assert daemon.metric('kiln_connections{listener="public"}') == 2000
    assert len(os.listdir(f"/proc/{daemon.process.pid}/task")) < 30 + os.cpu_count()
    fetch(connections[0])


def test_the_longest_idle_viewer_makes_room_for_a_new_one(viewers):
    daemon, fetch = viewers("--max-viewer-connections", 3)
    first, second, third = fetch(), fetch(), fetch()
    fetch(first)
    fetch()
    assert second.sock.recv(1) == b""
    fetch(first)
    fetch(third)
    assert daemon.metric("kiln_connections_shed_total") == 1


def test_viewers_cannot_take_the_files_that_the_api_needs(viewers):
    daemon, fetch = viewers(
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (400, 400))
    )
    for _ in range(600):
        fetch()
    daemon.dress(ident(1), example(resolution=128)).ok()
    wait_until(lambda: daemon.metric("kiln_connections_shed_total") == 500)


@pytest.mark.parametrize("header", ["Transfer-Encoding: chunked", "Content-Length: 5"])
def test_a_public_request_that_announces_a_body_is_refused_at_its_headers(viewers, header):
    daemon, _ = viewers()
    with socket.create_connection(("127.0.0.1", daemon.public.port), timeout=20) as stranger:
        stranger.sendall(f"GET /healthz HTTP/1.1\r\nHost: kiln\r\n{header}\r\n\r\n".encode())
        assert stranger.recv(12) == b"HTTP/1.1 413"


def test_strangers_who_read_no_reply_shut_nobody_out(viewers):
    daemon, fetch = viewers("--max-viewer-connections", 2)
    bake = ids_of(daemon.bake(noisy(1) | {"resolution": 512}))["upper"]
    request = f"GET /texture/{ident(1)}/upper/{bake} HTTP/1.1\r\nHost: kiln\r\n\r\n".encode()
    with socket.socket() as first, socket.socket() as second:
        for stranger in first, second:
            stranger.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            stranger.connect(("127.0.0.1", daemon.public.port))
            stranger.sendall(request * 300)

        def have_stalled():
            replies = daemon.log.count(bake)
            time.sleep(0.5)
            return daemon.log.count(bake) == replies

        wait_until(have_stalled)
        fetch()
