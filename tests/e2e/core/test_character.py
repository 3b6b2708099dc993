"""The definition in avatar_lad.xml: what is listed of it, and old or damaged ones."""
import json

import pytest

from support import LINDEN, STARTER, bake, kiln, planes_in, warnings_of, write


@pytest.mark.parametrize("name, size", [("character-2009", 218), ("character-opensim", 251)])
def test_older_definitions_load_and_bake(data, tmp_path, name, size):
    files = sorted((data / "conformance/opensim-default").glob("[0-9]*"))
    failed = kiln("bake", "--character", data / name, *LINDEN[2:], "-o", tmp_path, *files, status=1)
    assert ".tga: not in its folder" in failed.stderr

    folder = tmp_path / name
    folder.mkdir()
    for path in [*(data / "character").glob("*.tga"), *(data / name).iterdir()]:
        (folder / path.name).symlink_to(path)
    document = bake(tmp_path, "--character", folder, *LINDEN[2:], *files)
    assert len(document["visual_params"]) == size
    assert "old_character" in warnings_of(document)
    case = data / "conformance/opensim-default"
    assert (
        document["visual_params"][:80]
        == json.loads((case / "expected.json").read_text())["visual_params"][:80]
    )
    assert abs(planes_in(tmp_path, "upper") - planes_in(case, "upper")).mean() < 1


@pytest.mark.parametrize(
    "old, new, message",
    [
        ('<driven id="655"/>', '<driven id="682"/>', "drives a loop"),
        ('id="34"', 'id="33"', "param 33 is defined twice"),
        ('"face.tga"', '"../face.tga"', "not in the character's own folder"),
        ('value_max="2"', 'value_max="two"', "value_max of <param>"),
    ],
)
def test_bad_definition_is_named(tmp_path, old, new, message):
    write(tmp_path / "avatar_skeleton.xml", "<linden_skeleton/>")
    write(tmp_path / "avatar_lad.xml", (STARTER / "avatar_lad.xml").read_text().replace(old, new))
    error = kiln("character", "info", "--character", tmp_path, status=1).stderr
    assert "avatar_lad.xml: " in error and message in error


def test_character_lists_the_vectors_sliders_and_the_slots(daemon):
    character = daemon.get("/v1/character").ok().json
    assert len(character["slots"]) == 11 and character["starter"]
    assert len(character["sliders"]) == len(
        daemon.post("/v1/params", {}).ok().json["visual_params"]
    )
    height = next(slider for slider in character["sliders"] if slider["id"] == 33)
    assert (height["name"], height["wearable"], height["min"], height["max"]) == (
        "Height",
        "shape",
        -2.3,
        2,
    )
    assert {"name": "Male Tall", "sex": "male"} in daemon.get("/v1/archetypes").ok().json[
        "archetypes"
    ]
