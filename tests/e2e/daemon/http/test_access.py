"""Who may use which route."""
import re

import pytest

from server import Client
from support import ROOT, example, ident, ids_of, run, write

TOKEN = "correct-horse-battery"
ROUTES = re.findall(r'\{"([A-Z]+)", "(/[^"]*)"', (ROOT / "daemon/routes/routes.c").read_text())
FOR_VIEWERS = {"/healthz", "/texture/{agent}/{slot}/{id}"}
CONSOLE = {"/", "/console.js", "/console.css", "/console/{file}"}
WITHOUT_TOKEN = FOR_VIEWERS | CONSOLE | {"/readyz", "/v1/openapi.json"}


@pytest.fixture
def guarded(start, tmp_path):
    daemon = start(
        "--token-file", write(tmp_path / "token", TOKEN + "\r\n"), "--public-listen", "127.0.0.1:0"
    )
    daemon.headers = {"Authorization": f"Bearer {TOKEN}"}
    bake_id = ids_of(daemon.dress(ident(1), example(resolution=64)).ok().json)["head"]
    names = {"agent": ident(1), "slot": "head", "id": bake_id, "file": f"{bake_id}.j2c"}
    paths = {pattern: pattern.format(**names) for _, pattern in ROUTES}
    paths["/console/{file}"] = "/console/page.js"
    return daemon, [(method, pattern, paths[pattern]) for method, pattern in ROUTES]


def test_every_route_without_and_with_a_wrong_token(guarded):
    daemon, routes = guarded
    assert len(routes) >= 16
    for method, pattern, path in routes:
        for header in (
            None,
            "Bearer wrong",
            f"Bearer {TOKEN[:-1]}",
            f"Bearer {TOKEN}x",
            "Bearer ",
            f"Basic {TOKEN}",
        ):
            reply = Client(daemon.port, header and {"Authorization": header}).call(method, path)
            if pattern in WITHOUT_TOKEN:
                reply.ok()
            else:
                assert (
                    reply.problem(401, "unauthorized")
                    and "Bearer" in reply.headers["WWW-Authenticate"]
                )
        assert daemon.call(method, path).status != 401
    Client(daemon.port).get("/v1/nothing").problem(401, "unauthorized")
    daemon.stop()
    assert TOKEN[:-1] not in daemon.log


def test_the_public_listener_has_only_textures_and_health(guarded):
    daemon, routes = guarded
    for method, pattern, path in routes:
        for headers in ({"Host": "bakes.example.org"}, daemon.headers):
            daemon.public.call(method, path, None, headers).ok(
                200 if pattern in FOR_VIEWERS else 404
            )
    daemon.public.call("GET", "/healthz", "body").problem(413, "too_large")


@pytest.mark.parametrize(
    "header, value, status",
    [
        *(
            ("Host", host, 200)
            for host in ("localhost:1", "LOCALHOST", "127.9.9.9:80", "[::1]:8730", "kiln.test")
        ),
        *(
            ("Host", host, 403)
            for host in (
                "evil.test",
                "localhost.evil.test",
                "127.0.0.1.evil.test",
                "[::1",
                "localhost:1@evil.test",
            )
        ),
        ("Origin", "http://localhost:8730", 200),
        ("Origin", "https://kiln.test", 200),
        *(
            ("Origin", origin, 403)
            for origin in ("null", "http://evil.test", "http://evil.test/://localhost")
        ),
    ],
)
def test_loopback_refuses_foreign_hosts_and_origins(start, header, value, status):
    start("--allowed-hosts", "kiln.test").post("/v1/params", {}, {header: value}).ok(status)


def test_an_address_beyond_loopback_needs_a_token(tmp_path):
    check = ("--listen", "0.0.0.0:0", "--state-dir", tmp_path / "state", "--check-config")
    assert "bearer token" in run("kilnd", *check[:-1], status=2).stderr
    assert (
        "one line"
        in run("kilnd", *check, "--token-file", write(tmp_path / "token", "\n"), status=2).stderr
    )
    write(tmp_path / "token", TOKEN)
    run("kilnd", *check, env={"CREDENTIALS_DIRECTORY": str(tmp_path)})
    assert not (tmp_path / "state").exists()
