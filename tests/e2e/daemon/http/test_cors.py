"""Web pages of the origins that the operator names."""
import pytest

from support import example, run, write

PAGE = "https://grid.example.org"
QUESTION = {"Origin": PAGE, "Access-Control-Request-Method": "PUT"}


def preflight(client, headers):
    connection = client.connect()
    connection.request("OPTIONS", "/v1/bake", headers=headers)
    reply = connection.getresponse()
    connection.close()
    return reply


def test_a_named_origin_may_call_and_read_errors_too(start):
    daemon = start(env={"KILN_ALLOWED_ORIGINS": f"http://localhost:3000 {PAGE}/"})
    for body, status in (example(), 200), ({"nonsense": 1}, 400):
        headers = daemon.post("/v1/params", body, {"Origin": PAGE}).ok(status).headers
        assert headers["Access-Control-Allow-Origin"] == PAGE
        assert "Kiln-Warnings" in headers["Access-Control-Expose-Headers"]
        assert "Origin" in headers.get_all("Vary")


@pytest.mark.parametrize(
    "origin", [PAGE + ".evil.test", "http://grid.example.org", PAGE + ":444", "null"]
)
def test_any_other_is_still_kept_out(start, origin):
    daemon = start("--allowed-origins", PAGE)
    reply = daemon.post("/v1/params", example(), {"Origin": origin})
    reply.problem(403, "forbidden", "allowed_origins")
    assert "Access-Control-Allow-Origin" not in reply.headers
    assert preflight(daemon, {**QUESTION, "Origin": origin}).status == 403


def test_the_question_before_a_call_needs_no_token_but_the_call_does(start, tmp_path):
    daemon = start("--allowed-origins", PAGE, "--token-file", write(tmp_path / "token", "secret"))
    answer = preflight(daemon, QUESTION)
    assert (answer.status, answer.headers["Access-Control-Allow-Origin"]) == (204, PAGE)
    assert "PUT" in answer.headers["Access-Control-Allow-Methods"]
    assert "Authorization" in answer.headers["Access-Control-Allow-Headers"]
    daemon.post("/v1/params", example(), {"Origin": PAGE}).problem(401, "unauthorized")


def test_the_public_listener_takes_part(start):
    public = start("--allowed-origins", PAGE, "--public-listen", "127.0.0.1:0").public
    assert public.get("/healthz", {"Origin": PAGE}).headers["Access-Control-Allow-Origin"] == PAGE
    assert (
        "Access-Control-Allow-Origin"
        not in public.get("/healthz", {"Origin": "https://a.test"}).headers
    )


@pytest.mark.parametrize(
    "origin", ["*", "grid.example.org", PAGE + "/page", "https://*.example.org"]
)
def test_only_whole_origins_can_be_named(origin, tmp_path):
    flags = ("--allowed-origins", origin, "--state-dir", tmp_path, "--check-config")
    assert "is not one origin" in run("kilnd", *flags, status=2).stderr
