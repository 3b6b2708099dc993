"""What a viewer sees of a bake when it has fetched only the start of the file."""
import subprocess

import numpy as np
import pytest
from PIL import Image

from encoding import encoded
from support import DECODERS, LINDEN, bake, decode_j2c, example, is_at_hand, noise, planes_in, psnr
from support import write

FIRST_REQUEST = 600

# Where Firestorm's later requests end, for 5 down to 1 discarded levels.
FIRESTORM = {
    64: [2648, 2648, 2648, 2648, 2648],
    128: [2648, 4696, 4696, 4696, 4696],
    256: [2648, 4696, 12888, 12888, 12888],
    512: [2648, 4696, 12888, 45656, 45656],
    1024: [2648, 4696, 12888, 45656, 176728],
    2048: [2648, 4696, 12888, 45656, 176728],
}
LINDEN_LAYERS = {64: 3, 128: 3, 256: 4, 512: 4, 1024: 5, 2048: 6}


def low_band(rows):
    """The even rows after the four lifting steps of the 9/7 wavelet (T.800, annex F)."""
    even, odd = rows[::2], rows[1::2]
    for predict, update in (-1.586134342, -0.052980118), (0.882911076, 0.443506852):
        odd = odd + predict * (even + np.concatenate([even[1:], even[-1:]]))
        even = even + update * (odd + np.concatenate([odd[:1], odd[:-1]]))
    return even / 1.230174105


def reductions(baked):
    """The picture that a perfect coder would show, by the number of discarded levels."""
    pictures, level = {}, baked.astype(np.float32)
    for discard in range(1, 6):
        level = low_band(low_band(level).swapaxes(0, 1)).swapaxes(0, 1)
        pictures[discard] = level.round().clip(0, 255)
    return pictures


def with_lindens_settings(baked, scratch):
    side = len(baked)
    ratios = [8192, 2048, 512, 128, 32, 8][-LINDEN_LAYERS[side] :]
    source = write(scratch / "planes.raw", np.uint8(baked).transpose(2, 0, 1).tobytes())
    subprocess.run(
        ["opj_compress", "-i", source, "-F", f"{side},{side},5,8,u", "-o", scratch / "linden.j2k"]
        + ["-I", "-r", ",".join(map(str, ratios)), "-p", "RLCP", "-mct", "1", "-C", "LL_RGBHM"],
        check=True,
        capture_output=True,
    )
    return (scratch / "linden.j2k").read_bytes()


def shown(j2c, length, discard, scratch):
    return decode_j2c(j2c[:length], scratch, "-r", str(discard), "-allow-partial")


def check_no_channel_is_lost(seen, ideal, where):
    """Without its lowest band a channel's mean is 128, even if finer bands have arrived."""
    assert np.abs(seen.mean((0, 1)) - ideal.mean((0, 1))).max() < 20, where


def requests_for(side):
    return [(FIRST_REQUEST, 5), *zip(FIRESTORM[side], range(5, 0, -1))]


def check_requests(streams, baked, scratch):
    ideals = reductions(baked)
    lindens = None
    for length, discard in requests_for(len(baked)):
        ideal = ideals[discard]
        for name, j2c in streams.items():
            seen = shown(j2c, length, discard, scratch)
            check_no_channel_is_lost(seen, ideal, (name, length, discard))
            ours = psnr(seen[..., :3], ideal[..., :3])
            if ours < 40:
                lindens = lindens or with_lindens_settings(baked, scratch)
                theirs = psnr(shown(lindens, length, discard, scratch)[..., :3], ideal[..., :3])
                assert ours >= theirs - 1, (name, length, discard)


def cloth(size):
    """Detail at every scale, and in each channel a mean that is far from 128."""
    pixels = np.zeros((size, size, 5)) + [200, 70, 50, 210, 40]
    for c in range(5):
        for side in (8, 32, 128, 512):
            grain = Image.fromarray(noise(side + c, side, side)).resize((size, size), Image.BICUBIC)
            pixels[..., c] += (np.asarray(grain) - 128.0) / 10
    return pixels.clip(0, 255).astype(int)


@pytest.mark.parametrize(
    "size, qualities",
    [
        (64, [30, 45, 55]),
        (128, [30, 45, 55]),
        (256, range(30, 56)),
        (512, [30, 45, 55]),
        pytest.param(1024, [30, 55], marks=pytest.mark.slow),
        pytest.param(2048, [55], marks=pytest.mark.slow),
    ],
    ids=list(map(str, FIRESTORM)),
)
def test_firestorms_requests_show_every_channel_and_good_colour(tmp_path, size, qualities):
    pixels, streams = cloth(size), {}
    for quality in qualities:
        streams[quality], baked = encoded(tmp_path, pixels, "--quality", quality)
    check_requests(streams, baked, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case, slots, flags",
    [
        ("stacked-layers", ["head", "upper"], []),
        ("universal", ["hair", "skirt", "aux3"], []),
        ("diva-ken", ["upper", "hair"], ["--resolution", 128]),
        ("everyday-1024", ["upper"], []),
    ],
    ids=["stacked-layers", "universal", "diva-ken", "everyday-1024"],
)
def test_firestorms_requests_for_the_hardest_real_bakes(data, tmp_path, case, slots, flags):
    files = sorted((data / "conformance" / case).glob("[0-9]*"))
    folders = {quality: tmp_path / str(quality) for quality in (30, 45, 55)}
    for quality, folder in folders.items():
        bake(folder, *LINDEN, *flags, "--quality", quality, *files)
    for slot in slots:
        streams = {
            (slot, quality): (folder / f"{slot}.j2c").read_bytes()
            for quality, folder in folders.items()
        }
        check_requests(streams, planes_in(folders[45], slot), tmp_path)


@pytest.mark.parametrize("quality", [45, "lossless"])
def test_no_prefix_from_600_bytes_on_loses_a_channel(tmp_path, quality):
    j2c, baked = encoded(tmp_path, cloth(512), "--quality", quality)
    ideal = reductions(baked)[5]
    for length in [*range(FIRST_REQUEST, 800, 7), *range(800, 3000, 97)]:
        check_no_channel_is_lost(shown(j2c, length, 5, tmp_path), ideal, length)


@pytest.mark.parametrize(
    "tool, flags", [(DECODERS[0], ["-allow-partial"]), (DECODERS[1], [])], ids=DECODERS
)
@pytest.mark.parametrize(
    "size, prefixes",
    [
        (1024, [16792, 49560, 180632, 704920, 2802072]),
        pytest.param(2048, [18840, 59800, 223640, 879000, 3500440], marks=pytest.mark.slow),
    ],
    ids=["1024", "2048"],
)
def test_each_prefix_that_a_viewer_asks_for_holds_its_whole_level(
    daemon, tmp_path, tool, flags, size, prefixes
):
    if not is_at_hand(tool):
        pytest.skip(f"{tool} is not installed, so no bake is held against a second decoder")
    j2c = daemon.get(daemon.bake(example(resolution=size))["bakes"]["upper"]["j2c"]).body
    assert decode_j2c(j2c[:600], tmp_path, "-r", "5", *flags, tool=tool).shape == (
        size >> 5,
        size >> 5,
        5,
    )
    for level, length in zip(range(5, 0, -1), prefixes):
        whole = decode_j2c(j2c, tmp_path, "-r", str(level), tool=tool)
        assert (
            decode_j2c(j2c[:length], tmp_path, "-r", str(level), *flags, tool=tool) == whole
        ).all()
