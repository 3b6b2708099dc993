"""Configuration, logs, metrics, stopping, and the service manager."""
import os
import re
import signal
import socket
import ssl
import subprocess
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import pytest

from nginx import is_listening, nginx
from server import free_port, wait_until
from support import BUILD, LENGTHY, ROOT, example, ident, ids_of, outfit, run, shirt, write


def test_flags_override_variables_which_override_the_file(start, tmp_path):
    config = write(
        tmp_path / "kilnd.ini",
        "[bake]\n  workers = 3 ; few\n[limits]\n  max_queue = 10\n  max_layers=1\n",
    )
    daemon = start(
        "--config", config, "--workers", 5, env={"KILN_WORKERS": "4", "KILN_MAX_QUEUE": "20"}
    )
    assert (daemon.metric("kiln_workers"), daemon.metric("kiln_queue_capacity")) == (5, 25)
    daemon.post("/v1/params", outfit(shirt(1), shirt(2))).problem(413, "too_large")


@pytest.mark.parametrize(
    "text, message",
    [
        ("[limits]\n\nmax_bodi = 1", 'line 3: unknown key "max_bodi"'),
        ("workers = 1", "belongs in [bake]"),
        ("[bake]\nworkers = many", "line 2: workers"),
        ("[bake]\nworkers = 1\nworkers = 2", "line 3: workers is set twice"),
        ("[limits]\nmax_body = 1,5M", "not a whole size"),
        ("[bake]\nworkers\nx = 1", "line 2: expected"),
        ("[bake]\nassets = " + "x" * 5000, "line 2: longer"),
        ("[server]\nlisten = 8730", "HOST:PORT"),
        ("[limits]\nmax_memory = 1M", "6 times max_body"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_configuration_names_its_line(tmp_path, text, message):
    assert (
        message
        in run(
            "kilnd", "--config", write(tmp_path / "k.ini", text), "--check-config", status=2
        ).stderr
    )


def test_the_sample_configuration_has_every_setting():
    sample = ROOT / "etc/kilnd.ini"
    run("kilnd", "--config", sample, "--check-config")
    flags = set(re.findall(r"^  --([a-z-]+) [A-Za-z]", run("kilnd", "--help").stdout, re.M))
    keys = set(re.findall(r"^# (\w+) = ", sample.read_text(), re.M))
    assert {flag.replace("-", "_") for flag in flags - {"backup", "import"}} == keys


def test_one_log_line_for_each_request_with_client_text_escaped(start):
    daemon = start()
    request_id = daemon.post(
        "/v1/params?archetype=secret", {'x"\n\x1b[2J\u0085info forged': 1}
    ).json["request_id"]
    assert daemon.get("/%0aforged").headers["X-Request-Id"] != request_id
    daemon.stop()
    lines = sorted(line for line in daemon.log.split("\n") if " id=" in line or "forged" in line)
    assert len(lines) == 2 and all(
        re.match(r"\S+Z info id=\w{16} peer=127", line) for line in lines
    )
    line = next(line for line in lines if request_id in line)
    assert (
        'path="/v1/params" status=400' in line
        and r"x\"\x0a\x1b[2J\x85info" in line
        and "secret" not in line
    )


def test_metrics_pass_promtool_and_count_the_work(start):
    daemon = start()
    for _ in range(2):
        daemon.bake(example(resolution=64))
    daemon.get("/nothing")
    wait_until(lambda: daemon.metric('kiln_errors_total{code="not_found"}') == 1)
    wait_until(lambda: daemon.metric('kiln_requests_total{route="/v1/bake",status="200"}') == 2)
    assert daemon.metric('kiln_cache_hits_total{cache="bake"}') == 5
    assert daemon.metric('kiln_stage_seconds_count{stage="encode"}') == 5
    subprocess.run(["promtool", "check", "metrics"], input=daemon.get("/metrics").body, check=True)
    subprocess.run(["promtool", "check", "rules", ROOT / "etc/prometheus-rules.yml"], check=True)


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


def test_the_nginx_sample_serves_ranges_over_tls_from_its_cache(start, tmp_path):
    origin = "https://grid.example.org"
    flags = "--refuse-probes", "yes", "--public-portraits", "yes", "--allowed-origins", origin
    daemon, port = start("--public-listen", "127.0.0.1:0", *flags), free_port()
    daemon.dress(ident(1), example(resolution=64)).ok()
    path = f"/texture/{ident(1)}/head/{ids_of(daemon.bake(example()))['head']}"
    whole = daemon.get(path).body
    subprocess.run(
        [
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "ed25519",
            "-nodes",
            "-subj",
            "/CN=kiln",
            "-addext",
            "subjectAltName=IP:127.0.0.1",
            "-keyout",
            "privkey.pem",
            "-out",
            "fullchain.pem",
        ],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    sample = (ROOT / "etc/nginx.conf").read_text()
    for old, new in (
        ("listen 443", f"listen 127.0.0.1:{port}"),
        (":8731", f":{daemon.public.port}"),
        ("/etc/ssl/kiln", tmp_path),
        ("/var/cache/nginx", tmp_path),
    ):
        sample = sample.replace(old, str(new))
    context = ssl.create_default_context(cafile=tmp_path / "fullchain.pem")
    opener = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=context)
    )
    request = urllib.request.Request(
        f"https://127.0.0.1:{port}{path}", headers={"Range": "bytes=599-999"}
    )
    with nginx(tmp_path, sample, port):
        for route in "/healthz", f"/v1/agents/{ident(1)}/portrait.png?size=128", path:
            url = f"https://127.0.0.1:{port}{route}"
            with opener.open(urllib.request.Request(url, headers={"Origin": origin})) as reply:
                assert reply.headers["Access-Control-Allow-Origin"] == origin
        for expected in ("MISS", "HIT"):
            with opener.open(request) as reply:
                assert (reply.status, reply.headers["X-Cache"], reply.read()) == (
                    206,
                    expected,
                    whole[599:1000],
                )
        request.add_header("Accept", "application/llsd+xml")
        with pytest.raises(urllib.error.HTTPError, match="404"):
            opener.open(request)
