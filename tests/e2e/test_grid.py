"""Kiln against a stand-in for an OpenSim grid."""
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from robust import elements, reply
from server import wait_until
from support import (
    EXAMPLE,
    LINDEN,
    NULL,
    SHIRT,
    WHITE,
    b64,
    encode,
    example,
    ident,
    ids_of,
    noise,
    outfit,
    run,
    shirt,
    warnings_of,
    wearable,
    write,
)

AGENT = ident(1)
REFRESH = f"/v1/agents/{AGENT}/refresh"
BY_ID = {"wearables": [{"asset_id": ident(3004)}]}


@pytest.fixture
def recorded(servers, data):
    """Replays the real server's bytes. Assets that were not recorded come from the test data."""
    robust = servers()
    rows = (line.split("\t") for line in (data / "wearables/INDEX.tsv").read_text().splitlines())
    robust.assets = {
        row[1]: (data / "wearables" / row[0]).read_bytes() for row in rows if row[0] != "file"
    }
    robust.assets |= {path.stem: path.read_bytes() for path in (data / "assets").glob("*.j2c")}
    robust.replay = lambda number: next((data / "robust").glob(f"{number:02}-*.reply")).read_bytes()
    pairs = {}
    for path in sorted((data / "robust").glob("*.request"))[:21]:
        head, _, body = path.read_bytes().partition(b"\r\n\r\n")
        pairs.setdefault((head.split()[1].decode(), body), path.with_suffix(".reply").read_bytes())
    robust.answer = lambda call: pairs.get((call.path, call.body)) or (
        robust.answer_plainly(call) if call.method == "GET" else reply(status=400)
    )
    return robust


RECORDED_AGENT = "/v1/agents/aaaaaaaa-0000-4000-8000-000000000001"
RECORDED_OUTFIT = [
    "c3b4ae98-6477-4815-8d50-29ef910d5d2f",
    "b6739e6c-4969-4696-8085-3e20f97a6689",
    "e024c8bf-21c4-4c63-b767-089b75ae8720",
    "e91a4824-d0b6-4784-9544-ff68db67ea37",
    "075425ec-1978-47c1-ad1b-4ede18a8d5b8",
    "32012209-b656-6a32-2c87-97010974b285",
    "9169384c-0bbe-4246-baed-c92dfb406e84",
    "4351e4cc-b9a8-4c1c-9320-801dc4ea1de8",
]


def test_recorded_replies_give_the_outfit_in_its_order(start, recorded):
    daemon = start(*LINDEN[:2], "--grid-url", recorded.url)
    document = daemon.post(RECORDED_AGENT + "/refresh").ok().json
    assert document["cof_version"] == 12 and warnings_of(document).count("broken_link") == 1
    assert daemon.get(RECORDED_AGENT + "/appearance").json == document
    wearing = [{"asset_id": asset_id} for asset_id in RECORDED_OUTFIT]
    assert daemon.bake({"wearables": wearing, "layers": True})["bakes"] == document["bakes"]
    wearing[4:6] = wearing[5], wearing[4]
    assert (
        daemon.bake({"wearables": wearing})["bakes"]["upper"]["cache_id"]
        != document["bakes"]["upper"]["cache_id"]
    )

    daemon.post(RECORDED_AGENT[:-2] + "99/refresh").problem(404, "not_found")
    replaying = recorded.answer
    recorded.answer = lambda call: (
        recorded.replay(15) if call.path == "/xinventory" else replaying(call)
    )
    fallback = daemon.post(RECORDED_AGENT + "/refresh").ok().json
    assert fallback["bakes"] == document["bakes"] and "avatar_service" in warnings_of(fallback)


@pytest.mark.parametrize(
    "number, words", [(18, "refused"), (25, "403"), (26, "401"), (24, "makes no sense"), (6, "404")]
)
def test_recorded_refusals_are_the_grids_fault(start, recorded, number, words):
    recorded.answer = lambda _: recorded.replay(number)
    start("--grid-url", recorded.url).post(REFRESH).problem(502, "grid_error", words)


def test_layers_follow_their_descriptions_then_their_names(kilnd, grid):
    for number, description, name in (
        (4, "", "b"),
        (2, "@410", "z"),
        (3, "@4000", "a"),
        (1, "@402", "z"),
    ):
        grid.wear(
            wearable(SHIRT, {800: 1 - number / 5, 803: number / 5}, {1: WHITE}), description, name
        )
    grid.wear(None, "@403", "Gone")
    daemon = kilnd()
    document = daemon.post(REFRESH, {"resolution": 64}).ok().json
    ordered = [grid.assets[ident(3007 + n)] for n in (3, 1, 2, 0)]
    assert ids_of(document) == ids_of(daemon.bake(example(*ordered, resolution=64)))
    assert "Gone" in document["warnings"][0]["detail"]


def test_a_folder_that_changes_while_it_is_read_is_read_again(kilnd, grid):
    changes = [lambda: grid.wear(shirt(9), "@401")]

    def changing(call):
        answer = grid.answer_plainly(call)
        if call.form.get("METHOD") == "GETFOLDERCONTENT" and changes:
            changes.pop()()
            grid.version += 1
        return answer

    grid.answer, daemon = changing, kilnd()
    document = daemon.post(REFRESH).ok().json
    assert document["cof_version"] == 6 and ids_of(document) == ids_of(
        daemon.bake(example(shirt(9)))
    )
    changes += [lambda: None] * 10
    daemon.post(REFRESH).problem(503, "busy", "changed")


def test_an_unresolved_body_part_or_garment_leaves_the_appearance(kilnd, grid):
    daemon = kilnd("--asset-cache", 0)
    before = daemon.post(REFRESH).ok().json
    grid.version += 1
    del grid.assets[ident(3004)]
    assert daemon.post(REFRESH).problem(422, "missing_assets")["ids"] == [ident(3004)]
    grid.links = [(1, None, "", "Skin"), grid.links[0], *grid.links[2:4]]
    daemon.post(REFRESH).problem(422, "incomplete_outfit", "skin")
    assert daemon.appearance(AGENT).json == before


def test_a_version_that_wraps_round_is_still_newer(kilnd, grid):
    daemon = kilnd()
    for grid.version in (65535, 0):
        assert daemon.post(REFRESH).ok().json["cof_version"] == grid.version
    daemon.dress(AGENT, example(cof_version=1)).ok()


def test_avatar_records_old_and_new(kilnd, grid):
    grid.version = None
    old = {
        f"{name}{part}": ident(base + n)
        for n, name in enumerate(["Body", "Skin", "Hair", "Eyes"])
        for part, base in (("Item", 2000), ("Asset", 3000))
    }
    grid.record = elements(
        **old, ShirtItem=NULL, ShirtAsset=NULL, Wearable_x0020_5_x003A_0=f"{ident(2005)}:{NULL}"
    )
    daemon = kilnd()
    document = daemon.post(REFRESH).ok().json
    assert "cof_version" not in document
    assert ids_of(document) == ids_of(
        daemon.bake(outfit(*(EXAMPLE[n].read_text() for n in (0, 1, 2, 3, 5))))
    )


def test_refresh_without_a_grid_or_with_an_outfit(daemon, kilnd):
    daemon.post(REFRESH).problem(501, "no_grid")
    kilnd().post(REFRESH, example()).problem(400, "invalid_input", "from the grid")


@pytest.mark.threaded
def test_assets_come_in_parallel_once_each_over_kept_connections(kilnd, grid):
    together = threading.Barrier(4, timeout=20)
    grid.answer = lambda call: (together.wait(), grid.answer_plainly(call))[1]
    for n in range(12):
        grid.assets[ident(n)] = encode(noise(n, 8, 8, 4))
    daemon = kilnd("--grid-connections", 4)
    body = outfit(*(wearable(SHIRT, {}, {1: ident(n)}) for n in range(12)), resolution=64)
    body["wearables"] += [{"text": path.read_text()} for path in EXAMPLE[:4]]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(daemon.bake, [body] * 6))
    daemon.bake(body)
    assert sorted(call.path for call in grid.calls) == [
        f"/assets/{ident(n)}/data" for n in range(12)
    ]
    assert len({call.port for call in grid.calls}) == 4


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


def test_absence_is_not_kept_and_a_passing_failure_is_retried(kilnd, grid):
    daemon, body = kilnd(), example(wearable(SHIRT, {}, {1: ident(7)}))
    assert daemon.post("/v1/bake", body).problem(422, "missing_textures")["ids"] == [ident(7)]
    grid.answer = lambda _: reply(status=503)
    daemon.post("/v1/bake", {**body, "missing_textures": "skip"}).problem(502, "grid_error")
    answers = [reply(encode(noise(1, 8, 8))), reply(status=500)]
    grid.answer = lambda _: answers.pop()
    daemon.bake(body)


@pytest.mark.threaded
def test_waiting_on_the_grid_holds_no_worker_and_waiters_share_a_failure(kilnd, grid):
    daemon, release = kilnd("--workers", 1, "--max-queue", 0), threading.Event()
    grid.answer = lambda _: release.wait(20) and reply(status=401)
    with ThreadPoolExecutor(6) as pool:
        stuck = [pool.submit(daemon.post, "/v1/bake", BY_ID) for _ in range(6)]
        wait_until(lambda: grid.calls)
        daemon.bake(example())
        release.set()
    assert all(future.result().status == 502 for future in stuck) and len(grid.calls) < 6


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


@pytest.mark.parametrize("junk", [b"", b"<html>Busy</html>", None], ids=["empty", "page", "cut"])
@pytest.mark.parametrize("spoilt", ["wearable", "texture"])
def test_an_unusable_reply_is_not_kept(kilnd, grid, spoilt, junk):
    daemon = kilnd()
    garment = grid.wear(wearable(SHIRT, {}, {1: ident(7)}))
    grid.assets[ident(7)] = encode(noise(1, 64, 64, 3))
    asset = garment if spoilt == "wearable" else ident(7)
    whole = grid.assets[asset]
    grid.assets[asset] = whole[:100] if junk is None else junk
    body = {"wearables": [{"asset_id": garment}], "resolution": 64}
    assert daemon.post("/v1/bake", body).status in (400, 422)
    grid.assets[asset] = whole
    daemon.bake(body)


@pytest.mark.threaded
def test_an_assets_failure_reaches_only_those_who_need_it(kilnd, grid):
    def wearing(*textures):
        return outfit(*(wearable(SHIRT, {}, {1: each}) for each in textures), resolution=64)

    def answer(call):
        if bad in call.path:
            return reply(status=500)
        if good not in call.path:
            return reply(status=404)
        return reply(encode(noise(1, 8, 8, 4)), 503 if len(tries_at(good)) == 1 else 200)

    def tries_at(asset):
        return [call for call in grid.calls if asset in call.path]

    bad, good = ident(1), ident(2)
    daemon = kilnd()
    grid.answer = answer
    with ThreadPoolExecutor(2) as pool:
        with grid.stall(lambda call: good in call.path):
            unlucky = pool.submit(daemon.post, "/v1/bake", wearing(bad, good))
            wait_until(lambda: tries_at(good))
            other = pool.submit(daemon.post, "/v1/bake", wearing(good))
            wait_until(lambda: len(tries_at(bad)) == 3)
    assert unlucky.result().problem(502, "grid_error") and other.result().ok()
    assert daemon.metric('kiln_grid_requests_total{service="assets",outcome="failed"}') == 4


@pytest.mark.parametrize(
    "answer",
    [reply(bytes(70000)), b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n" + bytes(70000)],
    ids=["oversized", "endless"],
)
def test_an_asset_past_max_asset_is_missing_with_that_cause(kilnd, grid, answer):
    daemon = kilnd("--max-asset", "64K")
    grid.answer = lambda _: answer
    daemon.post("/v1/params", BY_ID).problem(422, "missing_assets", "larger than max_asset")
    assert len(grid.calls) == 1
