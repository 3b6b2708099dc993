"""Assets from a stand-in for a grid: each is fetched once, and only sound ones are kept."""
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from robust import reply
from server import wait_until
from support import EXAMPLE, SHIRT, encode, example, ident, noise, outfit, wearable

BY_ID = {"wearables": [{"asset_id": ident(3004)}]}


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
