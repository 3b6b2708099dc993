"""Whole avatars as glTF. The other files here use exports to look at their own subjects."""
import numpy as np
import pytest

from binary_files import mesh_asset
from glb import Glb, errors_in
from support import EXAMPLE, LINDEN, b64, example, kiln, write


@pytest.mark.parametrize("case", ["diva-ken", "diva-jessica", "every-garment"])
def test_real_outfits_export(data, tmp_path, case):
    files = sorted((data / "conformance" / case).glob("[0-9]*"))
    kiln("export", *LINDEN, *files, "--resolution", 64, "-o", tmp_path / "a.glb")
    glb = Glb((tmp_path / "a.glb").read_bytes())
    heights = np.concatenate([glb.vertices(name)[:, 2] for name in glb.meshes])
    assert 1.4 < np.ptp(heights) < 2.8


def test_the_command_line_exports_what_the_daemon_does(daemon, tmp_path):
    mesh = write(tmp_path / "hat.llmesh", mesh_asset())
    kiln(
        "export",
        *EXAMPLE,
        "--resolution",
        64,
        "--attach",
        f"{mesh},point=2",
        "-o",
        tmp_path / "a.glb",
    )
    body = example(resolution=64, attachments=[{"data": b64(mesh_asset()), "point": 2}])
    assert (tmp_path / "a.glb").read_bytes() == daemon.post("/v1/export", body).ok().body


def test_the_validator_can_fail(daemon):
    data = daemon.post("/v1/export", example(resolution=64)).ok().body
    assert errors_in(data.replace(b'"VEC3"', b'"VEC4"', 1))
