"""Shine, maps and light in portraits, and the same materials in exports."""
import json
import struct

import numpy as np
import pytest
from pytest import approx

from glb import Glb
from objects import (
    BOX,
    SPHERE,
    UPPER_BAKE,
    alone,
    entry,
    group,
    material,
    part,
    pbr,
    pbr_material,
    sculpt,
)
from support import ALPHA, WHITE, b64, encode, example, ident, noise, picture, wearable

BLANK = "968cbad0-4dad-d64e-71b5-72bf13ad051a"
AVATAR_CENTER = 40
BLACK = (0, 0, 0, 255)


def flat(*colour):
    return encode(np.full((4, 4, len(colour)), colour))


def request(*parts, assets=None, **fields):
    body = alone(group(*parts), assets=assets, **fields)
    body["attachments"][0] |= {"point": AVATAR_CENTER, "rotation": [0, 0, 0]}
    return body


def draw(daemon, *parts, **fields):
    return picture(daemon.post("/v1/render", request(*parts, **fields)).ok().body)


def export(daemon, *parts, **fields):
    return Glb(daemon.post("/v1/export", request(*parts, **fields)).ok().body)


def with_pbr(shape, colour=(1, 1, 1, 1), assets=None, **options):
    """A part, and the assets that it needs. The textures from index 1 on are `assets`."""
    images = [ident(n) for n in assets or {}]
    file = pbr_material(WHITE, colour, images=images, **options)
    return part(shape, blocks=[pbr(ident(99))]), {99: file, **(assets or {})}


def draw_pbr(daemon, *arguments, **options):
    thing, assets = with_pbr(*arguments, **options)
    return draw(daemon, thing, assets=assets)


def overridden(changes):
    packed = (struct.pack("<BH", face, len(changes)) + changes.encode() for face in range(6))
    return BOX | {"MatOvrd": b64(b"\6" + b"".join(packed))}


def test_black_has_form_and_shine_adds_a_highlight_that_grows(daemon):
    balls = [draw(daemon, part(SPHERE, entry(colour=BLACK, shine=n)))[..., 1] for n in range(4)]
    assert balls[0][22, 22] > balls[0][54, 32] + 15 and balls[0].max() < 64
    assert (np.diff([ball.max() for ball in balls]) > 20).all()
    assert np.unravel_index(balls[3].argmax(), (64, 64)) == approx((24, 24), abs=2)


def test_a_specular_map_colours_and_places_the_highlight(daemon):
    def peak(*colour):
        assets = {1: material(0, SpecMap=ident(2), SpecExp=128), 2: flat(*colour)}
        ball = draw(daemon, part(SPHERE, entry(colour=BLACK, material=ident(1))), assets=assets)
        return ball[24, 24, :3]

    assert peak(0, 0, 0).max() < 5
    assert peak(255, 0, 0)[0] > 100 > 5 > peak(255, 0, 0)[1]


@pytest.mark.parametrize(
    "tilt, turns, is_lit",
    [((-1, 0), 0, True), ((1, 0), 0, False), ((0, 1), 0, True), ((0, -1), 0, False)]
    + [((1, 0), 0.5, True), ((0, 1), 0.5, False)],
)
def test_a_normal_map_tilts_a_face_towards_the_lamp_or_away(daemon, tilt, turns, is_lit):
    """The lamp is above and to the left. The map turns by itself, whatever the colour's does."""

    def brightness(x, y):
        normal = np.array([0.5 * x, 0.5 * y, 0.866]) * 127 + 128
        mapped = material(0, NormMap=ident(2), NormRotation=round(turns * 2e4 * np.pi))
        faces = entry(colour=(200, 200, 200, 255), material=ident(1), turns=0.25, scale=(0, 3))
        return draw(daemon, part(faces=faces), assets={1: mapped, 2: flat(*normal)})[32, 32, 1]

    change = brightness(*tilt) - brightness(*np.negative(tilt))
    assert change > 10 if is_lit else change < -10


def test_metal_mirrors_the_room_and_roughness_blurs_it(daemon):
    def ceiling_and_floor(**shading):
        ball = draw_pbr(daemon, SPHERE, (0.6, 0.6, 0.6, 1), shading=shading)[..., 1]
        return ball[24, 42] - ball[40, 42]

    mirror = ceiling_and_floor(roughnessFactor=0.1)
    assert mirror > 2 * ceiling_and_floor(roughnessFactor=1) > 0
    assert mirror > 2 * ceiling_and_floor(roughnessFactor=0.1, metallicFactor=0) > 0


def test_one_texture_has_occlusion_roughness_and_metal(daemon):
    def ball(*channels, **factors):
        shading = {"metallicRoughnessTexture": {"index": 1}, **factors}
        return draw_pbr(daemon, SPHERE, (0.5, 0.3, 0.1, 1), {1: flat(*channels)}, shading=shading)

    by_factors = ball(255, 255, 255, roughnessFactor=0.4, metallicFactor=0.2)
    assert abs(ball(255, 102, 51) - by_factors).max() <= 1
    assert ball(0, 102, 51)[52, 32, 0] < by_factors[52, 32, 0] - 20


def test_emission_needs_no_light_and_can_be_overridden(daemon):
    options = {"emissiveTexture": {"index": 1}, "emissiveFactor": [1, 0.25, 0]}
    assets = {1: flat(200, 200, 200)}
    glowing = draw_pbr(daemon, BOX, (0, 0, 0, 1), assets, **options)
    assert glowing[32, 32] == approx([200, 100, 0, 255], abs=1)
    changed = draw_pbr(daemon, overridden("{'ec':[r0,r0,r1]}"), (0, 0, 0, 1), assets, **options)
    assert changed[32, 32] == approx([0, 0, 200, 255], abs=1)


@pytest.mark.parametrize("alpha, casts", [(255, True), (40, False)])
def test_what_is_solid_casts_a_soft_shadow_away_from_the_lamp(daemon, alpha, casts):
    wall = part(scale=(0.01, 1, 1), faces=entry(colour=(200, 200, 200, 255)))
    card = part(scale=(0.01, 0.2, 0.2), offset=(0.4, 0, 0), faces=entry(ident(1)))
    grey = draw(daemon, wall, card, assets={1: flat(9, 9, 9, alpha)}, size=256)[..., 1]
    row = grey[193, 140:240]
    assert (row.min() < grey[60, 60] - 40) == casts and np.ptp(grey[20:90, 20:230]) <= 1
    assert abs(np.diff(row)).max() < 25


def test_thin_shiny_strands_do_not_sparkle(daemon):
    faces = entry(colour=BLACK, shine=3)
    places = np.linspace(-0.5, 0.5, 150)
    cylinder = {"ProfileCurve": 0, "PathCurve": 16, "PathScaleX": 100, "PathScaleY": 100}
    strands = [
        part(cylinder, faces, scale=(0.008, 0.008, 1), offset=(0, y + 0.5, 0)) for y in places
    ]
    assert draw(daemon, *strands)[32, 8:56, 1].std() < 4


@pytest.mark.parametrize("turns", [0, 0.25])
def test_stripes_that_are_finer_than_a_pixel_average_out_and_others_stay(daemon, turns):
    def deviations(pattern):
        pixels = np.dstack([pattern * 255] * 3)
        pixels = pixels.swapaxes(0, 1) if turns else pixels
        card = part(faces=entry(ident(1), fullbright=True, turns=turns), scale=(0.01, 0.05, 1))
        return draw(daemon, card, assets={1: encode(pixels)}, size=512)[50:450, 250:262, 0].std()

    y, x = np.mgrid[:256, :256]
    assert deviations(x // 4 % 2) < 8 and deviations(y // 8 % 2) > 90


def test_the_blank_material_is_built_in(daemon):
    thing = part(overridden("{'bc':[r1,r0,r0,r1]}"), blocks=[pbr(BLANK)])
    reply = daemon.post("/v1/export", request(thing)).ok()
    assert "attachment" not in reply.headers["Kiln-Warnings"]
    (only,) = Glb(reply.body).json["materials"]
    assert only["pbrMetallicRoughness"]["baseColorFactor"] == [1, 0, 0, 1]


def test_a_texture_that_viewers_carry_is_no_gap(daemon):
    grass = part(faces=entry("63338ede-0037-c4fd-855b-015d77112fc8"))
    reply = daemon.post("/v1/render", request(grass)).ok()
    assert "attachment" not in reply.headers["Kiln-Warnings"]
    assert picture(reply.body)[32, 32, :3].argmax() == 1


@pytest.mark.parametrize(
    "thing, hides",
    [
        (part(faces=entry(UPPER_BAKE), blocks=[pbr(ident(1))]), True),
        (part(faces=entry(UPPER_BAKE, (0,) * 4), blocks=[sculpt(ident(5), 1)]), True),
        (part(overridden(f"{{'tex':[u{UPPER_BAKE}]}}"), blocks=[pbr(ident(1))]), False),
    ],
    ids=["under PBR", "on a clear sculpt", "only in PBR"],
)
def test_the_texture_entry_alone_hides_the_base_body(daemon, thing, hides):
    body = example(resolution=64, attachments=[{"data": b64(group(thing)), "point": 2}])
    body["textures"] = {ident(1): b64(pbr_material(WHITE))}
    assert ("upper" not in Glb(daemon.post("/v1/export", body).ok().body, False).meshes) == hides


@pytest.mark.parametrize("alpha, shown", [(60, 255), (40, 0)])
def test_the_base_body_is_cut_at_a_fifth(daemon, alpha, shown):
    textures = {ident(1): b64(flat(255, 255, 255, alpha))}
    body = example(wearable(ALPHA, {}, {22: ident(1)}), textures=textures, resolution=64, size=64)
    assert picture(daemon.post("/v1/render", body).ok().body)[20, 32, 3] == shown
    glb = Glb(daemon.post("/v1/export", body).ok().body)
    upper = glb.json["materials"][glb.primitive("upper")["material"]]
    assert (upper["alphaMode"], upper["alphaCutoff"]) == ("MASK", approx(0.2))


def image_of(glb, info):
    image = glb.json["images"][glb.json["textures"][info["index"]]["source"]]
    return picture(glb.view(image["bufferView"]), "RGB")[0, 0].tolist()


def test_an_export_has_a_pbr_material_whole(daemon):
    turned = {"extensions": {"KHR_texture_transform": {"scale": [2, 3]}}}
    thing, assets = with_pbr(
        BOX,
        assets={1: flat(128, 128, 255), 2: flat(1, 2, 3), 3: flat(4, 5, 6)},
        shading={"metallicRoughnessTexture": {"index": 2}, "roughnessFactor": 0.25},
        normalTexture={"index": 1, **turned},
        emissiveTexture={"index": 3},
        emissiveFactor=[0.5, 0, 1],
    )
    glb = export(daemon, thing, assets=assets)
    (only,) = glb.json["materials"]
    shading = only["pbrMetallicRoughness"]
    assert (shading["metallicFactor"], shading["roughnessFactor"]) == (1, 0.25)
    assert only["emissiveFactor"] == [0.5, 0, 1] and "extensions" not in only
    assert only["occlusionTexture"] == shading["metallicRoughnessTexture"]
    images = (image_of(glb, only[f"{key}Texture"]) for key in ("normal", "occlusion", "emissive"))
    assert list(images) == [[128, 128, 255], [1, 2, 3], [4, 5, 6]]

    arrays = {key: glb.array(at) for key, at in glb.primitive("Thing.0.2")["attributes"].items()}
    own = arrays[f"TEXCOORD_{only['normalTexture']['texCoord']}"]
    assert own == approx(arrays["TEXCOORD_0"] * [2, 3], abs=1e-5)
    assert arrays["TANGENT"] == approx(np.tile([1, 0, 0, 1], (len(own), 1)), abs=1e-5)


def test_an_export_has_old_materials_in_gltfs_terms(daemon):
    assets = {1: material(3, SpecMap=ident(2), SpecExp=255, SpecColor=[255, 0, 0, 255])}
    assets |= {2: flat(7, 8, 9), 3: flat(200, 100, 0, 64)}
    things = part(faces=entry(ident(3), material=ident(1))), part(faces=entry(shine=3)), part()
    glb = export(daemon, *things, assets=assets)
    mapped, shiny, plain = glb.json["materials"]
    specular = mapped["extensions"]["KHR_materials_specular"]
    assert image_of(glb, specular["specularColorTexture"]) == [7, 8, 9]
    assert specular["specularColorFactor"][0] > 1 and specular["specularColorFactor"][1:] == [0, 0]
    assert image_of(glb, mapped["emissiveTexture"]) == [100, 50, 0]
    roughness = [each["pbrMetallicRoughness"]["roughnessFactor"] for each in (mapped, shiny, plain)]
    assert roughness == sorted(set(roughness))


def test_faces_that_look_alike_share_a_material(daemon):
    things = [part(faces=entry(colour=(n % 3, 0, 0, 255), turns=n / 100)) for n in range(40)]
    glb = export(daemon, *things)
    assert len(glb.meshes) == 240 and len(glb.json["materials"]) == 3


def test_like_warnings_are_one_and_name_their_attachments(daemon):
    cut = encode(noise(1, 64, 64, 3), "JPEG2000", no_jp2=True)[:2000]

    def attachment(name, first):
        things = [part(faces=entry(ident(first + n))) for n in range(30)]
        return {"data": b64(group(*things)), "name": name}

    worn = [attachment("Hair", 100), attachment("Shoes", 200), attachment("Belt", 300)]
    textures = {ident(300 + n): b64(cut) for n in range(30)}
    reply = daemon.post("/v1/render", example(attachments=worn, textures=textures, size=64)).ok()
    warnings = json.loads(reply.headers["Kiln-Warning-Details"])
    (gaps,) = (each["detail"] for each in warnings if each["code"] == "incomplete_attachment")
    (damage,) = (each["detail"] for each in warnings if each["code"] == "damaged_texture")
    assert f'"Hair" lacks the textures {ident(100)}, {ident(101)} and 28 more' in gaps
    assert '"Shoes"' in gaps and '"Belt"' in damage and "Belt" not in gaps
