"""Textures are decoded once, in part, or not at all."""
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image

from server import form
from support import (
    ALPHA,
    SHIRT,
    SKIRT,
    WHITE,
    b64,
    decode_j2c,
    encode,
    example,
    ident,
    noise,
    stretched,
    wearable,
)

DECODES = 'kiln_stage_seconds_count{stage="decode"}'


def skirted(*textures, **fields):
    """The starter's skirt fabric replaces the whole frame, so only the top skirt shows."""
    return example(
        *(wearable(SKIRT, {858: 1}, {18: ident(n)}) for n in range(len(textures))),
        textures={ident(n): b64(content) for n, content in enumerate(textures)},
        **fields
    )


def j2c(pixels, **options):
    return encode(pixels, "JPEG2000", no_jp2=True, **options)


@pytest.mark.threaded
def test_a_texture_is_decoded_once_and_a_hidden_one_never(start):
    daemon = start()
    daemon.bake(example(wearable(SKIRT, {}, {18: WHITE})))
    before = daemon.metric(DECODES)
    hidden, shown = (j2c(noise(seed, 512, 512, 3)) for seed in (1, 2))
    with ThreadPoolExecutor(8) as pool:
        documents = list(
            pool.map(daemon.bake, [skirted(hidden, shown, params={"921": n / 8}) for n in range(8)])
        )
    assert len({document["bakes"]["skirt"]["id"] for document in documents}) == 8
    assert daemon.metric(DECODES) == before + 1


def test_decoded_textures_stay_within_their_budget(start):
    daemon = start("--texture-cache", "2M")
    for seed in range(4):
        daemon.bake(skirted(encode(noise(seed, 512, 512, 3), "TGA")))
        assert 0 < daemon.metric('kiln_cache_bytes{cache="texture"}') <= 2 << 20


@pytest.mark.parametrize("levels", [0, 1, 5])
def test_a_small_bake_decodes_fewer_levels(start, tmp_path, levels):
    smooth = Image.fromarray(noise(1, 6, 6, 3)).resize((1024, 1024), Image.BICUBIC)
    daemon = start()
    daemon.bake(example(wearable(SKIRT, {}, {18: WHITE}), resolution=128))
    before = daemon.metric('kiln_cache_bytes{cache="texture"}')
    content = j2c(smooth, num_resolutions=levels + 1)
    entry = daemon.bake(skirted(content, resolution=128))["bakes"]["skirt"]
    grown = daemon.metric('kiln_cache_bytes{cache="texture"}') - before
    assert grown == pytest.approx(3 * (1024 >> min(levels, 3)) ** 2, rel=0.03)
    reduced = decode_j2c(content, tmp_path, "-r", str(min(levels, 3)))
    assert np.abs(daemon.planes(entry)[..., :3] - stretched(reduced, 128)).max() == 0


def test_a_texture_serves_as_a_mask_and_as_a_picture(daemon):
    pixels = noise(3, 64, 64, 4)
    bakes = daemon.bake(
        *form(
            ("f", ident(1), j2c(pixels)),
            ("f", "alpha", wearable(ALPHA, {}, {22: ident(1)})),
            ("f", "skirt", wearable(SKIRT, {858: 1}, {18: ident(1)})),
            ("resolution", None, "64"),
        )
    )["bakes"]
    assert (daemon.planes(bakes["upper"])[..., 3] == pixels[..., 3]).all()
    assert (daemon.planes(bakes["skirt"])[..., :3] == pixels[..., :3]).all()


@pytest.mark.parametrize("side", [128, 256, 512])
def test_colour_that_is_left_undecoded_does_not_show(daemon, side):
    """A patch of shirt in a clear texture, which is stretched, drawn as it is, and halved."""
    pixels = noise(4, side, side, 4)
    pixels[..., 3] = 0
    pixels[side // 2 - 20 : side // 2, 30:64, 3] = 255
    shirt = wearable(SHIRT, {800: 1}, {1: ident(1)})
    bakes = [
        daemon.bake(example(shirt, textures={ident(1): b64(file)}, resolution=256))["bakes"]
        for file in (j2c(pixels, codeblock_size=(4, 4), num_resolutions=1), encode(pixels))
    ]
    assert np.array_equal(*(daemon.planes(each["upper"]) for each in bakes))
