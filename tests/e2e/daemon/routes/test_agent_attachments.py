"""Finding what residents and NPCs have attached, and their stored portraits."""
import json

import numpy as np
import pytest
from pytest import approx

from binary_files import rigged
from objects import BOX, MESH, entry, group, notecard, part, sculpt, tags
from robust import elements, reply
from support import (
    EXAMPLE,
    EYES,
    NULL,
    encode,
    example,
    ident,
    picture,
    shirt,
    warnings_of,
    wearable,
)

AGENT = f"/v1/agents/{ident(1)}"
PORTRAIT = f"{AGENT}/portrait.png?size=128"
TALL = group(part(blocks=[sculpt(ident(50), MESH)]))
LONG_LEG = rigged(["mKneeLeft"], [(0, 0, -1.5)])


def hat(point=2, **face):
    faces = entry(**{"colour": (255, 0, 255, 255), "fullbright": True, **face})
    return group(part(BOX | {"State": point}, faces, scale=(0.4, 0.4, 0.4)))


def magenta_rows(png):
    return np.nonzero((picture(png) == [255, 0, 255, 255]).all(-1))[0]


def refresh(daemon):
    return daemon.post(f"{AGENT}/refresh?resolution=64").ok().json


def refresh_as_viewer(daemon):
    headers = {"Content-Type": "application/llsd+xml"}
    daemon.post(f"{AGENT}/refresh?resolution=64", "<llsd><map/></llsd>", headers).ok()
    return daemon.get(f"{AGENT}/appearance").ok().json


def test_a_refresh_keeps_the_attachments_without_huds(kilnd, grid):
    asset = grid.attach(hat(), "Hat")
    grid.attach(hat(35), "HUD")
    grid.attach(hat(), "Crate", flags=0x200000)
    daemon = kilnd()
    document = refresh(daemon)
    assert document["attachments"] == [
        {"asset_id": asset, "item_id": grid.item_of(asset), "name": "Hat", "point": 2}
    ]
    assert "Crate" in document["warnings"][0]["detail"]
    assert 0 < magenta_rows(daemon.get(PORTRAIT).ok().body).mean() < 30


@pytest.mark.parametrize("refresh", [refresh, refresh_as_viewer])
def test_the_avatar_services_point_wins(kilnd, grid, refresh):
    worn, hud = (grid.item_of(grid.attach(hat(), name)) for name in "AB")
    grid.record = elements(_ap_1=f"{ident(7)},{worn}", _ap_31=hud)
    daemon = kilnd()
    refresh(daemon)
    assert 10 < magenta_rows(daemon.get(PORTRAIT).ok().body).min() < 40


def test_without_a_folder_the_avatar_record_lists_them(kilnd, grid):
    asset = grid.attach(hat(6), "Hat")
    layers = {
        f"Wearable_x0020_{n}_x003A_0": f"{ident(2000 + n)}:{ident(3000 + n)}" for n in range(4)
    }
    grid.version, grid.record = None, elements(**layers, _ap_2=grid.item_of(asset))
    (attached,) = refresh(kilnd())["attachments"]
    assert (attached["name"], attached["point"]) == ("Hat", 2)


@pytest.mark.threaded
def test_a_viewer_does_not_wait_for_attachments_and_the_height_follows(kilnd, grid):
    daemon = kilnd("--grid-timeout", 600)
    usual = refresh(daemon)["height"]
    assert daemon.get(f"{AGENT}/size").ok().json["height"] == usual
    asset = grid.attach(TALL, "Stilts")
    grid.assets[ident(50)] = LONG_LEG
    with grid.stall(lambda call: asset in call.path or call.path == "/avatar") as reached:
        assert refresh_as_viewer(daemon)["height"] == usual and not reached.is_set()
    corrected = daemon.get(f"{AGENT}/size").ok().json["height"]
    assert corrected > usual + 0.8 and refresh(daemon)["height"] == approx(corrected, abs=0.02)


@pytest.mark.threaded
def test_a_tools_refresh_outlasts_attachments_that_never_come(kilnd, grid):
    asset = grid.attach(hat(), "Hat")
    with grid.stall(lambda call: asset in call.path):
        document = refresh(kilnd("--deadline", 6, "--grid-timeout", 600))
    assert "attachments_unread" in warnings_of(document) and len(document["attachments"]) == 1


@pytest.mark.parametrize("content", [None, b"junk"], ids=["missing", "damaged"])
@pytest.mark.parametrize(
    "worn",
    [
        None,
        group(part(blocks=[sculpt(ident(60), MESH)])),
        group(part(blocks=[sculpt(ident(60), 1)])),
        hat(texture=ident(60)),
        hat(material=ident(60)),
    ],
    ids=["object", "mesh", "sculpt", "texture", "material"],
)
def test_a_gap_is_a_warning_with_the_items_name(kilnd, grid, worn, content):
    grid.assets[ident(60)] = content
    name = 'Zoë\'s "hat"\nX-Evil: 1'
    grid.attach(worn or content, name)
    grid.attach(hat(), "Whole")
    grid.record = elements(_ap_2=",".join(ident(2000 + n) for n in range(20)))
    daemon = kilnd()
    refresh(daemon)
    portrait = daemon.get(PORTRAIT).ok()
    warnings = json.loads(portrait.headers["Kiln-Warning-Details"])
    assert [each["code"] for each in warnings if name in each["detail"]] == [
        "incomplete_attachment" if worn else "missing_attachment"
    ]
    assert "X-Evil" not in portrait.headers and picture(portrait.body)[..., 3].any()


def test_a_portrait_is_drawn_once_for_each_outfit(start, store):
    def drawn():
        return sum(node.metric('kiln_stage_seconds_count{stage="render"}') for node in nodes)

    nodes = [start(*store.flags) for _ in range(2)]
    nodes[0].get(PORTRAIT).problem(404, "not_found")
    nodes[0].dress(ident(1), example(resolution=64)).ok()
    first = nodes[0].get(PORTRAIT).ok()
    known = {"If-None-Match": first.headers["ETag"]}
    assert first.headers["Cache-Control"] == "private, no-cache"
    nodes[0].dress(ident(1), example(resolution=64, cof_version=2)).ok()
    assert nodes[1].get(PORTRAIT).ok().body == first.body
    assert nodes[1].get(PORTRAIT, known).status == 304 and drawn() == 1
    assert nodes[1].get(f"{PORTRAIT}&view=head", known).ok() and drawn() == 2

    nodes[0].put(f"/v1/assets/{ident(2)}", hat()).ok(201)
    nodes[0].dress(ident(1), example(resolution=64, attachments=[{"asset_id": ident(2)}])).ok()
    assert magenta_rows(nodes[1].get(PORTRAIT, known).ok().body).size > 0
    assert picture(nodes[1].get(f"{AGENT}/portrait.png?size=40").ok().body).shape == (40, 40, 4)
    assert store.one("SELECT count(*) FROM portraits") == 1
    store.check()
    nodes[0].call("DELETE", f"{AGENT}/appearance").ok(204)
    assert store.one("SELECT count(*) FROM portraits") == 0
    store.check()


def test_an_outage_is_not_stored_as_a_portrait(kilnd, grid):
    grid.attach(hat(texture=ident(60)), "Hat")
    grid.assets[ident(60)] = encode(np.full((4, 4, 3), 255))
    daemon = kilnd("--grid-retries", 0)
    refresh(daemon)
    grid.answer = lambda _: reply(status=500)
    daemon.get(PORTRAIT).problem(502, "grid_error")
    grid.answer = grid.answer_plainly
    assert magenta_rows(daemon.get(PORTRAIT).ok().body).size > 0


def test_portraits_are_public_only_if_the_operator_says_so(start, tmp_path):
    (tmp_path / "token").write_text("secret")
    flags = ("--public-listen", "127.0.0.1:0", "--token-file", tmp_path / "token")
    closed, opened = start(*flags), start(*flags, "--public-portraits", "yes")
    opened.get(PORTRAIT).problem(401, "unauthorized")
    opened.headers = {"Authorization": "Bearer secret"}
    opened.dress(ident(1), example(resolution=64)).ok()
    closed.public.get(PORTRAIT).problem(404, "not_found")
    shown = opened.public.get(f"{PORTRAIT}&v=3").ok()
    assert shown.body == opened.get(PORTRAIT).ok().body and "Kiln-Warnings" not in shown.headers
    opened.public.get(f"{AGENT}/portrait.png?size=129").problem(400, "invalid_input", "128, 256")
    opened.public.post(f"/v1/export?agent_id={ident(1)}").problem(404, "not_found")


def test_blank_eyes_get_the_default_iris_only_in_a_portrait(linden):
    def head(body):
        return picture(linden.post("/v1/render?view=head&size=128&resolution=64", body).ok().body)

    def wearing(iris):
        return example(wearable(EYES, {}, {3: iris}), resolution=64)

    usual, blank = wearing("6522e74d-1660-4e7f-b601-6f48c1659a77"), wearing(NULL)
    assert (head(blank) == head(usual)).all()
    documents = [
        linden.dress(ident(0xE0 + n), body).ok().json for n, body in enumerate((usual, blank))
    ]
    assert documents[0]["bakes"]["eyes"]["id"] != documents[1]["bakes"]["eyes"]["id"]
    assert (head({"agent_id": ident(0xE0)}) == head({"agent_id": ident(0xE1)})).all()


def test_a_notecard_with_wearables_is_that_outfit(kilnd, grid):
    grid.assets[ident(60)] = hat(6)
    text = notecard(
        [[ident(3000 + n)] for n in range(len(EXAMPLE))], [(2, ident(60)), (35, ident(60))]
    )
    grid.assets[ident(61)] = text.replace("\n", "\r\n")
    daemon = kilnd()
    expected = daemon.bake(example(shirt(1), resolution=64))
    for source in {"text": text}, {"asset_id": ident(61)}:
        document = daemon.bake(
            {"notecard": source, "wearables": [{"text": shirt(1)}], "resolution": 64}
        )
        assert document["texture_entry"] == expected["texture_entry"]
        assert [each["point"] for each in document["attachments"]] == [2]
    report = daemon.post("/v1/inspect", text).ok().json
    assert report["format"] == "appearance_notecard" and report["wearables"][1]["type"] == "skin"


@pytest.mark.parametrize("packed", [False, True], ids=["textures", "te8"])
def test_a_notecard_without_wearables_shows_its_vector_and_bakes(
    kilnd, start, grid, packed, tmp_path
):
    daemon = kilnd()
    source = daemon.bake(example(params={"33": 1}, resolution=128))
    faces = [NULL] * 21
    for bake in source["bakes"].values():
        if bake["state"] == "baked":
            faces[bake["face"]] = bake["id"]
            grid.assets[bake["id"]] = daemon.get(bake["j2c"]).body
    textures = {"textures": tags(array="".join(tags(uuid=face) for face in faces))}
    if packed:
        textures = {"te8": tags(binary=source["texture_entry"])}
    text = notecard(vector=bytes(source["visual_params"]), **textures)

    document = daemon.dress(ident(1), {"notecard": {"text": text}}).ok().json
    assert document["visual_params"] == source["visual_params"]
    seen, expected = (
        picture(daemon.post("/v1/render?size=128", body).ok().body)
        for body in (text, example(params={"33": 1}, resolution=128))
    )
    assert abs(seen - expected).mean() < 1
    daemon.post("/v1/bake", {"notecard": {"text": text}, "params": {"33": 0}}).problem(
        400, "invalid_input", "no wearables"
    )
    grid.assets.clear()
    stranger = start("--grid-url", grid.url, folder=tmp_path / "stranger")
    lost = stranger.post("/v1/render?size=128", text).ok()
    assert (
        "missing_textures" in lost.headers["Kiln-Warnings"] and picture(lost.body)[64, 64, 3] == 255
    )
