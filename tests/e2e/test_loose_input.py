"""Text that is as loose as viewers take it, and errors that name the real cause."""
import json
import random

import pytest

from binary_files import animation
from support import SHAPE, SHIRT, encode, ident, kiln, kiln_json, noise, outfit, warnings_of
from support import wearable, write

TALL = wearable(SHAPE, {33: 1.5}, name="Tall")
RED = wearable(SHIRT, {804: 0, 805: 0}, {1: ident(7)})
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


def explained(path, text):
    return kiln_json("inspect", write(path, text))


@pytest.mark.parametrize("ending", ["\0junk", " junk\n", "\ntype 9\n", "\n\x1a", "}", "\n\0\0x"])
def test_wearable_ends_with_its_last_texture(ending, tmp_path):
    clean = explained(tmp_path / "a", RED)
    assert explained(tmp_path / "a", RED.rstrip() + ending) == clean


def test_description_may_hold_a_carriage_return(tmp_path):
    loose = explained(tmp_path / "a", TALL.replace("Tall\n\n", "Tall\none\rtwo\n"))
    clean = explained(tmp_path / "a", TALL)
    assert loose["description"].split() == ["one", "two"]
    assert {**loose, "description": ""} == clean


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


def test_json_whole_number_may_have_a_point(daemon):
    headers = {"Content-Type": "application/json"}
    body = '{"wearables": [{"text": %s}], "cof_version": %s}'
    reply = daemon.post("/v1/params", body % (json.dumps(TALL), "7.0"), headers)
    assert reply.ok().json["cof_version"] == 7
    reply = daemon.post("/v1/params", body % (json.dumps(TALL), "7.5"), headers)
    assert (reply.status, "whole number" in reply.json["detail"]) == (400, True)


def test_comment_full_of_equals_signs_is_no_element(tmp_path):
    text = "<linden_genepool>%s<archetype name='A'/></linden_genepool>"
    commented = text % ("<!--" + " x = '1'" * 300 + "-->")
    assert explained(tmp_path / "a.xml", commented) == explained(tmp_path / "a.xml", text % "")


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


@pytest.mark.parametrize(
    "content, cause",
    [
        (b"DBPF" + bytes(92), "Sims 3 package"),
        (encode(noise(1, 8, 8, 3), "JPEG"), "JPEG image"),
        (b"\1\2\3 nothing known", "not a wearable"),
        (b"", "empty"),
    ],
    ids=["package", "jpeg", "unknown", "empty"],
)
def test_unknown_input_is_blamed(content, cause, tmp_path):
    source = write(tmp_path / "mystery", content)
    said = kiln("convert", source, tmp_path / "a.glb", status=1).stderr
    assert f"{source}: " in said and cause in said


def test_png_under_another_name_is_warned_of(tmp_path):
    shape = write(tmp_path / "a.bodypart", TALL)
    flags = ["render", shape, "--resolution", 64, "--width", 32, "--height", 32, "-o"]
    assert "written as a .png file" in kiln(*flags, tmp_path / "x.jpg").stderr
    assert "written as" not in kiln(*flags, tmp_path / "x.PNG").stderr


def test_two_assets_with_one_id_in_a_folder_are_reported(tmp_path):
    shirt, folder = write(tmp_path / "a.clothing", RED), tmp_path / "assets"
    command = ["bake", shirt, "--assets", folder, "--resolution", 64, "-o", tmp_path / "out"]
    write(folder / f"{ident(7)}.png", encode(noise(1, 8, 8, 3)))
    write(folder / f"{ident(7)}.md5", "a checksum that lies beside it")
    kiln(*command)
    write(folder / f"{ident(7)}.tga", encode(noise(2, 8, 8, 3), "TGA"))
    assert "different assets with one id" in kiln(*command, status=1).stderr


@pytest.mark.parametrize("joint", ["\n", "", "\r\n\r\n", "\n\0"], ids=repr)
def test_a_second_wearable_in_a_file_gets_a_warning(daemon, joint):
    first = wearable(4, {800: 1}, {1: ident(1)}, name="LLWearable version 22").rstrip()
    alone = daemon.post("/v1/params", outfit(first + joint)).ok().json
    both = daemon.post("/v1/params", outfit(first + joint + wearable(5))).ok().json
    assert set(warnings_of(both)) - set(warnings_of(alone)) == {"second_wearable"}
    assert both["visual_params"] == alone["visual_params"]
