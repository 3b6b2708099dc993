"""`kiln load`, against the real daemon and against stand-ins that misbehave."""
import http.server
import json
import os
import pty
import re
import signal
import subprocess
import threading
import time

import pytest

from server import free_port, wait_until
from support import BUILD, ENVIRONMENT, ROOT, SHIRT, ident, ids_of, kiln, kiln_json, wearable, write

SMALL = ("--resolution", 64, "--agents", 3, "--seed", 1)
DECODES = 'kiln_stage_seconds_count{stage="decode"}'


@pytest.mark.threaded
@pytest.mark.parametrize("scenario, bakes", [("change", 30), ("fetch", 0)])
def test_scenarios_do_what_they_say(start, scenario, bakes):
    daemon = start()
    kiln("load", daemon.url, *SMALL, "--scenario", "fetch", "--count", 1)
    before = daemon.metric("kiln_bakes_total")
    flags = ("--scenario", scenario, "--count", 30, "--json")
    report = kiln_json("load", daemon.url + "/", *SMALL, *flags)["actions"]["all"]
    assert (report["succeeded"], report["failed"]) == (30, 0)
    assert 0 < report["p50_ms"] <= report["p90_ms"] <= report["p99_ms"] <= report["max_ms"]
    assert daemon.metric("kiln_bakes_total") - before == bakes


@pytest.mark.threaded
def test_mix_with_a_token_in_sentences(start, tmp_path):
    token = ("--token-file", write(tmp_path / "token", "secret"))
    daemon = start(*token)
    assert "status 401" in kiln("load", daemon.url, status=1).stderr
    flags = ("--count", 100, "--archetypes", "--max-errors", 0)
    report = kiln("load", daemon.url, *token, *SMALL, *flags).stdout
    logins, changes, fetches, total = map(int, re.findall(r": (\d+) succeeded", report))
    assert total == logins + changes + fetches == 100 and min(logins, changes) > 0
    assert f"{logins} logins were still there" in report and "--seed 1 " in report
    assert all(re.fullmatch(r"\s*[A-Z].*\.", line) for line in report.splitlines())


def log_in(daemon, *flags, **options):
    words = ("--resolution", 64, "--scenario", "login", "--count", 10, "--json", *flags)
    return kiln_json("load", daemon.url, *words, **options)


def test_each_run_is_new_and_says_how_many_bakes_were_made(start):
    daemon = start()
    first, second = log_in(daemon), log_in(daemon)
    assert first["seed"] != second["seed"]
    assert first["bakes"]["made"] + second["bakes"]["made"] == daemon.metric("kiln_bakes_total")
    assert second["bakes"]["made"] >= 30
    assert log_in(daemon, "--seed", first["seed"])["bakes"] == {**first["bakes"], "made": 0}


def test_the_share_of_new_textures_is_what_the_server_has_to_decode(start, store):
    daemon = start(*store.flags)
    log_in(daemon, "--seed", 5, "--new-textures", 0)
    shared = daemon.metric(DECODES)
    textures = log_in(daemon, "--seed", 5, "--new-textures", 50)["textures"]
    assert 0.3 < textures["new"] / textures["worn"] < 0.7 and textures["missing"] == 0
    assert 0.8 * textures["new"] <= daemon.metric(DECODES) - shared <= 2 * textures["new"]
    assert store.one("SELECT count(*) FROM assets") == 0


def test_textures_are_like_those_that_residents_upload(daemon, tmp_path):
    for name in "a", "b":
        kiln("load", daemon.url, "--count", 1, "--write", tmp_path / name)
    assert (tmp_path / "a/000000.json").read_bytes() == (tmp_path / "b/000000.json").read_bytes()
    textures = list((tmp_path / "a/000000").glob("*.j2c"))
    assert len(textures) >= 7
    for path in textures:
        assert kiln_json("inspect", path)["width"] == 512
        # Viewers made files of 25 to 131 kB of the textures of this size in the test data.
        assert 25_000 < path.stat().st_size < 131_000


def test_missing_textures_are_counted_and_fail_the_run_only_on_request(daemon, tmp_path):
    write(tmp_path / "shirt", wearable(SHIRT, {}, {1: ident(0x10AD)}))
    assert log_in(daemon, "--wearables", tmp_path)["textures"]["missing"] == 10
    flags = "--wearables", tmp_path, "--scenario", "login", "--count", 2, "--resolution", 64
    assert "warning: the server lacked" in kiln("load", daemon.url, *flags).stderr
    log_in(daemon, "--wearables", tmp_path, "--max-missing", 0, status=1)
    log_in(daemon, "--wearables", tmp_path, "--max-missing", 20)


@pytest.mark.threaded
@pytest.mark.parametrize("pace", [[], ["--rate", "0.5"]], ids=["flat out", "at a rate"])
def test_an_interrupt_prints_the_report_so_far(start, store, pace):
    daemon = start(*store.flags)
    words = ["--resolution", "64", "--scenario", "login", "-c", "1", "-d", "3600", "--json", *pace]
    with subprocess.Popen(
        [BUILD / "kiln", "load", daemon.url, *words], stdout=subprocess.PIPE, env=ENVIRONMENT
    ) as tester:
        # Only the second login shows that the tester has had the answer to the first.
        wait_until(lambda: daemon.log.count('/appearance" status=200') >= 2)
        tester.send_signal(signal.SIGINT)
        report = json.loads(tester.communicate(timeout=60)[0])
    assert tester.returncode == 1 and report["interrupted"]
    assert report["actions"]["all"]["succeeded"] >= 1 and report["actions"]["all"]["failed"] == 0
    assert store.one("SELECT count(*) FROM assets") == 0


@pytest.mark.parametrize(
    "source", [[], ["--wearables", ROOT / "etc/example"]], ids=["sliders", "folder"]
)
def test_outfits_are_distinct_and_follow_from_the_seed(daemon, tmp_path, source):
    def written(name, seed):
        kiln(
            "load",
            daemon.url,
            "--write",
            tmp_path / name,
            "--count",
            25,
            "--seed",
            seed,
            "--resolution",
            64,
            *source,
        )
        return [path.read_text() for path in sorted((tmp_path / name).glob("*.json"))]

    requests = written("a", 1)
    assert requests == written("b", 1) and not set(requests) & set(written("c", 2))
    documents = [daemon.bake(text) for text in requests]
    assert len({ids_of(document)["upper"] for document in documents}) == 25
    assert all(1.4 < document["size"][2] < 1.9 for document in documents)
    assert (
        kiln_json("params", tmp_path / "a/000003")["visual_params"] == documents[3]["visual_params"]
    )


@pytest.mark.parametrize("flags", [["--max-p99", 0], ["--min-rate", 1e8]], ids=str)
def test_a_missed_threshold_fails_the_run(daemon, flags):
    done = kiln("load", daemon.url, *SMALL, "--count", 5, "--json", *flags, status=1)
    assert flags[0] in done.stderr and json.loads(done.stdout)["actions"]["all"]["succeeded"] == 5


def test_no_server_is_an_error():
    assert "connect" in kiln("load", f"http://127.0.0.1:{free_port()}", status=1).stderr


@pytest.fixture
def meddler(daemon):
    """A proxy for the daemon that passes each reply through a function."""
    servers = []

    def serve(meddle):
        class Handler(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0))) or None
                reply = daemon.call(
                    self.command,
                    self.path,
                    body,
                    {key: self.headers[key] for key in ["Range"] if key in self.headers},
                )
                meddle(f"{self.command} {self.path}", reply)
                self.send_response_only(reply.status)
                for key in ("ETag", "Content-Range"):
                    self.send_header(key, reply.headers.get(key, ""))
                self.end_headers()
                self.wfile.write(reply.body)

            do_PUT = do_DELETE = do_GET

        servers.append(http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=servers[-1].serve_forever, args=(0.01,)).start()
        return f"http://127.0.0.1:{servers[-1].server_port}"

    yield serve
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.mark.parametrize(
    "scenario, request_line, change, kind",
    [
        (
            "fetch",
            "GET /texture",
            lambda reply: {
                "body": reply.body[:120] + bytes([reply.body[120] ^ 1]) + reply.body[121:]
            },
            "wrong_answer",
        ),
        ("login", "GET /v1/agents", lambda _: {"status": 404}, "lost"),
        ("login", "PUT /v1/agents", lambda _: {"status": 503}, "http_503"),
    ],
    ids=["damaged", "lost", "refused"],
)
def test_errors_are_counted_by_kind(meddler, scenario, request_line, change, kind):
    url = meddler(
        lambda line, reply: line.startswith(request_line)
        and len(reply.body) > 120
        and vars(reply).update(change(reply))
    )
    report = kiln_json(
        "load", url, *SMALL, "-c", 2, "--scenario", scenario, "--count", 6, "--json", status=1
    )
    assert {name: error["count"] for name, error in report["actions"]["all"]["errors"].items()} == {
        kind: 6
    }


def test_at_a_fixed_rate_waiting_counts_as_latency(meddler):
    url = meddler(lambda line, _: line.startswith("PUT /v1/agents") and time.sleep(0.1))
    flags = ("load", url, *SMALL, "--scenario", "login", "-c", 1, "--rate", 1000, "--json")
    assert kiln_json(*flags, "--count", 6)["actions"]["all"]["max_ms"] > 590
    bounded = kiln_json(*flags, "--duration", 0.25, "--max-errors", 50, status=1)["actions"]["all"]
    assert (
        bounded["succeeded"] <= 3
        and bounded["succeeded"] + bounded["errors"]["not_sent"]["count"] == 250
    )


def test_progress_is_shown_on_a_terminal_only(daemon):
    words = ["load", daemon.url, *map(str, SMALL), "--count", "3"]
    assert kiln(*words).stderr == ""
    ours, theirs = pty.openpty()
    subprocess.run(
        [BUILD / "kiln", *words],
        stderr=theirs,
        stdout=subprocess.DEVNULL,
        env=ENVIRONMENT,
        check=True,
    )
    assert b"1 done, 0 failed" in os.read(ours, 1000)
    os.close(ours)
    os.close(theirs)


def test_a_refusal_is_reported_in_the_servers_words(start):
    daemon = start("--max-layers", 1)
    flags = ("--scenario", "login", "--count", 4, "--resolution", 64, "--seed", 3)
    report = kiln("load", daemon.url, *flags, status=1).stdout
    assert "The first was: status 413, too_large: " in report and "{" not in report
