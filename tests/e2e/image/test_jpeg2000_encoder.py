"""Kiln's own encoder, judged by two independent decoders."""
import re
import subprocess

import numpy as np
import pytest
from PIL import Image

from encoding import encoded
from support import check_quality, decode_j2c, noise, write


# The texture replaces the frame, and an identity ramp puts mask.tga into the fifth channel.


def pattern(name, size):
    y, x = np.mgrid[:size, :size]
    one = noise(size, size, size)
    planes = {
        "noise": lambda c: noise(size + c, size, size),
        "binary noise": lambda c: noise(size + c, size, size) // 128 * 255,
        "faint noise": lambda c: 120 + noise(size + c, size, size) % 7,
        "blue noise only": lambda c: one if c == 2 else x * 0 + 40 * c,
        "checkerboard": lambda c: (x + y + c) % 2 * 255,
        "faint checkerboard": lambda c: (x + y) % 2 * (3 + c),
        "bars": lambda c: ((x, y)[c % 2] >> c) % 2 * 255,
        "squares": lambda c: ((x >> 5) + (y >> 5) + c) % 2 * 255,
        "ramps": lambda c: (x * (c + 1) + y * (4 - c)) * 50 // size,
        "one dot": lambda c: ((x == size - 1) & (y == c)) * 255,
        "blurred noise": lambda c: np.asarray(
            Image.fromarray(noise(c, 40, 40)).resize((size, size), Image.BICUBIC)
        ),
    }
    return np.dstack([planes[name](c) for c in range(5)])


@pytest.mark.parametrize("size", [64, 128, 256])
@pytest.mark.parametrize(
    "name",
    [
        "noise",
        "binary noise",
        "faint noise",
        "blue noise only",
        "checkerboard",
        "faint checkerboard",
        "bars",
        "squares",
        "ramps",
        "one dot",
        "blurred noise",
    ],
)
def test_extreme_images_reach_the_default_quality(tmp_path, name, size):
    check_quality(*encoded(tmp_path, pattern(name, size)), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name, size",
    [("binary noise", 512), ("squares", 512), ("noise", 1024), ("blurred noise", 2048)],
)
def test_large_images(tmp_path, name, size):
    check_quality(*encoded(tmp_path, pattern(name, size)), tmp_path)


@pytest.mark.slow
def test_the_deepest_bands_hold_the_largest_swings_and_exact_constants(tmp_path):
    y, x = np.mgrid[:2048, :2048]
    squares = [((x >> bits) + (y >> bits)) % 2 * 255 for bits in (8, 9, 10)]
    pixels = np.dstack([*squares, x * 0 + 255, x * 0 + 1])
    check_quality(*encoded(tmp_path, pixels, "--quality", 55), tmp_path, 55)


@pytest.mark.parametrize("quality", [30, 45, 55])
def test_constants_come_back_exact_and_cost_almost_nothing(tmp_path, quality):
    for colour in ([0] * 5, [255] * 5, [128] * 5, [255, 0, 255, 127, 129], *noise(quality, 3, 5)):
        j2c, baked = encoded(tmp_path, np.full((128, 128, 5), colour), "--quality", quality)
        check_quality(j2c, baked, tmp_path)
        assert len(j2c) < 400


@pytest.mark.parametrize("name", ["noise", "faint noise", "bars", "blurred noise"])
def test_quality_is_a_setting(tmp_path, name):
    sizes = []
    for quality in (30, 38, 50, 55):
        j2c, baked = encoded(tmp_path, pattern(name, 128), "--quality", quality)
        check_quality(j2c, baked, tmp_path, quality)
        sizes.append(len(j2c))
    assert sizes == sorted(sizes) and sizes[0] < sizes[-1]
    j2c, baked = encoded(tmp_path, pattern(name, 128), "--quality", "lossless")
    assert (decode_j2c(j2c, tmp_path) == baked).all()


@pytest.mark.parametrize("quality", [48, 49, 50, 51])
def test_rounding_does_not_take_a_pattern_below_its_quality(tmp_path, quality):
    pixels = pattern("checkerboard", 256)
    check_quality(*encoded(tmp_path, pixels, "--quality", quality), tmp_path, quality)


def test_the_stream_is_the_one_that_viewers_expect(tmp_path):
    j2c, _ = encoded(tmp_path, pattern("blurred noise", 512))
    dump = subprocess.run(
        ["opj_dump", "-i", write(tmp_path / "a.j2k", j2c)],
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    for fact in (
        "numcomps=5",
        "tdx=512, tdy=512",
        "tw=1, th=1",
        "prg=0",
        "mct=1",
        "numresolutions=8",
        "cblksty=0",
    ):
        assert fact in dump


@pytest.mark.parametrize("cap", ["plain", "avx2", "AVX2", "avx512"])
def test_kiln_cpu_caps_the_kernels(start, cap):
    levels = ["plain", "avx2", "avx512"]

    def level_with(value):
        return levels.index(re.search(r"(\w+) kernels", start(env={"KILN_CPU": value}).log)[1])

    assert level_with(cap) == min(levels.index(cap.lower()), level_with(""))
