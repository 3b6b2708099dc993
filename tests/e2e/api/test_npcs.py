"""An NPC's notecard: its stored bakes and vector, and the wearables that it lists."""
import numpy as np
import pytest

from glb import Glb
from objects import notecard, tags
from support import EXAMPLE, LINDEN, PANTS, SHIRT, WHITE, example, ident, ids_of, kiln
from support import kiln_json, picture, shirt, warnings_of, wearable, write

TALL = {"33": 1}
SMALL = {"size": 128, "resolution": 128}
BODY_PARTS = EXAMPLE[:4]


class Npc:
    """Its stored look is that of `body`, and it lists only the example's body parts."""

    def __init__(self, daemon, body):
        self.daemon = daemon
        self.stored = daemon.bake({**body, "resolution": 128})
        self.assets = {ident(0x4E0 + n): path.read_bytes() for n, path in enumerate(BODY_PARTS)}
        self.listed = [[asset] for asset in self.assets]
        for bake in self.stored["bakes"].values():
            if bake["state"] == "baked":
                self.assets[bake["id"]] = daemon.get(bake["j2c"]).body

    @property
    def text(self):
        packed = tags(binary=self.stored["texture_entry"])
        return notecard(self.listed, vector=bytes(self.stored["visual_params"]), te8=packed)

    def files(self, folder):
        for asset, content in self.assets.items():
            write(folder / "assets" / asset, content)
        return "--assets", folder / "assets", write(folder / "npc.txt", self.text)

    def draw(self, folder, *more, status=0):
        flags = "--size", 128, "--resolution", 128, "-o", folder / "npc.png"
        said = kiln("render", *self.files(folder), *more, *flags, status=status).stderr
        return status or picture(folder / "npc.png"), said


def portrait(daemon, body):
    return picture(daemon.post("/v1/render", {**body, **SMALL}).ok().body)


def share_that_differs(first, second):
    return (abs(first - second).max(2) > 60).sum() / (second[..., 3] > 0).sum()


@pytest.fixture
def npc(daemon):
    return Npc(daemon, example(params=TALL))


@pytest.mark.parametrize("are_wearables_lost", [False, True])
def test_a_portrait_shows_the_stored_look(npc, daemon, tmp_path, are_wearables_lost):
    for (asset,) in npc.listed * are_wearables_lost:
        del npc.assets[asset]
    seen, said = npc.draw(tmp_path)
    assert share_that_differs(seen, portrait(daemon, example(params=TALL))) < 0.01
    assert "wearables" not in said


def test_an_export_over_http_shows_the_stored_look_too(npc, start, tmp_path):
    daemon = start(*npc.files(tmp_path)[:2])
    heights = [
        Glb(daemon.post("/v1/export", {**body, "resolution": 64}).ok().body).vertices("head")[:, 2]
        for body in ({"notecard": {"text": npc.text}}, example(params=TALL), example())
    ]
    assert abs(heights[0] - heights[1]).max() < 0.005 < abs(heights[0] - heights[2]).min()


@pytest.mark.parametrize("content", [None, b"no picture"], ids=["absent", "damaged"])
def test_wearables_stand_in_only_for_a_bake_that_is_gone(npc, daemon, tmp_path, content):
    npc.assets[ident(0x4EA)] = shirt(63).encode()
    npc.listed += [[ident(0x4EA)], [ident(0x4EB)]]
    upper = ids_of(npc.stored)["upper"]
    npc.assets = {key: file for key, file in {**npc.assets, upper: content}.items() if file}
    seen, said = npc.draw(tmp_path)
    assert "no stored bake can be had for upper, so the wearables" in said
    expected = portrait(daemon, example(params=TALL))
    assert share_that_differs(seen[70:], expected[70:]) < 0.02
    red, green, _ = seen[30:45, 60:68, :3].mean((0, 1))
    assert red > green + 100


def test_wearing_more_uses_the_wearables_and_says_so(npc, daemon, tmp_path):
    seen, said = npc.draw(tmp_path, write(tmp_path / "shirt", shirt(63)))
    assert "the request wears or changes more" in said
    worn = [{"text": text} for text in (*(path.read_text() for path in BODY_PARTS), shirt(63))]
    assert (seen == portrait(daemon, {"wearables": worn})).all()


def test_a_lost_wearable_is_fatal_only_when_the_bakes_are_gone_too(npc, tmp_path):
    del npc.assets[npc.listed[0][0]]
    npc.draw(tmp_path / "some", write(tmp_path / "shirt", shirt(63)))
    npc.assets = {asset: npc.assets[asset] for (asset,) in npc.listed[1:]}
    assert npc.listed[0][0] in npc.draw(tmp_path / "none", status=1)[1]


def test_a_bake_is_of_the_wearables_and_warns_where_the_stored_look_differs(npc, daemon, tmp_path):
    bare = {"wearables": [{"text": path.read_text()} for path in BODY_PARTS]}
    document = kiln_json("params", *npc.files(tmp_path))
    assert document["visual_params"] == daemon.post("/v1/params", bare).json["visual_params"]
    assert "stored_look_differs" in warnings_of(document)
    faithful = Npc(daemon, bare).files(tmp_path / "faithful")
    assert "stored_look_differs" not in warnings_of(kiln_json("params", *faithful))


def test_a_stored_bakes_mask_keeps_the_flare_of_shorts_off_the_shins(linden, tmp_path):
    shorts = wearable(PANTS, {815: 0.35, 625: 1.5}, {2: WHITE})
    body = example(wearable(SHIRT, {}, {1: WHITE}), shorts)
    del body["wearables"][4:7]
    kiln("export", *LINDEN, *Npc(linden, body).files(tmp_path), "-o", tmp_path / "a.glb")
    seen = Glb((tmp_path / "a.glb").read_bytes()).vertices("lower")
    worn = Glb(linden.post("/v1/export", {**body, "resolution": 128}).ok().body).vertices("lower")
    assert np.abs(seen - worn).max() < 0.01


PASTED = {
    "bare": str.encode,
    "indented, with blank lines": lambda text: f"\r\n  {text}\r\n\r\n".encode(),
    "with the wrapper's brace": lambda text: f"{text}}}\n".encode(),
    "declared": lambda text: f'<?xml version="1.0" encoding="utf-16"?>\n{text}'.encode(),
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("><", ">\r\n<").encode("utf-16"),
}


@pytest.mark.parametrize("save", PASTED.values(), ids=PASTED)
def test_a_notecard_is_read_as_people_paste_it(npc, daemon, save):
    bare = save(npc.text[npc.text.index("<llsd") : npc.text.rindex("}")])
    assert daemon.post("/v1/inspect", bare).ok().json == daemon.post("/v1/inspect", npc.text).json
    npc.listed = []
    bare = save(npc.text[npc.text.index("<llsd") : npc.text.rindex("}")])
    document = daemon.post("/v1/params", bare).ok().json
    assert document["visual_params"] == npc.stored["visual_params"]


def test_a_pasted_notecard_that_is_cut_short_is_called_so(npc, daemon):
    cut = npc.text[npc.text.index("<llsd") : -20]
    daemon.post("/v1/params", {"notecard": {"text": cut}}).problem(
        400, "invalid_input", "cut short"
    )
