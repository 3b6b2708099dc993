"""A wrong name is offered the near ones."""
import pytest

from support import ident, run, write


@pytest.mark.parametrize(
    "fields, near",
    [
        ({"resolutoin": 64}, '"resolution"'),
        ({"missing": "skip"}, '"missing_textures"'),
        ({"wearables": [{"assetid": ident(1)}]}, '"asset_id"'),
        ({"attachments": [{"asset_id": ident(1), "rotate": [0, 0, 0]}]}, '"rotation"'),
        ({"messages": {"session": ident(1)}}, '"session_id"'),
        ({"archetype": "female"}, '"Female Slim" or "Female Full"'),
        ({"sliders": {"Hieght": 5}}, '"Height"'),
    ],
)
def test_a_wrong_name_in_a_request_is_offered_the_near_ones(daemon, fields, near):
    daemon.post("/v1/params", fields).problem(400, "invalid_input", f"did you mean {near}")


def test_a_name_that_is_like_none_is_offered_none(daemon):
    assert "did you mean" not in daemon.post("/v1/params", {"xylophone": 1}).json["detail"]


def test_a_wrong_route_is_offered_the_near_ones(daemon):
    daemon.get("/v1/characters").problem(404, "not_found", 'did you mean "/v1/character"')


@pytest.mark.parametrize(
    "program, words, near",
    [
        ("kiln", ["rendr"], "render"),
        ("kiln", ["character", "fecth"], "character fetch"),
        ("kiln", ["bake", "--resolutoin=64"], "--resolution"),
        ("kilnd", ["--grid_url", "x"], "--grid-url"),
    ],
)
def test_a_wrong_word_on_a_command_line_is_offered_the_near_ones(program, words, near):
    assert f'did you mean "{near}"' in run(program, *words, status=2).stderr


def test_a_wrong_key_in_the_settings_is_offered_the_near_ones(tmp_path):
    settings = write(tmp_path / "kilnd.ini", "[bake]\nworker = 2\n")
    assert 'did you mean "workers"' in run("kilnd", "-c", settings, status=2).stderr
