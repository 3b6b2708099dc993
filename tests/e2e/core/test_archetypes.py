"""Archetypes and gene pools: reading, wearing and converting them."""
from xml.etree import ElementTree

import pytest

from support import (
    LINDEN,
    NULL,
    SHAPE,
    WHITE,
    archetype,
    bake,
    ids_of,
    kiln,
    kiln_json,
    sliders,
    warnings_of,
    wearable,
    write,
)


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


def test_archetype_u8_wins_only_within_one_step(tmp_path):
    path = write(
        tmp_path / "a.xml",
        archetype(
            '<param id="637" value="0.5" u8="128"/><param id="682" value="0.5" u8="9"/><param'
            ' id="33" u8="77"/>'
        ),
    )
    vector = sliders(path)
    assert (vector[637], vector[682], vector[33]) == (128, 127, 77)


def test_archetype_garment_is_painted_only_with_a_texture(tmp_path):
    for texture, state in ((NULL, "unused"), (WHITE, "baked")):
        path = write(
            tmp_path / "a.xml",
            archetype(f'<param id="858" value="1"/><texture te="18" uuid="{texture}"/>'),
        )
        assert kiln_json("params", path)["bakes"]["skirt"]["state"] == state
        assert sliders(path)[858] == 255


def test_partial_archetypes_add_up_and_wearables_replace_their_body_parts(tmp_path):
    first = write(
        tmp_path / "a.xml", archetype('<param id="33" value="2"/><param id="99" value="1"/>')
    )
    second = write(tmp_path / "b.xml", archetype('<param id="637" value="1"/>'))
    assert [sliders(first, second)[key] for key in (33, 637, 99)] == [255, 255, 255]
    shape = write(tmp_path / "shape", wearable(SHAPE))
    assert [sliders(shape, first, second)[key] for key in (33, 637, 99)] == [136, 0, 255]
