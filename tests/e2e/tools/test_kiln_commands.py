"""The commands of kiln: bake, params, convert and inspect."""
import json
import subprocess

import pytest

from support import (
    BUILD,
    ENVIRONMENT,
    EXAMPLE,
    PANTS,
    ROOT,
    SHAPE,
    SHIRT,
    SKIRT,
    STARTER,
    WHITE,
    archetype,
    bake,
    encode,
    ident,
    kiln,
    kiln_json,
    noise,
    picture,
    sliders,
    warnings_of,
    wearable,
    write,
)


def test_example_has_skin_a_striped_shirt_and_jeans(tmp_path):
    done = kiln("bake", "-o", tmp_path / "new/folder", ROOT / "etc/example")
    assert "starter character" in done.stderr and done.stdout == ""
    out = tmp_path / "new/folder"
    document = json.loads((out / "appearance.json").read_text())
    assert document["character"]["starter"] and warnings_of(document) == ["starter_character"]
    assert document["bakes"]["upper"]["j2c"] == "upper.j2c"
    red, green, blue, _ = picture(out / "head.png")[160, 256]
    assert red > green > blue > 100
    chest = picture(out / "upper.png")[100:180, 256]
    assert chest[:, 1].min() < 80 and chest[:, 1].max() > 220 and chest[:, 0].min() > 180
    red, _, blue, _ = picture(out / "lower.png")[200, 90]
    assert blue > red + 50


@pytest.mark.parametrize("cpu", ["plain", "avx2"])
def test_bytes_depend_on_neither_threads_nor_kernels(tmp_path, cpu):
    bake(tmp_path / "a", *EXAMPLE, "--threads", 5)
    bake(tmp_path / "b", *EXAMPLE, "--threads", 1, env={"KILN_CPU": cpu})
    files = list((tmp_path / "a").iterdir())
    assert len(files) == 16
    assert all(path.read_bytes() == (tmp_path / "b" / path.name).read_bytes() for path in files)


def test_format_chooses_the_files(tmp_path):
    document = bake(tmp_path, *EXAMPLE, "--format", "j2c", "--resolution", 64)
    assert "png" not in document["bakes"]["head"] and not list(tmp_path.glob("*.png"))


def test_params_has_no_ids_and_needs_no_textures(tmp_path):
    document = kiln_json("params", write(tmp_path / "shirt", wearable(SHIRT, {}, {1: ident(404)})))
    assert document["bakes"]["upper"] == {"state": "baked", "face": 9}
    assert warnings_of(document).count("missing_body_part") == 4


def test_set_moves_sliders_sex_and_size():
    assert sliders("--set", "33=2", "--set", "803=0.5") == {
        **sliders("--set", "2=0"),
        33: 255,
        803: 127,
    }
    short, hovering = (
        kiln_json("params", "--set", f"11001={value}", "--set", "80=1") for value in (0, 0.5)
    )
    assert short["sex"] == "male"
    assert short["size"] == pytest.approx(
        [0.45, 0.6, 0.88 + 0.58 + 0.04 * 0.21 + 0.1 * 2**0.5], abs=1e-5
    )
    assert hovering["size"][2] == pytest.approx(short["size"][2] + 0.5)
    assert "clamped_param" in warnings_of(kiln_json("params", "--set", "33=9"))


def test_last_body_part_and_top_garment_give_the_vector(tmp_path):
    texts = [
        wearable(SHAPE, {33: 2, 34: 1.5}),
        wearable(SHAPE, {33: -2.3, 803: 0}),
        wearable(SHIRT, {804: 0}),
        wearable(SHIRT, {805: 0}),
    ]
    vector = sliders(*(write(tmp_path / str(n), text) for n, text in enumerate(texts)))
    assert [vector[key] for key in (33, 34, 803, 804, 805, 11000)] == [0, 81, 255, 255, 0, 1]


def test_missing_and_cut_textures_are_all_named_and_nothing_is_written(tmp_path):
    files = [
        write(tmp_path / "shirt", wearable(SHIRT, {}, {1: ident(1)})),
        write(tmp_path / "pants", wearable(PANTS, {}, {2: ident(2)})),
        write(tmp_path / f"{ident(2)}.png", encode(noise(1, 32, 32))[:-40]),
    ]
    failed = kiln("bake", "-o", tmp_path / "out", *files, status=1)
    assert f"{ident(1)}: not found" in failed.stderr
    assert f"{ident(2)}: the PNG file is cut short" in failed.stderr
    assert not (tmp_path / "out").exists()
    codes = warnings_of(bake(tmp_path / "out", "--skip-missing", "--resolution", 64, *files))
    assert "missing_textures" in codes and codes.count("stand_in_texture") == 2


@pytest.mark.parametrize(
    "content, message",
    [
        (
            wearable(SHAPE, {33: "0,5"}),
            'line 14: parameter 1 of 1: "0,5" is not a number (write a decimal point',
        ),
        (wearable(SHAPE, {33: "nan"}), "line 14"),
        (wearable(17), "line 12: type: 17 is not between 0 and 16"),
        (wearable(SKIRT, {}, {18: "xyz"}), 'line 15: texture 1 of 1: "xyz" is not a UUID'),
        (wearable(SHAPE, {33: 1}).replace("parameters 1", "parameters 999999999"), "line 13"),
        (wearable(SHAPE)[:-12], 'the file ends where "textures"'),
        (wearable(SHAPE) + " " * 300000, "limit of 256 KiB"),
        (archetype('<param id="1" value="x"/>'), "line 3: value of <param>"),
        (archetype('<param id="1"/>'), "line 3: <param> has no value"),
        (archetype("<param"), "line 4: malformed XML"),
        (archetype("<a>" * 100), "deeper than the limit"),
        ("", "the file is empty"),
        ("hello", "not a wearable"),
        (encode(noise(1, 2, 2)), "named by its asset id"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_bad_file_is_named_with_its_line(tmp_path, content, message):
    done = kiln("params", write(tmp_path / "bad.file", content), status=1)
    assert "bad.file: " in done.stderr and message in done.stderr and done.stdout == ""


def test_sixty_garments_are_the_limit(tmp_path):
    path = write(tmp_path / "shirt", wearable(SHIRT))
    kiln("params", *[path] * 60)
    assert "limit of 60 garments" in kiln("params", *[path] * 61, status=1).stderr


@pytest.mark.parametrize(
    "words",
    [
        [],
        ["dance"],
        ["character", "dance"],
        ["params"],
        ["bake", "x"],
        ["params", "--nope", "x"],
        ["params", "--set"],
        ["params", "--set", "33", "x"],
        ["bake", "-o", "o", "--resolution", "100", "x"],
        ["bake", "-o", "o", "--format", "gif", "x"],
        ["inspect"],
        ["convert", "x"],
    ],
    ids=" ".join,
)
def test_bad_usage_exits_with_2(words):
    assert kiln(*words, status=2).stderr


def test_a_folder_may_hold_other_files_but_not_a_damaged_wearable(tmp_path):
    write(tmp_path / "shape", wearable(SHAPE))
    write(tmp_path / "notes\x1b.txt", "hello")
    done = kiln("params", tmp_path)
    assert (
        "ignored_file" in warnings_of(json.loads(done.stdout)) and "notes\\x1b.txt" in done.stderr
    )
    write(tmp_path / "shirt.clothing", "damaged")
    assert "shirt.clothing" in kiln("params", tmp_path, status=1).stderr


def test_a_full_output_is_an_error():
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [BUILD / "kiln", "params", *EXAMPLE],
            stdout=full,
            stderr=subprocess.PIPE,
            env=ENVIRONMENT,
        )
    assert done.returncode == 1 and b"No space left" in done.stderr


def test_convert_goes_from_wearables_to_an_archetype_and_back(tmp_path):
    kiln("convert", ROOT / "etc/example", tmp_path / "a.xml")
    kiln("convert", tmp_path / "a.xml", tmp_path / "folder")
    results = [
        bake(tmp_path / "out", "--resolution", 64, source)
        for source in (ROOT / "etc/example", tmp_path / "a.xml", tmp_path / "folder")
    ]
    assert results[0] == results[1] == results[2]
    assert (
        "only the top one of 2"
        in kiln("convert", EXAMPLE[4], EXAMPLE[4], tmp_path / "b.xml").stderr
    )
    kiln("convert", tmp_path / "a.xml", tmp_path / "my-eyes.bodypart")
    assert kiln_json("inspect", tmp_path / "my-eyes.bodypart")["type"] == "eyes"


def test_inspect_tells_the_format_from_the_content(tmp_path):
    for source, name in (
        (EXAMPLE[0], "wearable"),
        (STARTER / "genepool.xml", "archetype"),
        (STARTER / "avatar_lad.xml", "definition"),
        (STARTER / "face.tga", "tga"),
        (STARTER / "avatar_skeleton.xml", "skeleton"),
    ):
        assert (
            kiln_json("inspect", write(tmp_path / "x.png", source.read_bytes()))["format"] == name
        )


def test_layers_name_their_wearables_in_order(tmp_path):
    top = write(tmp_path / "top", wearable(SHIRT, {}, {1: WHITE}, "Top"))
    document = bake(tmp_path / "out", "--resolution", 64, "--layers", *EXAMPLE, top)
    shirts = [
        layer for layer in document["bakes"]["upper"]["layers"] if layer["name"] == "upper_shirt"
    ]
    assert [layer["wearable"] for layer in shirts] == ["Striped shirt", "Top"]
    assert shirts[1]["texture"] == WHITE


TALL = wearable(SHAPE, {33: 1.5}, name="Tall")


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
