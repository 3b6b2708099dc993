"""Every real wearable, archetype and definition in the test data."""
import json
from xml.etree import ElementTree

import pytest

from support import LINDEN, bake, ids_of, kiln, kiln_json, outfit, planes_in, warnings_of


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


def test_all_archetypes_load_and_the_vector_is_their_u8(linden, data):
    order = [slider["id"] for slider in linden.get("/v1/character").ok().json["sliders"]]
    paths = sorted((data / "archetypes").iterdir())
    assert len(paths) == 21
    compared = 0
    for path in paths:
        document = linden.post("/v1/params", {"archetype": {"xml": path.read_text()}}).ok().json
        vector = dict(zip(order, document["visual_params"]))
        assert vector.pop(11000) == 1
        for param in ElementTree.parse(path).getroot()[0].iter("param"):
            if param.get("u8") and int(param.get("id")) in vector:
                assert vector[int(param.get("id"))] == int(param.get("u8")), (
                    path.name,
                    param.attrib,
                )
                compared += 1
    assert compared > 3000


@pytest.mark.slow
def test_archetypes_survive_conversion(data, tmp_path):
    for path in sorted((data / "archetypes").iterdir()):
        folder, again = tmp_path / path.stem, tmp_path / "again.xml"
        kiln("convert", path, again)
        assert kiln_json("inspect", again) == kiln_json("inspect", path)
        kiln("convert", *LINDEN[:2], path, folder)
        kiln("convert", *LINDEN[:2], folder, again)
        results = [kiln_json("params", *LINDEN, source) for source in (path, folder, again)]
        for key in ("visual_params", "size"):
            assert results[0][key] == results[1][key] == results[2][key], path.name


def test_an_outfit_as_an_archetype_bakes_the_same(data, tmp_path):
    files = sorted((data / "conformance/every-garment").glob("[0-9]*"))
    kiln("convert", *LINDEN[:2], *files, tmp_path / "a.xml")
    direct, converted = (
        bake(tmp_path / "out", *LINDEN, "--resolution", 64, *source)
        for source in (files, [tmp_path / "a.xml"])
    )
    assert ids_of(direct) == ids_of(converted)
    assert direct["visual_params"] == converted["visual_params"]


def test_genepool_is_chosen_from_by_name(linden, data):
    listed = linden.get("/v1/archetypes").ok().json["archetypes"]
    assert len(listed) == 24
    xml = (data / "archetypes/viewer-genepool.xml").read_text()
    for entry in listed:
        named = linden.post("/v1/params", {"archetype": {"name": entry["name"]}}).ok().json
        assert named["sex"] == entry["sex"]
        assert (
            named
            == linden.post("/v1/params", {"archetype": {"xml": xml, "name": entry["name"]}}).json
        )
    assert warnings_of(linden.post("/v1/params", {"archetype": {"xml": xml}}).json) == [
        "archetype_not_chosen"
    ]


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
