"""Wearable files: all the real ones, and text that is as loose as viewers take it."""
import pytest

from support import SHAPE, SHIRT, explained, ident, kiln, kiln_json, outfit, warnings_of, wearable


def test_all_wearables_load_as_files_and_as_json_strings(linden, data):
    rows = [
        line.split("\t") for line in (data / "wearables/INDEX.tsv").read_text().splitlines()[1:]
    ]
    assert len(rows) == 507
    with_nul = 0
    for name, _, version, _, param_count, *_ in rows:
        content = (data / "wearables" / name).read_bytes()
        with_nul += content.endswith(b"\0")
        report = linden.post("/v1/inspect", content).ok().json
        assert (report["version"], len(report["params"])) == (int(version), int(param_count)), name
        as_string = linden.post("/v1/params", outfit(content.decode("latin-1"))).ok().json
        assert as_string == linden.post("/v1/params", content).ok().json
    assert with_nul > 0


@pytest.mark.slow
def test_wearables_survive_being_written(data, tmp_path):
    for path in sorted((data / "wearables").glob("*-*.*"))[::6]:
        kiln("convert", path, tmp_path / "copy.txt")
        assert kiln_json("inspect", tmp_path / "copy.txt") == kiln_json("inspect", path)


TALL = wearable(SHAPE, {33: 1.5}, name="Tall")
RED = wearable(SHIRT, {804: 0, 805: 0}, {1: ident(7)})


@pytest.mark.parametrize("ending", ["\0junk", " junk\n", "\ntype 9\n", "\n\x1a", "}", "\n\0\0x"])
def test_wearable_ends_with_its_last_texture(ending, tmp_path):
    clean = explained(tmp_path / "a", RED)
    assert explained(tmp_path / "a", RED.rstrip() + ending) == clean


def test_description_may_hold_a_carriage_return(tmp_path):
    loose = explained(tmp_path / "a", TALL.replace("Tall\n\n", "Tall\none\rtwo\n"))
    clean = explained(tmp_path / "a", TALL)
    assert loose["description"].split() == ["one", "two"]
    assert {**loose, "description": ""} == clean


@pytest.mark.parametrize("joint", ["\n", "", "\r\n\r\n", "\n\0"], ids=repr)
def test_a_second_wearable_in_a_file_gets_a_warning(daemon, joint):
    first = wearable(4, {800: 1}, {1: ident(1)}, name="LLWearable version 22").rstrip()
    alone = daemon.post("/v1/params", outfit(first + joint)).ok().json
    both = daemon.post("/v1/params", outfit(first + joint + wearable(5))).ok().json
    assert set(warnings_of(both)) - set(warnings_of(alone)) == {"second_wearable"}
    assert both["visual_params"] == alone["visual_params"]
