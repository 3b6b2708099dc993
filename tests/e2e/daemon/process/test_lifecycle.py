"""Signals, draining, and starting under the service manager."""
import os
import re
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from nginx import is_listening
from server import wait_until
from support import BUILD, LENGTHY, ROOT, example, ident, run, write


@pytest.mark.threaded
def test_sigterm_finishes_what_has_begun(start):
    daemon = start(
        "--workers", 1, "--drain-timeout", 600, "--request-timeout", 600, "--idle-timeout", 600
    )
    idle = daemon.connect()
    idle.connect()
    unfinished = daemon.connect()
    unfinished.request("POST", "/v1/params", "{", {"Content-Length": "2"})
    with ThreadPoolExecutor(4) as pool:
        updates = [
            pool.submit(daemon.dress, ident(n), example(resolution=LENGTHY, params={"111": n / 4}))
            for n in range(4)
        ]
        wait_until(
            lambda: daemon.metric("kiln_queue_jobs") + sum(update.done() for update in updates) >= 4
        )
        daemon.process.terminate()
        wait_until(lambda: "stopping" in daemon.log)
        idle.request("GET", "/readyz")
        assert idle.getresponse().status == 503
    unfinished.send(b"}")
    assert unfinished.getresponse().status == 200
    assert daemon.process.wait(60) == 0
    restarted = start()
    assert all(
        restarted.appearance(ident(n)).json == updates[n].result().ok().json for n in range(4)
    )


def test_a_drain_stops_listening_at_once_and_ends_on_time(start):
    daemon = start("--public-listen", "127.0.0.1:0", "--drain-timeout", 3, "--request-timeout", 600)
    stalled = daemon.connect()
    stalled.request("POST", "/v1/params", " " * 100_000, {"Content-Length": "200000"})
    wait_until(lambda: daemon.metric("kiln_request_memory_bytes") > 0)
    daemon.process.terminate()
    wait_until(lambda: not is_listening(daemon.port) and not is_listening(daemon.public.port))
    stalled.sock.setblocking(False)
    with pytest.raises(BlockingIOError):
        stalled.sock.recv(1)
    daemon.process.wait(30)


def test_sighup_changes_nothing(start):
    daemon = start()
    daemon.process.send_signal(signal.SIGHUP)
    daemon.bake(example(resolution=64))
    daemon.get("/readyz").ok()


def test_the_unit_never_gives_up_on_a_database_that_is_down(tmp_path):
    unit = (BUILD / "systemd/kilnd.service").read_text().splitlines()
    assert {"Restart=on-failure", "StartLimitIntervalSec=0", "RestartPreventExitStatus=2"} < {*unit}
    run("kilnd", "--listen", "127.0.0.1:0", "--database", f"host={tmp_path}", status=1)


def test_socket_activation_and_readiness(start, tmp_path):
    with (
        socket.create_server(("127.0.0.1", 0)) as api,
        socket.create_server(("127.0.0.1", 0)) as public,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager,
    ):
        manager.bind(f"\0kiln-test-{os.getpid()}")
        manager.settimeout(30)
        script = 'LISTEN_PID=$$ exec "$@" 3<&0 4<&1 </dev/null >/dev/null'
        daemon = start(
            launcher=["sh", "-c", script, "sh"],
            stdin=public,
            stdout=api,
            env={
                "LISTEN_FDS": "2",
                "LISTEN_FDNAMES": "public:api",
                "NOTIFY_SOCKET": f"@kiln-test-{os.getpid()}",
            },
        )
        assert manager.recv(100) == b"READY=1"
        assert (daemon.port, daemon.public.port) == (api.getsockname()[1], public.getsockname()[1])
        daemon.get("/readyz").ok()
        daemon.public.get("/readyz").problem(404, "not_found")
        daemon.stop()
        assert manager.recv(100) == b"STOPPING=1"
        assert is_listening(daemon.port)


@pytest.mark.skipif(
    os.geteuid() != 0 and not os.path.isdir("/run/systemd"),
    reason="systemd-analyze needs /run/systemd, or root to make it",
)
def test_systemd_accepts_the_units(tmp_path):
    service = re.sub(
        r"ExecStart=\S+",
        f"ExecStart={BUILD / 'kilnd'}",
        (BUILD / "systemd/kilnd.service").read_text(),
    )
    units = [
        write(tmp_path / "kilnd.service", service),
        *(
            write(tmp_path / path.name, path.read_text())
            for path in (ROOT / "systemd").glob("*.socket")
        ),
    ]
    done = subprocess.run(
        ["systemd-analyze", "verify", "--man=no", *units], capture_output=True, text=True
    )
    assert done.returncode == 0 and "kilnd" not in done.stderr, done.stderr
    subprocess.run(
        ["systemd-analyze", "security", "--offline=true", "--threshold=20", units[0]],
        check=True,
        capture_output=True,
    )
