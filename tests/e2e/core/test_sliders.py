"""Sliders by the names and on the scale that a viewer shows."""
import pytest

from support import (
    EXAMPLE,
    JACKET,
    LINDEN,
    WHITE,
    example,
    kiln,
    kiln_json,
    outfit,
    warnings_of,
    wearable,
)

A_JACKET = wearable(JACKET, {}, {13: WHITE, 14: WHITE})


def vector(daemon, body):
    return daemon.post("/v1/params", body).ok().json["visual_params"]


@pytest.mark.parametrize(
    "name, position, params",
    [
        ("Height", 100, {"33": 2}),
        ("height", 0, {"33": -2.3}),
        ("Body Thickness", 50, {"34": 0.4}),
        ("shape/body_thickness", 25, {"34": -0.15}),
        ("Hair: Volume", 12.5, {"763": 0.125}),
        ("Outer Shadow Opacity", 100, {"706": 1}),
        ("Out Shdw Opacity", 100, {"706": 1}),
        ("Sleeve Length", 30, {"800": 0.3}),
        ("pants/Blue", 25, {"808": 0.25}),
        ("Sex", 100, {"80": 1}),
        ("Torso Muscles", 90, {"649": 0.9, "678": 0.9}),
        ("Butt Sway/Spring", 75, {"10026": 75}),
    ],
)
def test_a_position_is_that_share_of_the_params_range(linden, name, position, params):
    moved = vector(linden, example(sliders={name: position}))
    assert moved == vector(linden, example(params=params)) != vector(linden, example())


def test_every_listed_name_moves_its_own_slider(linden):
    character = linden.get("/v1/character").json
    places = {param["id"]: place for place, param in enumerate(character["sliders"])}
    positions = {slider["name"]: 100 * (n % 2) for n, slider in enumerate(character["editor"])}
    moved = vector(linden, example(A_JACKET, sliders=positions))
    assert len(character["editor"]) > 240
    for slider in character["editor"]:
        assert moved[places[slider["id"]]] == positions[slider["name"]] * 255 // 100, slider


def test_a_shared_name_needs_its_wearable_when_two_are_worn(linden):
    refusal = linden.post("/v1/params", example(A_JACKET, sliders={"Sleeve Length": 5}))
    refusal.problem(400, "invalid_input", '"shirt/Sleeve Length", "jacket/Sleeve Length"')
    assert "undershirt" not in refusal.json["detail"]


@pytest.mark.parametrize("position", [-1, 100.5, "tall"])
def test_a_position_off_the_scale_is_refused(daemon, position):
    refusal = daemon.post("/v1/params", example(sliders={"Height": position}))
    refusal.problem(400, "invalid_input", "sliders.Height")


@pytest.mark.parametrize("moved", [{"sliders": {"shirt/Red": 5}}, {"params": {"803": 0.05}}])
def test_a_slider_whose_wearable_is_not_worn_warns(daemon, moved):
    body_parts = (path.read_text() for path in EXAMPLE[:4])
    assert "unworn_slider" in warnings_of(daemon.bake(outfit(*body_parts, **moved)))
    assert "unworn_slider" not in warnings_of(daemon.bake(example(**moved)))


def test_the_flag_does_what_the_field_does(daemon):
    flags = ("--slider", "Height=80", "--slider", "shirt/Sleeve Length=10")
    expected = vector(daemon, example(sliders={"Height": 80, "shirt/Sleeve Length": 10}))
    assert kiln_json("params", *EXAMPLE, *flags)["visual_params"] == expected
    assert expected != vector(daemon, example())


def test_the_editor_has_the_viewers_groups_and_order(linden):
    editor = linden.get("/v1/character").json["editor"]
    groups = list(dict.fromkeys(each["group"] for each in editor if each["wearable"] == "shape"))
    assert groups == "Body Head Eyes Ears Nose Mouth Chin Torso Legs".split()
    height = editor[1]
    assert (height["title"], height["min_label"], height["max_label"]) == (
        "Height",
        "Short",
        "Tall",
    )
    assert round(height["default"]) == 53


def test_the_command_lists_archetypes_and_sliders(data):
    lines = [" ".join(line.split()) for line in kiln("character", *LINDEN[:2]).stdout.splitlines()]
    assert "M W Skinny male" in lines and "Height shape, Body 33 53 Short to Tall" in lines


def test_a_name_past_the_limit_is_refused(daemon):
    daemon.post("/v1/params", example(sliders={"Height".rjust(200): 50})).ok()
    refusal = daemon.post("/v1/params", example(sliders={"Height".rjust(201): 50}))
    refusal.problem(413, "too_large", "sliders", "200 bytes")


@pytest.mark.parametrize("space", "\u00a0\u2009\u202f\u3000\u200b\ufeff")
def test_any_space_in_a_name_is_a_space(linden, space):
    name = f"{space}shape{space}/Body{space}Fat{space}"
    expected = vector(linden, example(sliders={"Body Fat": 40}))
    assert vector(linden, example(sliders={name: 40})) == expected != vector(linden, example())


@pytest.mark.parametrize("name", ["shirt/colour", "Shirt Color", "shirt/tint", "colour"])
def test_a_colour_is_offered_as_its_three_sliders(linden, name):
    refusal = linden.post("/v1/params", example(sliders={name: 10}))
    problem = refusal.problem(400, "invalid_input", '"shirt/Red", "shirt/Green", "shirt/Blue"')
    assert "Bottom" not in problem["detail"] and "jacket" not in problem["detail"]
    assert ("pants/Red" in problem["detail"]) == (name == "colour")
