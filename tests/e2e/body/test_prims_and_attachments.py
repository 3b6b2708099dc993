"""Prims and real attachments, against what the viewer's own geometry code makes of them."""
import csv
import json
import tarfile

import numpy as np
import pytest
from pytest import approx

from glb import Glb
from objects import bounds, faces_of, group, part, sculpt
from support import DATA, ident, kiln, kiln_json, picture, write

LEVELS = {4: "high", 2.5: "medium", 1.5: "low", 1: "lowest"}
CHARACTER = ("--character", DATA / "character")
OUTFITS = [
    ("worn/ruth2-bom.iar", "Current Outfit"),
    ("worn/ruth2-classic.iar", "Ruth2 classic"),
    ("worn/little-bear.iar", "Little Bear"),
    ("worn/roth2-bom.iar", "Current Outfit"),
    ("worn/aditya-bom.iar", "Aditya"),
    ("worn/raptor.iar", "Raptor"),
    ("worn/sampler.iar", "Sampler"),
    ("iar/diva-clothing-library.iar", "Hippo Avatar"),
]


def lines_of(name):
    path = DATA / "worn" / name
    return path.read_text().splitlines() if path.exists() else []


def named(cases, key):
    return [pytest.param(case, id=case[key]) for case in cases]


def near(expected):
    return approx(np.array(expected, float), abs=0.001)


def convert(folder, content, *flags):
    done = kiln("convert", *flags, write(folder / "object.xml", content), folder / "object.glb")
    return Glb((folder / "object.glb").read_bytes(), validate=False), done.stderr


@pytest.mark.parametrize("case", named(map(json.loads, lines_of("prims.jsonl")), "name"))
def test_prims(data, tmp_path, case):
    blocks = [sculpt(ident(1), case["sculpt_type"])] if "sculpt_map" in case else []
    if blocks:
        write(tmp_path / f"{ident(1)}.png", (data / "worn" / case["sculpt_map"]).read_bytes())
    flags = ("--assets", tmp_path, "--lod", LEVELS[case["detail"]])
    faces = faces_of(convert(tmp_path, group(part(case["shape"], blocks=blocks)), *flags)[0])
    assert len(faces) == case["face_count"]
    assert sum(np.linalg.det(face.points).sum() for face in faces) / 6 == near(case["volume"])
    for face, expected in zip(faces, case["faces"]):
        assert face.areas.sum() == near(expected["area"])
        assert bounds(face.uvs) == near(expected["uv"])
        assert bounds(face.points) == near(expected["box"])
        assert face.vector_areas.sum(0) == near(expected["vector_area"])
        assert face.moment(0) == near(expected["u_moment"])
        assert face.moment(1) == near(expected["v_moment"])
        assert (face.normals.mean(1) * face.vector_areas).sum() > 0.7 * face.areas.sum() - 1e-6


ROWS = list(csv.DictReader(lines_of("INDEX.tsv"), delimiter="\t"))


@pytest.mark.parametrize("row", named((row for row in ROWS if row["parts"] != "-"), "item"))
def test_attachments(data, tmp_path, row):
    archive = data / ("" if "/" in row["archive"] else "worn") / row["archive"]
    with tarfile.open(archive) as members:
        content = members.extractfile(f"assets/{row['asset_id']}_object.xml").read()
        files = {name[7:43]: name for name in members.getnames() if name.startswith("assets/")}
        glb, warnings = convert(tmp_path, content, "--assets", archive)
        report = kiln_json("inspect", tmp_path / "object.xml")
        parts = report["parts"]
        for each in parts:
            if each["kind"] == "mesh" and each["asset_id"] in files:
                mesh = write(tmp_path / "mesh", members.extractfile(files[each["asset_id"]]).read())
                each["rigged"] = "skin" in kiln_json("inspect", mesh)

    assert (report.get("point", 5), report["hud"]) == (int(row["point"]), row["hud"] == "yes")
    assert report["position"] == near(row["position"].split()) and len(parts) == int(row["parts"])
    assert [gap for gap in row["absent"].split() if gap != "-" and gap not in warnings] == []
    drawn = [
        (parts[int(name.split(".")[-2])], face) for name, face in zip(glb.meshes, faces_of(glb))
    ]
    assert len(drawn) == int(row["faces_drawn"])
    for kind, column in ("mesh", "mesh_triangles_drawn"), ("sculpt", "sculpt_triangles"):
        assert sum(len(face.areas) for of, face in drawn if of["kind"] == kind) == int(row[column])
    rigid = [face for of, face in drawn if not of["flexible"] and not of.get("rigged")]
    assert sum(face.areas.sum() for face in rigid) == near(row["rigid_area"].replace("-", "0"))
    if rigid:
        assert bounds(*(face.points for face in rigid)).ravel() == near(row["rigid_box"].split())


@pytest.mark.slow
@pytest.mark.parametrize("archive, outfit", OUTFITS)
def test_outfits_export_whole_and_stand_on_the_ground(data, tmp_path, archive, outfit):
    worn = (*CHARACTER, data / archive, "--outfit", outfit, "--resolution", 128)
    kiln("export", *worn, "-o", tmp_path / "a.glb")
    glb = Glb((tmp_path / "a.glb").read_bytes())
    rows = [row for row in ROWS if archive.endswith(row["archive"]) and row["outfit"] == outfit]
    shown = {row["item"] for row in rows if row["hud"] == "no"}
    assert {name.rsplit(".", 2)[0] for name in glb.meshes if "." in name} == shown
    assert -0.1 < min(glb.vertices(name)[:, 2].min() for name in glb.meshes) < 1e-4


@pytest.mark.parametrize("archive, outfit", OUTFITS)
def test_portraits_fill_the_frame_and_crop_nothing(data, tmp_path, archive, outfit):
    worn = (*CHARACTER, data / archive, "--outfit", outfit, "--resolution", 128, "--size", 128)
    kiln("render", *worn, "-o", tmp_path / "a.png")
    rows, columns = np.nonzero(picture(tmp_path / "a.png")[..., 3])
    assert min(rows.min(), columns.min()) > 1 and max(rows.max(), columns.max()) < 126
    assert max(np.ptp(rows), np.ptp(columns)) > 112
    kiln("render", *worn, "--view", "head", "-o", tmp_path / "a.png")
    assert 1 < np.nonzero(picture(tmp_path / "a.png")[..., 3])[0].min() < 64


@pytest.mark.parametrize("outfit, stance", [(OUTFITS[5], "t"), (OUTFITS[4], "natural")])
def test_only_a_person_lowers_their_arms(data, tmp_path, outfit, stance):
    def portrait(*flags):
        worn = (*CHARACTER, data / outfit[0], "--outfit", outfit[1], "--resolution", 64)
        kiln("render", *worn, "--size", 64, *flags, "-o", tmp_path / "a.png")
        return (tmp_path / "a.png").read_bytes()

    other = "t" if stance == "natural" else "relaxed"
    assert portrait("--stance", other) != portrait() == portrait("--stance", stance)
