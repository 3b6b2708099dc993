"""Where the joints are, with params and with the offsets of meshes."""
from xml.etree import ElementTree

import numpy as np
from pytest import approx

import llsd
from binary_files import mesh_asset, rigged
from support import LINDEN, b64, example, ident, kiln_json, outfit


def test_joints_match_the_viewers_dumps(data):
    dumps = [path for path in (data / "archetypes").iterdir() if b"<bone" in path.read_bytes()]
    assert len(dumps) == 15
    for path in dumps:
        joints = kiln_json("params", "--joints", *LINDEN, path)["joints"]
        text = path.read_text()
        for node in ElementTree.fromstring(text[text.index("<linden") :]).iter():
            for key in ["position", "scale"] if node.tag in ("bone", "collision_volume") else []:
                if (node.get("name"), key) != ("mPelvis", "position"):
                    expected = approx(list(map(float, node.get(key).split())), abs=0.002)
                    assert joints[node.get("name")][key] == expected, (path.name, node.attrib)


def lindens_test(data, name):
    return [
        llsd.from_xml((data / "linden-tests" / (name + end)).read_text()) for end in ("", ".output")
    ]


def test_lindens_joint_offsets(linden, data):
    skins, expected = lindens_test(data, "joint-offsets.xml")
    assert skins.keys() == expected["skindata"].keys() and skins
    for mesh, skin in skins.items():
        found = linden.post("/v1/inspect", mesh_asset(skin=skin)).ok().json["skin"]
        wanted = expected["skindata"][mesh]
        assert found["pelvis_offset"] == approx(wanted["pelvis_offset"], abs=1e-4)
        assert found["joint_names"] == wanted["joint_names"]
        assert np.array(found["joint_offsets"]) == approx(
            np.array(wanted["joint_offset"]), abs=1e-4
        )


def test_lindens_params_with_joint_offsets(linden, data):
    given, expected = lindens_test(data, "params.xml")
    worn = outfit(*(item["contents"] for kind in given["wearables"] for item in kind or []))
    meshes = [
        {"asset_id": mesh, "data": b64(rigged(skin["joint_names"], skin["joint_offset"]))}
        for mesh, skin in given["skindata"].items()
    ]
    document = linden.post("/v1/params", {**worn, "attachments": meshes}).ok().json
    assert document["visual_params"] == expected["params"]
    assert document["size"] == approx(expected["avatar_scale"], abs=1e-4)
    assert linden.post("/v1/params", worn).json["size"] != approx(
        expected["avatar_scale"], abs=1e-4
    )


def test_the_greatest_asset_id_sets_a_joint(daemon):
    meshes = [
        {"asset_id": ident(n), "data": b64(rigged(["mNeck"], [[0, 0, n / 10]]))} for n in (4, 6, 5)
    ]
    document = daemon.post("/v1/params", example(attachments=meshes, joints=True)).ok().json
    assert document["joints"]["mNeck"]["position"] == approx([0, 0, 0.6])
