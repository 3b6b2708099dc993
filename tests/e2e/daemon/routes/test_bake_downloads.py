"""What a viewer needs of /texture."""
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import SHIRT, b64, decode_j2c, encode, example, ident, ids_of, noise, shirt, wearable

AGENT = ident(20)
# The bytes that a viewer asks for at discard levels 5 to 1, up to 1024 pixels.
PREFIXES = [16792, 49560, 180632, 704920, 2802072]


@pytest.fixture(scope="module")
def upper(daemon):
    body = example(
        wearable(SHIRT, {800: 1}, {1: ident(1)}),
        textures={ident(1): b64(encode(noise(1, 1024, 1024, 3)))},
    )
    path = f"/texture/{AGENT}/upper/{ids_of(daemon.dress(AGENT, body).ok().json)['upper']}"
    return path, daemon.get(path).ok().body


def test_headers_of_get_and_head(daemon, upper):
    path, whole = upper
    for method, body in (("GET", whole), ("HEAD", b"")):
        reply = daemon.call(method, path, None, {"Accept": "image/x-j2c"}).ok()
        assert reply.body == body and int(reply.headers["Content-Length"]) == len(whole)
        assert (
            reply.headers["Content-Type"] == "image/x-j2c"
            and reply.headers["Accept-Ranges"] == "bytes"
        )
        assert reply.headers["Cache-Control"] == "public, max-age=31536000, immutable"
    assert (
        whole.startswith(b"\xff\x4f\xff\x51")
        and b"LL_RGBHM" in whole[:600]
        and b"\xff\x90" in whole[:600]
    )


def test_a_viewers_ranges_reassemble_and_the_first_ones_decode(daemon, upper, tmp_path):
    path, whole = upper
    held = daemon.get(path, {"Range": "bytes=0-599"}).ok(206).body
    assert len(held) == 600
    assert decode_j2c(held, tmp_path, "-r", "5", "-allow-partial").shape == (32, 32, 5)
    for level, end in zip(range(5, -1, -1), [*(size - 1 for size in PREFIXES), ""]):
        reply = daemon.get(path, {"Range": f"bytes={len(held) - 1}-{end}"}).ok(206)
        assert (
            reply.headers["Content-Range"]
            == f"bytes {len(held) - 1}-{len(held) + len(reply.body) - 2}/{len(whole)}"
        )
        held = held[:-1] + reply.body
        assert decode_j2c(held, tmp_path, "-r", str(level), "-allow-partial").shape == (
            1024 >> level,
            1024 >> level,
            5,
        )
    assert held == whole


@pytest.mark.parametrize(
    "header, part",
    [
        ("bytes=0-0", slice(1)),
        ("bytes=5-", slice(5, None)),
        ("bytes=-7", slice(-7, None)),
        ("bytes=-99999999", slice(None)),
        ("BYTES=3-" + "9" * 30, slice(3, None)),
        *(
            (other, None)
            for other in (
                "bytes=9-3",
                "bytes=-",
                "bytes=",
                "bytes=a-b",
                "lines=1-2",
                "bytes=0-1,5-6",
            )
        ),
    ],
    ids=str,
)
def test_every_form_of_range(daemon, upper, header, part):
    path, whole = upper
    assert (
        daemon.get(path, {"Range": header}).ok(206 if part else 200).body
        == whole[part or slice(None)]
    )


def test_a_range_past_the_end_is_416(daemon, upper):
    path, whole = upper
    for header in (f"bytes={len(whole)}-", "bytes=-0", f"bytes={'9' * 30}-"):
        reply = daemon.get(path, {"Range": header})
        assert (
            reply.problem(416, "range_not_satisfiable")
            and reply.headers["Content-Range"] == f"bytes */{len(whole)}"
        )


def test_conditions_on_one_kept_connection(daemon, upper):
    path, whole = upper
    tag = daemon.get(path).headers["ETag"]
    connection = daemon.connect()
    for headers, expected in (
        ({"If-None-Match": f'"x", W/{tag}'}, (304, b"")),
        ({"If-None-Match": '"x"'}, (200, whole)),
        ({"If-Range": tag, "Range": "bytes=0-3"}, (206, whole[:4])),
        ({"If-Range": '"x"', "Range": "bytes=0-3"}, (200, whole)),
    ):
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        assert (response.status, response.read()) == expected
    connection.close()


def test_what_is_no_bake_is_404(daemon, upper):
    daemon.put(f"/v1/assets/{ident(21)}", encode(noise(1, 8, 8))).ok(201)
    for path in (
        f"/texture/{AGENT}/upper/{ident(21)}",
        upper[0].replace("upper", "elbow"),
        upper[0][:-1],
    ):
        daemon.get(path).problem(404, "not_found")


@pytest.mark.threaded
def test_a_bake_on_its_way_is_503_never_404(daemon, kilnd, grid):
    garment = shirt(77)
    body = {"wearables": [{"asset_id": grid.wear(garment)}], "resolution": 2048}
    upper = ids_of(daemon.bake({**body, "wearables": [{"text": garment}]}))["upper"]
    path = f"/texture/{AGENT}/upper/{upper}"
    fresh = kilnd("--workers", 1)
    fresh.get(path).problem(404, "not_found")
    with ThreadPoolExecutor(1) as pool:
        with grid.stall(lambda call: True) as reached:
            update = pool.submit(fresh.dress, AGENT, body)
            assert reached.wait(30)
            reply = fresh.get(path)
        assert reply.status == 503
        while reply.status != 200:
            assert reply.problem(503, "busy") and reply.headers["Retry-After"] == "1"
            reply = fresh.get(path)
    assert update.result().ok()
