"""Animations, BVH files and Sims 3 clips: reading, converting and posing."""
import csv
import random
import struct
from collections import Counter

import numpy as np
import pytest
from pytest import approx

from binary_files import animation, clip, words
from glb import Glb
from support import LINDEN, b64, example, ident, kiln, kiln_json, write

EXTREMITIES = ["mHead", "mWristLeft", "mWristRight", "mAnkleLeft", "mAnkleRight"]
COUGH = "clips/a_buff_EWGermy_coughing_x.clip"
QUARTER = 0.5**0.5


def index_of(folder):
    return list(csv.DictReader((folder / "INDEX.tsv").open(), delimiter="\t"))


def posed(daemon, *files, validate=False, **fields):
    body = {"resolution": 64, "stance": "t", "poses": [{"data": b64(file)} for file in files]}
    return Glb(daemon.post("/v1/export", {**body, **fields}).ok().body, validate)


def extremities(glb):
    return np.array([glb.joint(name) for name in EXTREMITIES])


def check_unit(keys):
    assert np.linalg.norm(np.reshape(keys, (-1, 5))[:, 1:], axis=1) == approx(1, abs=1e-3)


def test_every_binary_animation(data, tmp_path):
    rows = index_of(data / "animations")
    assert len(rows) == 17
    for row in rows:
        path = data / "animations" / row["file"]
        report = kiln_json("inspect", path)
        joints = report["joints"]
        assert report["duration"] == approx(float(row["seconds"]), abs=0.006)
        assert (report["version"], report["emote"] or "-") == (row["version"], row["emote"])
        assert [
            report["priority"],
            report["loop"],
            len(joints),
            sum(joint["position_count"] > 0 for joint in joints),
            len(report["constraints"]),
        ] == [
            int(row[key])
            for key in ("priority", "loop", "joints", "joints_with_pos", "constraints")
        ]
        check_unit([key for joint in joints for key in joint["rotations"]])
        kiln("convert", path, tmp_path / "again.anim")
        assert (tmp_path / "again.anim").read_bytes() == path.read_bytes()


def test_the_old_version(daemon, tmp_path):
    old = animation({"mShoulderLeft": (90, 0, 0)}, old=True)
    kiln("convert", write(tmp_path / "old.anim", old), tmp_path / "again.anim")
    assert (tmp_path / "again.anim").read_bytes() == old
    new = animation({"mShoulderLeft": (QUARTER, 0, 0)})
    assert extremities(posed(daemon, old)) == approx(extremities(posed(daemon, new)), abs=1e-3)


@pytest.mark.slow
def test_every_bvh_poses_as_its_conversions_do(linden, data, tmp_path):
    paths = sorted((data / "animations").glob("*.bvh"))
    assert len(paths) == 10
    for path in paths:
        report = kiln_json("inspect", path)
        assert report["frames"] == int(path.read_text().split("Frames:")[1].split()[0])
        check_unit([key for joint in report["joints"] for key in joint["rotations"]])
        kiln("convert", path, tmp_path / "a.anim")
        kiln("convert", *LINDEN[:2], tmp_path / "a.anim", tmp_path / "a.bvh")
        for time in 0, report["frame_time"] * (report["frames"] // 2):
            direct, binary, back = (
                extremities(posed(linden, file.read_bytes(), time=time))
                for file in (path, tmp_path / "a.anim", tmp_path / "a.bvh")
            )
            assert binary == approx(direct, abs=0.001), path.name
            assert back == approx(direct, abs=0.001), path.name


def test_a_walk_takes_steps(linden, data):
    walk = (data / "animations/avatar_walk.bvh").read_bytes()
    frames = [posed(linden, walk, time=time) for time in (0, 0.45)]
    strides = [frame.joint("mAnkleLeft")[0] - frame.joint("mAnkleRight")[0] for frame in frames]
    assert min(strides) < -0.5 and max(strides) > 0.5


def test_priority_decides_joint_by_joint(daemon):
    up = animation({"mShoulderLeft": (QUARTER, 0, 0)}, priority=4)
    down = animation(
        {"mShoulderLeft": (-QUARTER, 0, 0), "mShoulderRight": (QUARTER, 0, 0)}, priority=2
    )
    for order in (up, down), (down, up):
        glb = posed(daemon, *order)
        shoulder = glb.joint("mShoulderLeft")[2]
        assert (
            glb.joint("mWristLeft")[2]
            > shoulder + 0.3
            > shoulder - 0.3
            > glb.joint("mWristRight")[2]
        )


def test_hand_poses_and_emotes_set_morphs(linden):
    def moved(**options):
        glbs = [posed(linden, animation({"mNeck": (0, 0, 0)}, **o)) for o in ({}, options)]
        return {
            name
            for name in glbs[0].meshes
            if abs(glbs[0].vertices(name) - glbs[1].vertices(name)).max() > 0.003
        }

    assert moved(hand=3) == {"upper"}
    assert moved(emote="Express_Toothsmile") - {"eyelashes"} == {"head"}


def test_a_pose_by_asset_id(daemon):
    file = animation({"mShoulderLeft": (QUARTER, 0, 0)})
    daemon.put(f"/v1/assets/{ident(0xA41)}", file).ok(201)
    stored = posed(daemon, poses=[{"asset_id": ident(0xA41)}])
    assert (extremities(stored) == extremities(posed(daemon, file))).all()


def test_every_clip(data, tmp_path):
    rows = index_of(data / "clips")
    assert len(rows) == 4
    for row in rows:
        path = data / "clips" / row["file"]
        report = kiln_json("inspect", path)
        for items, column in ("curves", "curve_types(type:count)"), (
            "events",
            "events(type:count)",
        ):
            counts = Counter(item["type"] for item in report[items])
            assert {f"{kind}:{count}" for kind, count in counts.items()} == set(row[column].split())
        chains = "none" if report["ik_chains"] is None else str(len(report["ik_chains"]))
        assert (report["instance"], str(report["frames"]), chains) == (
            row["instance"],
            row["frames"],
            row["ik_chains"],
        )
        check_unit(
            [key for c in report["curves"] if c["channel"] == "rotation" for key in c["keys"]]
        )
        kiln("convert", path, tmp_path / "a.glb")
        assert Glb((tmp_path / "a.glb").read_bytes()).json["animations"][0]["channels"]


def test_the_cough_brings_a_hand_to_the_mouth(linden, data, tmp_path):
    kiln("convert", *LINDEN[:2], data / COUGH, tmp_path / "a.anim")
    for path in data / COUGH, tmp_path / "a.anim":
        frames = [posed(linden, path.read_bytes(), time=time) for time in (0, 2)]
        resting, coughing = (
            np.linalg.norm(f.joint("mWristRight") - f.joint("mHead")) for f in frames
        )
        assert resting > 0.6 and coughing < 0.3


def test_a_pet_clip_is_no_pose(daemon, data):
    pose = {"data": b64((data / "clips/ac_idle_sit_hack_x.clip").read_bytes())}
    daemon.post("/v1/render", example(poses=[pose])).problem(400, "invalid_input", "human")


@pytest.mark.parametrize(
    "name", ["animations/avatar_dance1.bvh", "animations/Raptor_Bento_Walk.anim", COUGH]
)
def test_animated_exports(linden, data, tmp_path, name):
    kiln("convert", *LINDEN[:2], data / name, tmp_path / "a.glb")
    whole = posed(linden, (data / name).read_bytes(), animate=True, validate=True)
    for glb in whole, Glb((tmp_path / "a.glb").read_bytes()):
        samplers = glb.json["animations"][0]["samplers"]
        assert len(samplers) > 15 and max(glb.array(s["input"]).max() for s in samplers) > 0.8


def test_frame_data_that_the_samples_lack(daemon):
    curves = [
        (1, 0x103, 1, 2, [words(0, 0b010, 2, 0, 1), words(8, 0, 1, 1, 1)]),
        *((2, kind, 0, 0, []) for kind in (0x10B, 0x20C, 0x211, 0x709)),
        (3, 0x705, 1, -0.5, [words(4, 1, 65535)]),
    ]
    report = daemon.post("/v1/inspect", clip(curves, floats=[0.5, 0.25, 4])).ok().json
    assert [curve["keys"] for curve in report["curves"]] == [
        [[0, 9, 0, 1.5], [2, 1.5, 1.5, 1.5]],
        [[0, 0, 0, 0]],
        [[0, 0, 0, 0, 1]],
        [[0, 0, 0, 0, 1]],
        [[0, 0]],
        [[1, 1.5]],
    ]
    daemon.post("/v1/inspect", clip(curves, floats=[0.5])).problem(400, "invalid_input", "curve 0")


def test_every_kind_of_event(daemon):
    events = [
        (
            1,
            struct.pack("<4I16f", 1, 2, 3, 0, *range(16)),
            {"slot": "00000003", "matrix": list(range(16))},
        ),
        (2, struct.pack("<I", 0xAB), {"kind": "unparent", "object": "000000AB"}),
        (3, b"boing".ljust(128, b"\0"), {"sound": "boing"}),
        (4, b"", {"kind": "script"}),
        (5, struct.pack("<6I", 0, 0, 7, 8, 9, 0), {"effect": "00000007", "slot": "00000009"}),
        (6, struct.pack("<f", 0.5), {"visibility": 0.5}),
        (9, struct.pack("<I", 12), {"prop": "0000000C"}),
        (10, struct.pack("<2I", 13, 0), {"effect": "0000000D"}),
    ]
    found = daemon.post("/v1/inspect", clip(events=[e[:2] for e in events])).ok().json["events"]
    assert len(found) == len(events)
    for n, (kind, _, details) in enumerate(events):
        assert found[n] == {**found[n], "type": kind, "time": n / 2, "name": "name", **details}
    daemon.post("/v1/inspect", clip(events=[(7, b"")])).problem(400, "invalid_input", "type 7")


BVH = """HIERARCHY
ROOT hip
{
OFFSET 0 0 0
CHANNELS 6 Xposition Yposition Zposition Xrotation Zrotation Yrotation
JOINT abdomen
{
OFFSET 0 3 0
CHANNELS 3 Xrotation Zrotation Yrotation
End Site
{
OFFSET 0 8 0
}
}
}
MOTION
Frames: 3
Frame Time: 0.1
0 43 0 0 0 0 0 0 0
1 43 0 0 0 0 20 5 0
2 43 0 0 9 0 40 5 0
"""


@pytest.mark.parametrize(
    "clean, loose",
    [
        ("Frames: 3", "Frames:3"),
        ("Time: 0.1", "Time:0.1 seconds"),
        ("20 5 0", "20 5 0 7 7"),
        ("}\nMOTION", "}\n}\nMOTION"),
        ("OFFSET 0 3 0", "OFFSET -1.#IND 3,5"),
        ("HIERARCHY", "HIERARCHY of a figure"),
        ("JOINT abdomen", "JOINT abdomen lower part"),
        ("3 Xrotation Zrotation Yrotation", "3 xrotation zrotation yrotation"),
    ],
)
def test_loose_bvh_gives_the_clean_files_animation(clean, loose, tmp_path):
    kiln("convert", write(tmp_path / "a.bvh", BVH), tmp_path / "a.anim")
    kiln("convert", write(tmp_path / "b.bvh", BVH.replace(clean, loose)), tmp_path / "b.anim")
    assert (tmp_path / "b.anim").read_bytes() == (tmp_path / "a.anim").read_bytes()


@pytest.mark.parametrize("clean, wrong", [("20 5", "20,5 5"), ("Time: 0.1", "Time: 0,1")])
def test_decimal_comma_in_a_used_value_is_an_error(clean, wrong, tmp_path):
    source = write(tmp_path / "a.bvh", BVH.replace(clean, wrong))
    assert "comma" in kiln("inspect", source, status=1).stderr


@pytest.mark.parametrize("seed", range(12))
def test_what_kiln_writes_of_an_animation_it_reads(seed, data, tmp_path):
    chance = random.Random(seed)
    known = ["mPelvis", "mTorso", "mHead", "mElbowLeft", "mTail1", "mHandIndex1Left", "BELLY"]
    unknown = ["toe_tip", "a name with spaces", "MOTION", "}", "mTail9"]
    real = chance.sample(known, chance.randint(1, 4))
    names = real + chance.sample(unknown, chance.randint(1, 3))
    turns = {name: [chance.uniform(0.1, 0.4) for _ in range(3)] for name in names}
    character = ["--character", data / "character"]
    source = write(tmp_path / "a.anim", animation(turns))

    assert "skeleton lacks" in kiln("convert", *character, source, tmp_path / "a.bvh").stderr
    assert kiln("convert", *character, tmp_path / "a.bvh", tmp_path / "b.anim").stderr == ""
    joints = {joint["name"]: joint for joint in kiln_json("inspect", tmp_path / "b.anim")["joints"]}
    assert not set(joints) & set(unknown)
    for name in real:
        assert joints[name]["rotations"][-1][1:4] == pytest.approx(turns[name], abs=0.002)
