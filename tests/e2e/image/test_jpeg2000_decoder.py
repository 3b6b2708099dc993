"""Codestreams that are cut short, end in zeros, or ask for too much work."""
import struct

import numpy as np
import pytest

from codestreams import crumbled_codestream, deep_codestream, empty_codestream
from support import (
    SHIRT,
    b64,
    bounded,
    decode_j2c,
    encode,
    example,
    ident,
    ids_of,
    kiln,
    kiln_json,
    noise,
    picture,
    warnings_of,
    wearable,
    write,
)

# It has one layer, since OpenJPEG's versions differ on what a cut does to earlier layers.
WHOLE = encode(
    noise(1, 64, 64, 3),
    "JPEG2000",
    no_jp2=True,
    num_resolutions=4,
    quality_mode="rates",
    quality_layers=[2],
)
DAMAGED = {
    "cut in half": WHOLE[: len(WHOLE) // 2],
    "cut early": WHOLE[:600],
    "ends in zeros": WHOLE[: len(WHOLE) * 3 // 4].ljust(len(WHOLE), b"\0"),
}
each_damage = pytest.mark.parametrize("file", DAMAGED.values(), ids=DAMAGED)


def in_shirt(texture, **fields):
    shirt = wearable(SHIRT, {800: 1}, {1: ident(1)})
    return example(shirt, textures={ident(1): b64(texture)}, resolution=64, **fields)


def salvaged(file, scratch):
    return decode_j2c(file, scratch, "-allow-partial")


@each_damage
def test_conversion_gives_the_picture_that_a_viewer_shows(file, tmp_path):
    source = write(tmp_path / "a.j2c", file)
    done = kiln("convert", source, tmp_path / "a.png")
    assert "the picture that its bytes give is used" in done.stderr
    assert np.array_equal(picture(tmp_path / "a.png", "RGB"), salvaged(file, tmp_path))
    assert warnings_of(kiln_json("inspect", source)) == ["damaged_texture"]


@each_damage
def test_bake_uses_that_picture(file, daemon, tmp_path):
    baked = daemon.bake(in_shirt(file))
    expected = daemon.bake(in_shirt(encode(salvaged(file, tmp_path))))
    assert "damaged_texture" in warnings_of(baked)
    assert "damaged_texture" not in warnings_of(expected)
    assert np.array_equal(*(daemon.planes(each["bakes"]["upper"]) for each in (baked, expected)))
    assert ids_of(baked)["upper"] != ids_of(daemon.bake(in_shirt(WHOLE)))["upper"]
    assert "damaged_texture" in warnings_of(daemon.bake(in_shirt(file)))


@each_damage
def test_strictness_can_be_asked_for(file, daemon, tmp_path):
    daemon.bake(in_shirt(file))
    refusal = daemon.post("/v1/bake", in_shirt(file, damaged_textures="fail"))
    assert refusal.problem(422, "missing_textures")["ids"] == [ident(1)]
    source = write(tmp_path / "a.j2c", file)
    kiln("convert", "--damaged-textures", "fail", source, tmp_path / "a.png", status=1)


def test_a_cut_spares_the_blocks_that_have_no_part_in_its_packet(tmp_path):
    """There are three blocks in a row. The first layer completes the middle one, which is plain."""
    pixels = noise(1, 64, 192)
    pixels[:, 64:128] = 0
    layers = {"quality_mode": "rates", "quality_layers": [4, 2]}
    whole = encode(pixels, "JPEG2000", no_jp2=True, num_resolutions=1, **layers)
    kiln("convert", write(tmp_path / "a.j2c", whole[: len(whole) // 2]), tmp_path / "a.png")
    expected = np.full_like(pixels, 128)
    expected[:, 64:128] = 0
    assert np.array_equal(picture(tmp_path / "a.png", "L"), expected)


def test_damaged_texture_is_reduced_for_a_small_bake(daemon, tmp_path):
    """The cut is in the finest level, so the smaller picture is that of the whole file."""
    whole = encode(noise(2, 256, 256, 3), "JPEG2000", no_jp2=True)
    bakes = [daemon.bake(in_shirt(each)) for each in (whole, whole[: len(whole) // 2])]
    assert np.array_equal(*(daemon.planes(each["bakes"]["upper"]) for each in bakes))


def test_openjpeg_decodes_a_damaged_texture_whole_even_for_a_small_bake(daemon, tmp_path):
    """It cannot safely pass over the packets of a level that is cut short."""
    whole = encode(noise(2, 256, 256, 3), "JPEG2000", no_jp2=True, tile_size=(128, 256))
    file = whole[: len(whole) * 3 // 4]
    bakes = [daemon.bake(in_shirt(each)) for each in (file, encode(salvaged(file, tmp_path)))]
    assert np.array_equal(*(daemon.planes(each["bakes"]["upper"]) for each in bakes))


def test_upload_is_kept_with_a_warning(daemon):
    path, file = f"/v1/assets/{ident(50)}", DAMAGED["cut in half"]
    assert daemon.put(path + "?damaged_textures=fail", file).status == 400
    assert warnings_of(daemon.put(path, file).ok(201).json) == ["damaged_texture"]


def test_headers_without_data_give_no_picture(daemon):
    headers = WHOLE[: WHOLE.index(b"\xff\x93") + 2]
    daemon.post("/v1/bake", in_shirt(headers)).problem(422, "missing_textures")


def test_marker_without_a_length_is_no_damage(tmp_path):
    tile = WHOLE.index(b"\xff\x90")
    source = write(tmp_path / "a.j2c", WHOLE[:tile] + b"\xff\x30" + WHOLE[tile:])
    assert kiln("convert", source, tmp_path / "a.png").stderr == ""
    assert np.array_equal(picture(tmp_path / "a.png", "RGB"), decode_j2c(WHOLE, tmp_path))


def with_tile_length(length):
    file = encode(noise(1, 16, 16), "JPEG2000", no_jp2=True)
    field = file.index(b"\xff\x90") + 6
    return file[:field] + struct.pack(">I", length) + file[field + 4 :]


def with_palette(channels):
    file = encode(noise(1, 16, 16), "JPEG2000")
    content = struct.pack(">HB", 1, channels) + b"\7" * channels + bytes(channels)
    palette = struct.pack(">I4s", len(content) + 8, b"pclr") + content
    stream = file.index(b"jp2c") - 4
    return file[:stream] + palette + file[stream:]


@pytest.mark.parametrize(
    "file, cause",
    [
        (empty_codestream(64, tile=1, layers=60000), "packets"),
        (empty_codestream(512, 512, 60000, levels=0, block_exponent=2), "blocks times layers"),
        (with_palette(255), "palette of 255 channels"),
        (with_tile_length(4 * 10**9), "claims to be longer"),
        (deep_codestream(4096), "more bit planes than the limit"),
        (crumbled_codestream(600), "262144 code blocks"),
    ],
    ids=["tiles", "layers", "palette", "tile length", "planes", "blocks of three bands"],
)
def test_jpeg_2000_is_refused_before_it_is_decoded(file, cause, tmp_path):
    source = write(tmp_path / "a", file)
    done = kiln("convert", source, tmp_path / "a.tga", status=1, preexec_fn=bounded)
    assert cause in done.stderr
