"""Objects as OpenSim saves them: how they are read, placed and drawn."""
import random
import struct

import numpy as np
import pytest
from pytest import approx

from binary_files import mesh_asset, rigged
from glb import Glb
from objects import (
    BOX,
    MESH,
    NO_BODY,
    TORUS,
    UPPER_BAKE,
    alone,
    bounds,
    entry,
    faces_of,
    group,
    material,
    part,
    pbr,
    pbr_material,
    sculpt,
    tags,
    vector,
)
from server import form
from support import EXAMPLE, b64, encode, example, ident, kiln, outfit, picture, write

# A quarter of each colour: red and green above, blue and clear black below.
QUARTERS = np.kron(
    [[[255, 0, 0, 255], [0, 255, 0, 255]], [[0, 0, 255, 255], [0, 0, 0, 0]]], [[[1]] * 32] * 32
)


def convert(folder, content, validate=True, **assets):
    for number, file in assets.items():
        write(folder / "assets" / ident(int(number[1:])), file)
    flags = ("--assets", folder / "assets") if assets else ()
    kiln("convert", *flags, write(folder / "object.xml", content), folder / "object.glb")
    return Glb((folder / "object.glb").read_bytes(), validate)


def front_of(daemon, faces, blocks=(), shape=BOX, assets=None):
    """The middles of the four quarters of a cube's front, from the top left."""
    shape = shape | {"State": 1}
    body = alone(group(part(shape, faces, blocks)), assets={1: encode(QUARTERS), **(assets or {})})
    body["attachments"][0] |= {"point": 39, "rotation": [0, 0, 0]}
    return picture(daemon.post("/v1/render", body).ok().body)[16::32, 16::32].reshape(4, 4)


def named(pixels):
    """As letters: a colour, k for black, or a dash for nothing."""
    return "".join(
        "-" if alpha < 8 else "rgb"[np.argmax(rgb)] if max(rgb) > 40 else "k"
        for *rgb, alpha in pixels
    )


SAVED_FORMS = {
    "declared as UTF-16": lambda text: b'<?xml version="1.0" encoding="utf-16"?>' + text,
    "UTF-16": lambda text: text.decode().encode("utf-16"),
    "mark and CRLF": lambda text: b"\xef\xbb\xbf" + text.replace(b"><", b">\r\n<"),
    "doubled prefix": lambda text: text.replace(b"tPart>", b'tPart xmlns:xmlns:x="y">', 1),
    "control characters": lambda text: text.replace(b"<Name>", b"<Text>&#x0;&#27;\1</Text><Name>"),
    "lower-case axes": lambda text: text.replace(b"X>0.5<", b"X>5E-01<")
    .replace(b"<Z>", b"<z>")
    .replace(b"</Z>", b"</z>"),
    "region archive": lambda text: text.replace(b"<RootPart>", b"")
    .replace(b"</RootPart>", b"")
    .replace(b"<Part>", b"")
    .replace(b"</Part>", b""),
    "coalesced": lambda text: b"<CoalescedObject>%s</CoalescedObject>" % (text[:-1] * 2),
    "contents": lambda text: text.replace(
        b"<Name>", b"<TaskInventory><Name>x</Name><Scale>9</Scale></TaskInventory><Name>"
    ),
}


@pytest.mark.parametrize("change", SAVED_FORMS.values(), ids=SAVED_FORMS)
def test_every_saved_form_gives_the_same_model(tmp_path, change):
    clean = group(part(scale=(0.5, 1, 2)), part(TORUS, offset=(1, 0, 0)))
    expected = convert(tmp_path, clean, False)
    changed = convert(tmp_path, change(clean), False)
    assert change(clean) != clean and len(expected.meshes) == 7
    assert (changed.json, changed.binary) == (expected.json, expected.binary)


@pytest.mark.parametrize(
    "content, words",
    [
        (group(part(scale=("0,5", 1, 1))), "<Scale>"),
        (group(part())[:-30], "malformed XML"),
        (b"<SceneObjectGroup/>", "no root part"),
        (group(*[tags(SceneObjectPart="<Shape/>")] * 4097), "limit of 4096 parts"),
    ],
    ids=["comma", "cut", "empty", "parts"],
)
def test_a_damaged_object_is_refused_with_the_cause(daemon, content, words):
    assert words in daemon.post("/v1/inspect", content).json["detail"]


def test_no_hollow_prims_cap_folds_over(tmp_path):
    chance = random.Random(1)
    shapes = [
        BOX
        | {
            "ProfileCurve": chance.choice([0, 1, 3, 5]) + 16 * chance.randrange(4),
            "ProfileHollow": chance.choice([25000, 47500, chance.randrange(500, 47500)]),
            "ProfileBegin": chance.choice([0, 6250, 12500, chance.randrange(24000)]),
            "ProfileEnd": chance.choice([0, 12500, chance.randrange(24000)]),
        }
        for _ in range(300)
    ]
    faces = faces_of(convert(tmp_path, group(*map(part, shapes)), False))
    caps = [face for face in faces if (face.points[..., 2] == 0.5).all()]
    assert len(caps) == 300
    assert max(cap.areas.sum() - cap.vector_areas[:, 2].sum() for cap in caps) < 1e-4


def test_children_follow_the_roots_rotation_and_not_its_scale(tmp_path):
    quarter_turn = vector((0, 0, 0.5**0.5, 0.5**0.5))
    root = part(
        BOX | {"State": 2},
        entry(colour=(0,) * 4),
        scale=(9, 9, 9),
        RotationOffset=quarter_turn,
        GroupPosition=vector((0, 0, 3)),
    )
    faces = faces_of(convert(tmp_path, group(root, part(scale=(0.4, 0.2, 1), offset=(1, 0, 0)))))
    assert bounds(*(face.points for face in faces)).ravel() == approx(
        [-0.1, 0.8, 2.5, 0.1, 1.2, 3.5], abs=1e-5
    )


@pytest.mark.parametrize(
    "saved, given, joint, height",
    [
        ({"State": 2}, {}, "Skull", 0.5),
        ({"State": 2}, {"point": 2}, "Skull", 0.5),
        ({"State": 6}, {"point": 2}, "Skull", 0),
        ({"State": 2}, {"position": [0, 0, 1]}, "Skull", 1),
        ({"LastAttachPoint": 2}, {}, "Skull", 0.25),
        ({}, {}, "Left Hand", 0),
    ],
)
def test_the_saved_position_holds_only_on_the_saved_point(linden, saved, given, joint, height):
    places = {"GroupPosition": vector((0, 0, 0.5)), "AttachedPos": vector((0, 0, 0.25))}
    worn = {"data": b64(group(part(BOX | saved, **places))), **given}
    body = outfit(NO_BODY, attachments=[worn], resolution=64)
    glb = Glb(linden.post("/v1/export", body).ok().body, False)
    middle = bounds(*map(glb.vertices, glb.meshes)).mean(0)
    assert middle == approx(glb.joint(joint) + [0, 0, height], abs=1e-4)


def test_a_flexible_prim_droops_with_gravity_and_keeps_its_length(tmp_path):
    def tip(*blocks):
        level = vector((0, 0.5**0.5, 0, 0.5**0.5))
        rod = part(BOX | {"PathCurve": 128}, None, blocks, (0.01, 0.01, 1), RotationOffset=level)
        return faces_of(convert(tmp_path, group(rod)))[0].points.mean((0, 1))

    def flexi(gravity):
        return 0x10, bytes([0x80 | 10, 20, 100 + 10 * gravity, 0]) + struct.pack("<3f", 0, 0, 0)

    assert tip(flexi(0)) == approx([0.5, 0, 0], abs=0.005)
    usual, heavy = tip(), tip(flexi(10))
    assert heavy[2] < usual[2] < -0.05
    assert 0.85 < np.linalg.norm(heavy - [-0.5, 0, 0]) <= 1


def test_rigid_and_rigged_meshes_mix_and_a_clear_part_still_moves_joints(daemon):
    skeleton = part(faces=entry(colour=(0,) * 4), blocks=[sculpt(ident(1), MESH)])
    worn = group(part(blocks=[sculpt(ident(2), MESH)], scale=(1, 0.2, 0.4)), skeleton)
    assets = {1: rigged(["mKneeLeft"], [(0, 0, -1.5)]), 2: mesh_asset()}
    heights = [
        daemon.post("/v1/params", alone(*objects, assets=assets)).ok().json["height"]
        for objects in ([], [worn])
    ]
    assert heights[1] > heights[0] + 0.8
    glb = Glb(daemon.post("/v1/export", alone(worn, assets=assets)).ok().body)
    (name,) = glb.meshes
    assert sorted(np.ptp(glb.vertices(name), axis=0)) == approx([0, 0.2, 0.4], abs=1e-4)


def test_a_mesh_file_beside_its_object_is_not_worn_twice(daemon):
    worn = group(part(BOX | {"State": 2}, blocks=[sculpt(ident(2), MESH)]))
    files = [("f", "hat.xml", worn), ("f", f"{ident(2)}.llmesh", mesh_asset())]
    assert len(daemon.post("/v1/params", *form(*files)).ok().json["attachments"]) == 1


@pytest.mark.parametrize(
    "faces, expected",
    [
        (entry(ident(1)), "rgb-"),
        (entry(ident(1), scale=(-1, 1)), "gr-b"),
        (entry(ident(1), offset=(0, 0.5)), "b-rg"),
        (entry(ident(1), turns=0.25), "g-rb"),
        (entry(ident(1), colour=(255, 0, 255, 255)), "rkb-"),
        (entry(ident(1), scale=(0.5, 0.5), planar=True), "rgb-"),
        (entry(ident(1), material=ident(2)), "rgbk"),
        (entry(ident(1), material=ident(2), colour=(255, 255, 255, 128)), "rgb-"),
        (entry(ident(1), material=ident(99)), "rgb-"),
    ],
    ids="plain flip offset turn tint planar opaque half-clear no-material".split(),
)
def test_faces(linden, faces, expected):
    assert named(front_of(linden, faces, assets={2: material(0)})) == expected


def test_alpha_and_light(linden):
    def alpha_with(cutoff):
        assets = {2: material(2, cutoff), 3: encode(np.full((4, 4, 4), 100))}
        return front_of(linden, entry(ident(3), material=ident(2)), assets=assets)[0, 3]

    assert (alpha_with(100), alpha_with(101)) == (255, 0)
    assert front_of(linden, entry(colour=(255, 255, 255, 51)))[0, 3] == 51
    lit, unlit = (
        front_of(linden, entry(colour=(200, 100, 50, 255), fullbright=on))[0] for on in (0, 1)
    )
    assert list(unlit) == [200, 100, 50, 255] and lit[0] < 195


@pytest.mark.parametrize(
    "options, changes, expected",
    [
        ({}, "", "rgbk"),
        ({"alphaMode": "BLEND", "colour": (0, 1, 1, 1)}, "", "kgb-"),
        ({"transform": {"offset": [0.5, 0]}}, "", "grkb"),
        ({"transform": {"rotation": np.pi / 2}}, "", "brkg"),
        ({}, "{'am':i2,'ti':[{'o':[r0,r0.5]}]}", "b-rg"),
        ({}, f"{{'tex':[u{ident(3)}],'bc':[r0,r1,r0,r1]}}", "gggg"),
    ],
)
def test_a_pbr_material_replaces_the_faces_look(linden, options, changes, expected):
    packed = b"".join(
        struct.pack("<BH", face, len(changes)) + changes.encode() for face in range(6)
    )
    shape = BOX | {"MatOvrd": b64(b"\6" + packed)}
    assets = {2: pbr_material(ident(1), **options), 3: encode(np.full((4, 4, 3), 255))}
    faces = entry(colour=(0, 0, 0, 9), scale=(7, 7))
    assert named(front_of(linden, faces, [pbr(ident(2))], shape, assets)) == expected


def test_any_number_of_sheer_layers_blend_in_order(daemon):
    def pane(depth, colour):
        return part(
            faces=entry(colour=colour, fullbright=True), scale=(0.001, 1, 1), offset=(depth, 0, 0)
        )

    panes = [pane(0.01 * n, (255, 0, 0, 2)) for n in random.Random(1).sample(range(1, 61), 60)]
    body = alone(group(pane(0, (0, 0, 255, 255)), *panes))
    body["attachments"][0]["point"] = 1
    body["attachments"][0]["rotation"] = [0, 0, 0]
    red, _, blue, alpha = picture(daemon.post("/v1/render", body).ok().body)[32, 32]
    through = (1 - 2 / 255) ** 60
    assert [red, blue, alpha] == approx(
        [255 * (1 - through) ** 0.5, 255 * through**0.5, 255], abs=2
    )


def test_a_bake_on_a_prim_hides_the_base_mesh_even_when_clear(daemon):
    def meshes(*objects):
        body = example(resolution=64, attachments=[{"data": b64(o), "point": 2} for o in objects])
        return set(Glb(daemon.post("/v1/export", body).ok().body, False).meshes)

    (hidden,) = meshes() - meshes(group(part(faces=entry(UPPER_BAKE, (0,) * 4))))
    assert "upper" in hidden
    absent_mesh = part(faces=entry(UPPER_BAKE), blocks=[sculpt(ident(0x3E6), MESH)])
    assert meshes(group(absent_mesh)) == meshes()


def test_a_texture_is_decoded_no_larger_than_it_is_seen(start):
    def cached_after(size):
        daemon.post("/v1/render", {**body, "size": size}).ok()
        return daemon.metric('kiln_cache_bytes{cache="texture"}')

    daemon = start()
    body = alone(group(part(faces=entry(ident(1)))), assets={1: encode(np.zeros((1024, 1024, 3)))})
    assert cached_after(100) < 128 * 128 * 3 + 4096 and cached_after(1024) > 1024 * 1024 * 3


def test_what_is_clear_is_not_framed_and_an_empty_picture_warns(daemon):
    clear = part(faces=entry(ident(1)), scale=(9, 9, 9))
    assets = {1: encode(np.zeros((8, 8, 4)))}
    framed = daemon.post("/v1/render", alone(group(clear, part()), assets=assets)).ok()
    assert (picture(framed.body)[..., 3] > 0).mean() > 0.8
    assert "nothing_visible" not in framed.headers["Kiln-Warnings"]
    for route in "render", "export":
        empty = daemon.post(f"/v1/{route}", alone(group(clear), assets=assets)).ok()
        assert "nothing_visible" in empty.headers["Kiln-Warnings"]


@pytest.mark.slow
@pytest.mark.parametrize("tori, is_lowered", [(1350, False), (2000, True)])
def test_a_heavy_outfit_loses_detail_before_it_is_refused(daemon, tori, is_lowered):
    places = [(0, n % 40, n // 40) for n in range(tori)]
    textures = {n: encode(np.full((4, 4, 3), n)) for n in range(1, 151)}
    parts = [part(TORUS, entry(ident(n % 150 + 1)), offset=at) for n, at in enumerate(places)]
    reply = daemon.post("/v1/render", alone(group(*parts), assets=textures, size=256)).ok()
    codes = reply.headers["Kiln-Warnings"]
    assert ("lower_detail" in codes) == is_lowered and "incomplete_attachment" not in codes


def test_an_export_stands_on_the_ground_whatever_the_height(daemon):
    for height in -2, 2:
        body = example(params={"33": height}, resolution=64)
        glb = Glb(daemon.post("/v1/export", body).ok().body, False)
        assert min(glb.vertices(name)[:, 2].min() for name in glb.meshes) == approx(0, abs=1e-5)


def test_inspect_explains_objects_and_materials(daemon, tmp_path):
    hat = group(part(BOX | {"State": 35}, entry(UPPER_BAKE, turns=0.25)), part(TORUS))
    report = daemon.post("/v1/inspect", hat).ok().json
    assert (report["format"], report["point"], report["hud"]) == ("object", 35, True)
    assert [(each["kind"], len(each["faces"])) for each in report["parts"]] == [
        ("box", 6),
        ("torus", 1),
    ]
    assert report["parts"][0]["faces"][0].items() >= {"bake": "upper", "rotation": 90}.items()
    assert daemon.post("/v1/inspect", material(2, 51)).ok().json == {
        "format": "material",
        "alpha_mode": "mask",
        "alpha_cutoff": 0.2,
    }
    assert daemon.post("/v1/inspect", pbr_material(ident(1))).ok().json["texture"] == ident(1)
    kiln(
        "render", *EXAMPLE, write(tmp_path / "hud.xml", hat), "--size", 32, "-o", tmp_path / "a.png"
    )
    kiln("render", *EXAMPLE, "--size", 32, "-o", tmp_path / "b.png")
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()


@pytest.mark.parametrize("state", [0, 2])
def test_whitecores_saved_place_counts_where_opensims_is_absent(daemon, state):
    def place(**more):
        saved = {"SavedAttachmentPoint": 2, "SavedAttachedPos": vector((0, 0, 0.25))}
        thing = part(BOX | {"State": state}, GroupPosition=vector((128, 128, 25)), **saved, **more)
        report = daemon.post("/v1/inspect", group(thing)).ok().json
        return report.get("point"), report["position"]

    assert place() == (2, [0, 0, 0.25])
    assert place(AttachedPos=vector((1, 0, 0)))[1] == ([128, 128, 25] if state else [1, 0, 0])
