"""Base meshes and mesh assets: how they are read and worn."""
import csv
import struct
import zlib

import numpy as np
import pytest
from pytest import approx

import llsd
from binary_files import mesh_asset, moved_by, rigged, square, words
from glb import Glb
from support import EXAMPLE, b64, bounded, encode, example, ident, kiln, kiln_json, picture, write


def export(daemon, body, validate=True):
    return Glb(daemon.post("/v1/export", {"resolution": 64, **body}).ok().body, validate)


def attached(daemon, *attachments, **fields):
    """The export, and the name of the one mesh that the attachments add."""
    glb = export(daemon, example(attachments=attachments, **fields))
    return glb, list(glb.meshes)[-1]


def test_every_base_mesh(data, tmp_path):
    paths = sorted((data / "character").glob("*.llm"))
    assert len(paths) > 20
    for path in paths:
        report = kiln_json("inspect", path)
        assert report["triangles"] > 0
        if not report["faces_only"]:
            assert report["vertices"] == struct.unpack_from("<H", path.read_bytes(), 63)[0]
        kiln("convert", path, tmp_path / "m.glb")
        assert Glb((tmp_path / "m.glb").read_bytes()).triangle_count() == report["triangles"]


def test_every_mesh_asset(linden, data, tmp_path):
    rows = list(csv.DictReader((data / "meshes/INDEX.tsv").open(), delimiter="\t"))
    assert len(rows) == 9
    for row in rows:
        path = data / "meshes" / row["file"]
        report = kiln_json("inspect", path)
        skin = report.get("skin", {})
        assert sorted(report["blocks"]) == row["blocks"].split()
        assert len(report["lods"]["high_lod"]["faces"]) == int(row["faces"])
        assert len(skin.get("joint_names", [])) == int(row["joints"])
        assert len(skin.get("joint_offsets", [])) == int(row["alt_inverse_bind"])
        assert report.get("physics_convex", {}).get("hulls", 0) == int(row["hulls"])
        kiln("convert", path, "--lod", "low", tmp_path / "m.glb")
        low = Glb((tmp_path / "m.glb").read_bytes())
        assert low.triangle_count() == report["lods"]["low_lod"]["triangles"]
    files = [{"data": b64((data / "meshes" / row["file"]).read_bytes())} for row in rows]
    assert len(export(linden, {"attachments": files}).meshes) > 20


BREACHES = {
    "index_range": {"high_lod": [square(TriangleList=words(0, 1, 2, 0, 2, 3, 0, 1, 9))]},
    "degenerate_triangle": {"high_lod": [square(TriangleList=words(0, 1, 2, 0, 2, 3, 1, 1, 2))]},
    "unused_vertex": {"high_lod": [square(TriangleList=words(0, 1, 2))]},
    "normal_count": {"high_lod": [square(Normal=words(1, 2, 3))]},
    "uv_domain": {"high_lod": [square(TexCoord0Domain=None)]},
    "no_bounding_hull": {"physics_convex": {}},
}


@pytest.mark.parametrize("code", [None, *BREACHES])
def test_breaches(daemon, code):
    file = mesh_asset(**BREACHES.get(code, {}))
    found = daemon.post("/v1/inspect", file).ok().json["breaches"]
    assert [breach["code"] for breach in found] == ([code] if code else [])


def test_inflation_is_bounded(daemon):
    bomb = mesh_asset(high_lod=zlib.compress(bytes(100 << 20), 1))
    daemon.post("/v1/render", example(attachments=[{"data": b64(bomb)}])).problem(
        413, "too_large", "inflates"
    )


def test_a_missing_mesh_is_named(daemon):
    body = example(attachments=[{"asset_id": ident(0x3E5)}])
    daemon.post("/v1/render", body).problem(422, "missing_assets", ident(0x3E5))


def test_a_rigged_mesh_follows_its_joint(daemon):
    file = rigged(["mWristLeft"], bind_shape_matrix=moved_by(0, 0, 0))
    for stance in "t", "relaxed":
        glb, name = attached(daemon, {"data": b64(file)}, stance=stance)
        assert glb.vertices(name).mean(0) == approx(glb.joint("mWristLeft"), abs=1e-4)


def test_a_rigid_mesh_sits_on_its_point(daemon):
    worn = {"data": b64(mesh_asset()), "point": 2, "scale": [1, 0.2, 0.4]}
    glb, name = attached(daemon, worn)
    points = glb.vertices(name)
    assert points.mean(0) == approx(glb.joint("Skull"), abs=1e-4)
    assert sorted(np.ptp(points, axis=0)) == approx([0, 0.2, 0.4], abs=1e-4)
    raised, _ = attached(daemon, {**worn, "position": [0, 0, 0.5]})
    assert raised.vertices(name) == approx(points + [0, 0, 0.5], abs=1e-4)


def test_faces_take_textures_and_bakes(daemon):
    green = encode(np.full((8, 8, 3), [0, 200, 0]))
    glb, name = attached(
        daemon, {"data": b64(mesh_asset()), "faces": [ident(1)]}, textures={ident(1): b64(green)}
    )
    assert (picture(glb.image(name)) == [0, 200, 0, 255]).all()

    on_mesh, name = attached(daemon, {"data": b64(mesh_asset()), "faces": ["upper"]})
    upper = daemon.bake(example(resolution=64))["bakes"]["upper"]
    assert (picture(on_mesh.image(name)) == daemon.planes(upper)[..., :4]).all()
    assert len(on_mesh.meshes) == len(glb.meshes) - 1, "the base mesh of that slot is hidden"


def test_levels_of_detail(linden):
    counts = [export(linden, {"lod": lod}).triangle_count() for lod in range(4)]
    assert counts == sorted(set(counts), reverse=True)


def test_meshes_of_one_outfit_share_a_limit_on_inflation(tmp_path):
    skin = zlib.compress(llsd.to_binary({"padding": bytes(30 << 20)}))
    meshes = [write(tmp_path / f"{n}.llmesh", mesh_asset(skin=skin) + bytes(n)) for n in range(12)]
    worn = [word for mesh in meshes for word in ("--attach", f"{mesh},point=2")]
    done = kiln("params", *worn, EXAMPLE[0], status=1, preexec_fn=bounded)
    assert "together inflate past the limit" in done.stderr
