"""How a person stands in a portrait, what the camera frames, and where the ground is."""
import numpy as np
import pytest
from pytest import approx

from glb import Glb
from objects import SPHERE, entry, group, part
from support import ALPHA, INVISIBLE, ROOT, b64, example, picture, wearable

MAGENTA, GREEN = (255, 0, 255, 255), (0, 255, 0, 255)
SKULL, LEFT_HAND, LEFT_FOOT, PELVIS, NOSE = 2, 5, 7, 10, 17


def worn(point, scale, position=(0, 0, 0), colour=GREEN, **shape):
    thing = part(faces=entry(colour=colour, fullbright=True), scale=scale, **shape)
    return {"data": b64(group(thing)), "point": point, "position": position, "rotation": [0, 0, 0]}


def draw(daemon, *attachments, more=(), **fields):
    body = example(*more, attachments=attachments, resolution=64, **{"size": 256, **fields})
    return picture(daemon.post("/v1/render", body).ok().body)


def export(daemon, *attachments, **fields):
    body = example(attachments=attachments, resolution=64, **fields)
    return Glb(daemon.post("/v1/export", body).ok().body)


def where(pixels, colour):
    return np.nonzero((pixels == colour).all(2))


@pytest.mark.parametrize("params", [{}, {"33": -2, "692": -1, "37": 2}, {"33": 2, "692": 1}])
def test_the_weight_is_on_one_leg_and_both_soles_are_level(linden, params):
    glb = export(linden, stance="natural", params=params)
    at = {
        name: glb.joint(f"m{name}") for name in "AnkleLeft AnkleRight HipLeft HipRight".split()
    }
    middle = glb.joint("mPelvis")[1]
    assert at["AnkleLeft"][2] == approx(at["AnkleRight"][2], abs=0.002)
    assert at["HipRight"][2] > at["HipLeft"][2] + 0.015
    assert abs(at["AnkleRight"][1] - middle) < abs(at["AnkleLeft"][1] - middle) * 0.6


def test_elbows_and_bento_fingers_are_bent(linden):
    def bend(glb, *joints):
        first, second = np.diff([glb.joint(joint) for joint in joints], axis=0)
        return np.degrees(
            np.arccos(first @ second / np.linalg.norm(first) / np.linalg.norm(second))
        )

    natural, straight = export(linden, stance="natural"), export(linden)
    for side in "Left", "Right":
        for stems in ("Shoulder", "Elbow", "Wrist"), [f"HandRing{n}" for n in (1, 2, 3)]:
            joints = [f"m{stem}{side}" for stem in stems]
            assert bend(natural, *joints) > 15 > bend(straight, *joints)


def test_a_pose_plays_over_the_relaxed_stance(daemon):
    pose = {"poses": [{"text": (ROOT / "etc/wave.bvh").read_text()}], "size": 64}
    assert (draw(daemon, **pose) == draw(daemon, stance="relaxed", **pose)).all()
    assert (draw(daemon) == draw(daemon, stance="natural")).all()


@pytest.mark.parametrize("turn", [0, 30, -25])
def test_the_eyes_are_on_the_camera(linden, turn):
    """A rod along the line of sight is seen end on."""
    left_eyeball = 15
    rod = worn(left_eyeball, (0.3, 0.01, 0.01), (0.15, 0, 0))
    rows, columns = where(draw(linden, rod, view="head", turn=turn), GREEN)
    assert 2 < np.ptp(rows) < 8 and 2 < np.ptp(columns) < 8


@pytest.mark.parametrize("width", [0.4, 0.6, 0.8])
def test_the_hands_are_clear_of_a_wide_body_and_no_further(linden, width):
    things = worn(PELVIS, (0.4, width, 0.5), shape=SPHERE), worn(
        LEFT_HAND, (0.08,) * 3, colour=MAGENTA
    )
    pixels = draw(linden, *things, size=512)
    rows, columns = where(pixels, MAGENTA)
    row = round(rows.mean())
    body = np.flatnonzero((pixels[row] == GREEN).all(1))
    gap = (pixels[row, body.max() : columns.min(), 3] == 0).sum()
    assert 0 < gap < 25


def test_an_exports_natural_arms_are_clear_too(linden):
    wrists = [
        export(linden, *things, stance="natural").joint("mWristLeft")[1]
        for things in ([], [worn(PELVIS, (0.4, 0.8, 0.5), shape=SPHERE)])
    ]
    assert wrists[0] < 0.35 < 0.4 < wrists[1]


BESIDE_THE_FACE = {
    "wide hair": worn(SKULL, (0.05, 1.2, 0.9), (-0.15, 0, -0.35)),
    "tall hat": worn(SKULL, (0.1, 0.1, 1), (0, 0, 0.5)),
    "halo": worn(SKULL, (2, 2, 2), (-1.2, 0, 0), colour=(255, 255, 0, 20), shape=SPHERE),
}


@pytest.mark.parametrize("frame", [{}, {"size": 200, "height": 300}], ids=["square", "upright"])
@pytest.mark.parametrize("thing", BESIDE_THE_FACE.values(), ids=BESIDE_THE_FACE)
def test_the_face_keeps_its_size_whatever_is_worn_round_it(linden, thing, frame):
    nose = worn(NOSE, (0.03, 0.04, 0.02), (0.03, 0, 0.02), MAGENTA)
    bare, dressed = (
        np.ptp(where(draw(linden, nose, *more, view="head", **frame), MAGENTA)[1])
        for more in ([], [thing])
    )
    assert dressed > 0.8 * bare > 10


def test_a_head_that_is_an_attachment_is_framed_whole(linden):
    rows, columns = where(draw(linden, worn(SKULL, (0.6,) * 3, shape=SPHERE), view="head"), GREEN)
    assert min(rows.min(), columns.min()) > 5 and 130 < np.ptp(columns) < 240


GOWN = worn(PELVIS, (0.1, 0.1, 2), (-0.3, 0, -1))
NO_LEGS = wearable(ALPHA, {}, {21: INVISIBLE})


@pytest.mark.parametrize("more", [[], [NO_LEGS]], ids=["feet", "hidden feet"])
def test_the_ground_hides_what_hangs_below_the_soles(linden, more):
    bare, gowned = draw(linden), draw(linden, GOWN, more=more)
    assert abs(gowned[:40, :, 3] - bare[:40, :, 3]).mean() < 3
    lowest = [np.nonzero(pixels[..., 3])[0].max() for pixels in (bare, gowned)]
    assert lowest[0] == approx(lowest[1], abs=1)


def test_platform_soles_stand_on_the_ground_and_hover_lifts_a_gown_off_it(linden):
    def lowest(glb):
        return min(glb.vertices(name)[:, 2].min() for name in glb.meshes if "." in name)

    assert export(linden, GOWN).vertices("lower")[:, 2].min() == approx(0, abs=0.021)
    shoe = worn(LEFT_FOOT, (0.1, 0.1, 0.2), (0, 0, -0.1))
    assert lowest(export(linden, shoe)) == approx(0, abs=1e-4)
    assert lowest(export(linden, GOWN)) < -0.5
    assert lowest(export(linden, GOWN, params={"11001": 2})) == approx(0, abs=1e-4)
