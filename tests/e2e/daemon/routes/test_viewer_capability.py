"""UpdateAvatarAppearance: a viewer is never refused, and never ends up barer than its outfit."""
import threading

import numpy as np
import pytest

from capability import AGENT, LOST, REFRESH, TEXTS, ids_for, post, worn_ids
from robust import elements, reply
from server import wait_until
from support import (
    ALPHA,
    DEFAULT_AVATAR,
    EYES,
    HAIR,
    LINDEN,
    PANTS,
    SHAPE,
    SHIRT,
    SKIN,
    TATTOO,
    WHITE,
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

LIBRARY_SHIRT = "77c41e39-38f9-f75a-0000-585989bf0000", "00000000-38f9-1111-024e-222222111110"


def record_of(*layers):
    return elements(
        **{f"Wearable_x0020_{kind}_x003A_0": f"{ident(90 + kind)}:{id}" for kind, id in layers}
    )


@pytest.mark.parametrize("version, answered", [(5, 5), (4, 4), (None, 5), (-1, 5)])
def test_the_reply_has_the_posted_version_and_the_textures(kilnd, version, answered):
    daemon = kilnd()
    document = post(daemon, version)
    assert (document["cof_version"], document["provisional"]) == (answered, False)
    assert worn_ids(document) == ids_for(daemon, *TEXTS)
    by_face = {bake["face"]: str(bake["id"]) for bake in document["bakes"].values()}
    assert list(map(str, document["textures"])) == [
        by_face.get(face, DEFAULT_AVATAR) for face in range(45)
    ]
    assert [(item["type"], str(item["item_id"])) for item in document["worn"]] == [
        (n, ident(2000 + n)) for n in range(7)
    ]
    assert daemon.appearance(AGENT).json["cof_version"] == 5


def test_a_folder_that_is_behind_is_waited_for(kilnd, grid):
    def catching_up(call):
        if len(grid.calls) == 4:
            grid.wear(shirt(9), "@401")
            grid.version = 6
        return grid.answer_plainly(call)

    grid.answer, daemon = catching_up, kilnd()
    document = post(daemon, 6)
    assert worn_ids(document) == ids_for(daemon, *TEXTS, shirt(9))
    assert not document["provisional"]


def test_a_folder_that_stays_behind_or_keeps_changing_is_baked_as_it_is(kilnd, grid):
    daemon = kilnd()
    document = post(daemon, 60)
    assert (document["cof_version"], document["provisional"]) == (60, True)
    assert worn_ids(document) == ids_for(daemon, *TEXTS)

    def restless(call):
        grid.version += 1
        return grid.answer_plainly(call)

    grid.answer = restless
    assert post(daemon, 1)["provisional"]


@pytest.mark.threaded
def test_a_higher_version_that_is_stored_meanwhile_does_not_refuse_the_viewer(kilnd, grid):
    daemon, first = kilnd(), threading.Lock()

    def interfering(call):
        if first.acquire(blocking=False):
            daemon.dress(AGENT, example(shirt(1), cof_version=99)).ok()
        return grid.answer_plainly(call)

    grid.answer = interfering
    assert post(daemon, 5)["cof_version"] == 5


def test_an_outage_asks_for_a_retry_and_hides_the_grid(kilnd, grid, daemon):
    private = str(grid.server_port)
    beside_grid = kilnd("--publish-xbakes", "yes")
    grid.answer = lambda call: (
        reply(status=401) if "/bakes/" in call.path else grid.answer_plainly(call)
    )
    assert private not in str(post(beside_grid, 5)["warnings"])
    grid.answer = lambda _: reply(status=401)
    assert private not in post(beside_grid, 5, 502)["error"]
    wait_until(lambda: f"{private}/xinventory" in beside_grid.log)
    post(daemon, 5, 501)
    post(beside_grid, "x", 400)


def test_cloth_without_its_texture_is_plain_and_the_rest_is_left_out(kilnd, grid):
    cut = {800: 0.3, 803: 0.2}
    grid.wear(wearable(SHIRT, cut, {1: LOST}, name="Best shirt"), "@401")
    grid.wear(wearable(TATTOO, {}, {27: LOST}), "@1400")
    grid.wear(wearable(ALPHA, {}, {22: ident(78)}), "@1300")
    grid.assets[ident(78)] = encode(noise(1, 64, 64, 4))[:-100]
    daemon = kilnd()
    document = post(daemon)
    assert worn_ids(document) == ids_for(daemon, *TEXTS, wearable(SHIRT, cut, {1: WHITE}))
    assert set(map(str, document["missing_assets"])) == {LOST, ident(78)}
    assert document["provisional"] and "Best shirt" in str(document["warnings"])
    assert document["bakes"]["upper"]["cache_id"] == document["bakes"]["upper"]["id"]
    daemon.post(REFRESH).problem(422, "missing_textures")


def test_eyes_and_hair_without_their_textures_get_the_default(daemon):
    usual = {EYES: (3, "6522e74d-1660-4e7f-b601-6f48c1659a77")}
    usual[HAIR] = (4, "7ca39b4c-bd19-4699-aff7-f93fd03d3e7b")
    lacking = [wearable(kind, {}, {face: LOST}) for kind, (face, _) in usual.items()]
    document = daemon.bake(outfit(*lacking, resolution=64, missing_textures="substitute"))
    whole = [wearable(kind, {}, {face: id}) for kind, (face, id) in usual.items()]
    assert ids_of(document) == ids_for(daemon, *whole)


@pytest.mark.parametrize("flags", [["--max-image-side", 300], ["--max-asset", "64K"]])
def test_a_texture_past_a_limit_counts_as_missing(kilnd, grid, flags):
    grid.links = grid.links[:2]
    grid.wear(wearable(SHIRT, {}, {1: LOST}), "@400")
    grid.assets[LOST] = encode(noise(1, 400, 400))
    assert LOST in map(str, post(kilnd(*flags))["missing_assets"])


def coverage(daemon, dressed, bare):
    """Where each slot differs from that of the bare body."""
    return np.stack(
        [
            (daemon.planes(dressed["bakes"][slot]) != daemon.planes(bare["bakes"][slot]))[
                ..., :3
            ].any(axis=2)
            for slot in ("upper", "lower")
        ]
    )


@pytest.mark.parametrize("gap", ["absent", "damaged", "broken link"])
def test_a_missing_garment_covers_at_least_what_it_would_have(kilnd, grid, data, gap):
    grid.links = grid.links[:4]
    grid.assets |= {ident(3000 + kind): wearable(kind) for kind in range(4)}
    longest = [
        wearable(SHIRT, {800: 1, 801: 1, 802: 1, 781: 1, 803: 0}, {1: WHITE}),
        wearable(PANTS, {814: 1, 815: 1, 806: 0}, {2: WHITE}),
    ]
    for text, place in zip(longest, ("@400", "@500")):
        asset = grid.wear(None if gap == "broken link" else text, place)
        grid.assets[asset] = "LLWearable version 22" if gap == "damaged" else None
    daemon = kilnd(*LINDEN)
    body = [wearable(kind) for kind in range(4)]
    bare = daemon.bake(outfit(*body, resolution=64))
    meant = coverage(daemon, daemon.bake(outfit(*body, *longest, resolution=64)), bare)
    assert meant.mean() > 0.4
    assert (coverage(daemon, post(daemon), bare) >= meant).all()


def test_a_missing_wearable_of_no_known_type_is_covered_up(daemon):
    body = {"wearables": [{"asset_id": LOST}], "layers": True, "resolution": 64}
    daemon.post("/v1/bake", body).problem(422, "missing_assets")
    bakes = daemon.bake({**body, "missing_textures": "substitute"})["bakes"]
    for slot in "upper", "lower":
        assert WHITE in [layer.get("texture") for layer in bakes[slot]["layers"]]


def test_a_missing_body_part_comes_from_the_record_or_is_the_default(kilnd, grid):
    tall = wearable(SHAPE, {33: 1.5})
    grid.assets[ident(50)] = tall
    del grid.assets[ident(3000)]
    del grid.links[1:3]
    grid.record = record_of((SHAPE, ident(50)), (SKIN, ident(3001)), (EYES, ident(51)))
    daemon = kilnd()
    document = post(daemon)
    expected = daemon.bake(outfit(tall, TEXTS[1], *TEXTS[3:], resolution=64))
    assert worn_ids(document) == ids_of(expected)
    assert document["visual_params"] == expected["visual_params"]
    assert warnings_of(document).count("missing_body_part") == 1
    assert ident(3000) not in [str(item["asset_id"]) for item in document["worn"]]


def test_an_empty_folder_falls_back_to_the_record_and_then_to_clothes(kilnd, grid):
    grid.links, daemon = [], kilnd()
    daemon.post(REFRESH).problem(422, "incomplete_outfit")
    default = post(daemon, 5)
    assert "default_outfit" in warnings_of(default)
    assert WHITE in [layer.get("texture") for layer in default["bakes"]["lower"]["layers"]]

    grid.record = record_of(*((kind, ident(3000 + kind)) for kind in range(5)))
    assert worn_ids(post(daemon, 5)) == ids_for(daemon, *TEXTS[:5])
    assert "avatar_service" in warnings_of(daemon.post(REFRESH).ok().json)


def test_more_layers_than_a_viewer_can_wear_cost_tattoos_first(kilnd, grid):
    for n in range(58):
        grid.wear(wearable(TATTOO), f"@14{n:02}")
    grid.wear(shirt(1), "@401")
    daemon = kilnd("--max-layers", 10)
    document = post(daemon)
    assert "layers_dropped" in warnings_of(document)
    assert worn_ids(document) == ids_for(daemon, *TEXTS, shirt(1))


def test_links_into_the_library_resolve(kilnd, grid, tmp_path):
    def section(**keys):
        rows = "".join(f'<Key Name="{key}" Value="{value}"/>' for key, value in keys.items())
        return f'<Nini><Section Name="One">{rows}</Section></Nini>'

    item = section(inventoryID=ident(60), assetID=ident(61), assetType=5, flags=PANTS)
    write(tmp_path / "Ours/Items.xml", item)
    libraries = write(tmp_path / "Libraries.xml", section(itemsFile="Ours/Items.xml"))
    pants = wearable(PANTS, {806: 0.1}, {2: WHITE})
    grid.link_to(LIBRARY_SHIRT[0], "@401")
    grid.link_to(ident(60), "@501")
    grid.assets |= {LIBRARY_SHIRT[1]: shirt(4), ident(61): pants}
    daemon = kilnd("--library", libraries)
    document = daemon.post(REFRESH, {"resolution": 64}).ok().json
    assert ids_of(document) == ids_for(daemon, pants, *TEXTS, shirt(4))

    write(tmp_path / "Ours/Items.xml", item.replace(ident(60), "sixty"))
    refusal = run("kilnd", "--library", libraries, "--check-config", status=2).stderr
    assert "Items.xml: line 1: inventoryID" in refusal


def test_firestorms_probe_is_refused_only_if_that_is_set(start):
    for setting, status in ("no", 200), ("yes", 404):
        daemon = start("--refuse-probes", setting)
        path = f"/texture/{AGENT}/head/{ids_for(daemon, *TEXTS)['head']}"
        daemon.get(path, {"Accept": "application/llsd+xml"}).ok(status)
        fetched = daemon.get(path, {"Accept": "image/x-j2c"}).ok()
        assert (fetched.headers["Vary"] == "Accept") == (setting == "yes")
        daemon.get(path).ok()
