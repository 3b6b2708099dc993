"""HTTP to a stand-in for a grid: its outages and its credentials."""
import time

import pytest

from robust import reply
from support import b64, ident, run, write

AGENT = ident(1)
REFRESH = f"/v1/agents/{AGENT}/refresh"
BY_ID = {"wearables": [{"asset_id": ident(3004)}]}


@pytest.mark.parametrize(
    "failure, status, words, tries",
    [
        (lambda: reply(status=500), 502, "status 500", 2),
        (lambda: reply(status=401), 502, "grid_user", 1),
        (lambda: reply("<html>", 404), 502, "does not have this service", 1),
        (lambda: reply("LLWear", length=900), 502, "partial", 2),
        (lambda: time.sleep(1.5) or reply(), 504, "Timeout", 2),
    ],
    ids=["500", "401", "no service", "cut off", "slow"],
)
def test_an_outage_is_not_absence(kilnd, grid, failure, status, words, tries):
    daemon = kilnd("--grid-timeout", 1, "--grid-retries", 1, "--max-asset", "64K")
    grid.answer = lambda _: failure()
    daemon.post("/v1/params", BY_ID).problem(
        status, "grid_error" if status == 502 else "grid_timeout", words
    )
    assert len(grid.calls) == tries
    grid.answer = grid.answer_plainly
    daemon.post("/v1/params", BY_ID).ok()


def test_credentials_and_redirects_go_only_where_configured(kilnd, grid, servers, tmp_path):
    mirror = servers()
    mirror.assets = grid.assets
    grid.answer = lambda call: reply(b"", 302, f"Location: {mirror.url}{call.path}")
    flags = ("--grid-user", "kiln", "--grid-password-file", write(tmp_path / "password", "p@ss\n"))
    kilnd(*flags).post("/v1/params", BY_ID).problem(502, "grid_error", "redirect_urls")
    assert mirror.calls == []
    kilnd(*flags, "--redirect-urls", mirror.url).post("/v1/params", BY_ID).ok()
    assert grid.calls[-1].headers["Authorization"] == "Basic " + b64(b"kiln:p@ss")
    assert "Authorization" not in mirror.calls[0].headers

    grid.answer = lambda call: reply(b"", 302, f"Location: {call.path}")
    kilnd().post("/v1/params", BY_ID).problem(502, "grid_error", "302")


def test_each_service_can_have_its_own_address_and_password(kilnd, grid, servers):
    assets = servers()
    assets.assets, grid.assets = grid.assets, {}
    daemon = kilnd("--asset-url", assets.url.replace("//", "//a:se%3Acret@") + "/base")
    daemon.post(REFRESH).ok()
    assert assets.calls[0].path.startswith("/base/assets/")
    assert assets.calls[0].headers["Authorization"] == "Basic " + b64(b"a:se:cret")
    assets.answer = lambda _: reply(status=401)
    assert b"cret" not in daemon.post("/v1/params", {"wearables": [{"asset_id": ident(7)}]}).body
    assert "cret" not in daemon.log
    assert (
        "not an http"
        in run("kilnd", "--grid-url", "file:///tmp", "--check-config", status=2).stderr
    )
