"""What the rasteriser draws."""
import numpy as np
import pytest

from binary_files import mesh_asset
from glb import Glb
from support import EXAMPLE, b64, encode, example, ident, kiln, picture, shirt


def render(daemon, *more, **fields):
    body = example(*more, **{"size": 128, "resolution": 128, "stance": "relaxed", **fields})
    return picture(daemon.post("/v1/render", body).ok().body)


def test_the_figure_is_whole_dressed_and_smooth(daemon):
    pixels = render(daemon)
    alpha = pixels[..., 3]
    rows = np.flatnonzero(alpha.any(1))
    assert 0 < rows[0] < 8 and 120 < rows[-1] < 127 and len(rows) == np.ptp(rows) + 1
    assert (alpha[8:60, 63:65] == 255).all(), "no seam from head to hips"
    assert len(np.unique(alpha)) > 3, "edges are anti-aliased"
    assert abs(alpha - alpha[:, ::-1]).mean() < 2
    red, _, blue = pixels[75:100, 54:61, :3].mean((0, 1))
    assert blue > red + 30, "the pants are blue"


def test_background_size_view_and_turn(daemon):
    clear, solid = render(daemon), render(daemon, background="#102030")
    part = clear[..., 3:] / 255
    mixed = np.sqrt(clear**2 * part + np.array([16, 32, 48, 255]) ** 2 * (1 - part))  # as light
    assert abs(solid - mixed)[..., :3].max() <= 2
    assert (solid[..., 3] == 255).all()
    assert render(daemon, width=40, height=90).shape == (90, 40, 4)
    assert render(daemon, view="head")[..., 3].sum() > 1.5 * clear[..., 3].sum()
    assert abs(render(daemon, turn=360) - clear).mean() < 0.1
    toes = np.flatnonzero(render(daemon, turn=90)[120, :, 3])
    assert toes.mean() > 63, "turned to its left, the figure faces the picture's right"


def test_translucent_faces_blend_over_what_is_behind(daemon):
    def behind_pane(alpha):
        pane = {
            "data": b64(mesh_asset()),
            "point": 1,
            "position": [1, 0, 0],
            "scale": [1, 0.3, 0.3],
            "faces": [ident(1)],
        }
        texture = b64(encode(np.full((4, 4, 4), [0, 255, 0, alpha])))
        return render(daemon, attachments=[pane], textures={ident(1): texture}).astype(float)

    clear, half, solid = map(behind_pane, (16, 128, 255))
    covered = (solid[..., 0] < solid[..., 1] / 4) & (solid[..., 1] > 50) & (clear[..., 3] == 255)
    assert covered.sum() > 50
    assert abs(half - np.sqrt((clear**2 * 127 + solid**2 * 112) / 239))[covered].mean() < 1.5


@pytest.mark.threaded
def test_a_stored_agent_by_its_id(daemon):
    agent = ident(0x9047)
    daemon.post("/v1/render", {"agent_id": agent}).problem(404, "not_found")
    daemon.dress(agent, example(shirt(40), resolution=128, cof_version=1)).ok()
    body = {"agent_id": agent, "size": 128, "stance": "relaxed"}
    stored = picture(daemon.post("/v1/render", body).ok().body)
    assert (
        abs(stored - render(daemon, shirt(40))).mean() < 0.5 < abs(stored - render(daemon)).mean()
    )
    assert len(Glb(daemon.post(f"/v1/export?agent_id={agent}").ok().body).meshes) >= 6


def test_the_command_line_draws_the_same(daemon, tmp_path):
    flags = "--size", 128, "--resolution", 128, "--stance", "relaxed"
    kiln("render", *EXAMPLE, *flags, "-o", tmp_path / "a.png")
    assert (picture(tmp_path / "a.png") == render(daemon)).all()


@pytest.mark.parametrize(
    "field, value", [("size", 100000), ("view", "feet"), ("background", "red"), ("lod", 4)]
)
def test_bad_options_are_named(daemon, field, value):
    daemon.post("/v1/render", example(**{field: value})).problem(400, "invalid_input", field)
