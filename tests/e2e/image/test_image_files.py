"""Image files as people save them, and as they get damaged."""
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from support import decode_j2c, encode, kiln, noise, picture, write

RGBA = noise(1, 21, 35, 4)


def png(width, height, depth, kind, rows, interlace=0, extra=()):
    def chunk(name, content):
        return (
            struct.pack(">I", len(content))
            + name
            + content
            + struct.pack(">I", zlib.crc32(name + content))
        )

    header = struct.pack(">IIBBBBB", width, height, depth, kind, 0, 0, interlace)
    chunks = [
        (b"IHDR", header),
        *extra,
        (b"IDAT", zlib.compress(b"".join(b"\0" + row for row in rows))),
        (b"IEND", b""),
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*pair) for pair in chunks)


def tga(kind, width, height, depth, descriptor, content):
    return struct.pack("<BBB9xHHBB", 0, 0, kind, width, height, depth, descriptor) + content


def converted(tmp_path, content):
    kiln("convert", write(tmp_path / "in", content), tmp_path / "out.png")
    return picture(tmp_path / "out.png")


@pytest.mark.parametrize(
    "mode, kind, options",
    [
        *((mode, "PNG", {}) for mode in ("1", "L", "LA", "P", "RGB", "RGBA")),
        ("P", "PNG", {"bits": 2}),
        ("P", "PNG", {"transparency": 3}),
        ("L", "PNG", {"transparency": 120}),
        *(
            (mode, "TGA", {"rle": rle, "orientation": way})
            for mode in ("L", "LA", "P", "RGB", "RGBA")
            for rle, way in ((False, 1), (True, -1))
        ),
        *(
            (mode, "JPEG2000", {"no_jp2": raw})
            for mode in ("L", "LA", "RGB", "RGBA")
            for raw in (False, True)
        ),
        ("RGB", "JPEG2000", {"tile_size": (16, 16), "num_resolutions": 2}),
    ],
    ids=str,
)
def test_every_kind_of_image_gives_its_pixels(tmp_path, mode, kind, options):
    source = (
        Image.fromarray(RGBA[..., :3]).quantize(4)
        if mode == "P"
        else Image.fromarray(RGBA).convert(mode)
    )
    content = encode(source, kind, **options)
    assert (converted(tmp_path, content) == picture(content)).all()


def test_png_of_16_bits_with_gamma(tmp_path):
    rows = [(row.astype(">u2") * 257).astype(">u2").tobytes() for row in RGBA]
    assert (
        converted(tmp_path, png(35, 21, 16, 6, rows, extra=[(b"gAMA", struct.pack(">I", 100000))]))
        == RGBA
    ).all()


def test_interlaced_png(tmp_path):
    passes = [
        (0, 0, 8, 8),
        (4, 0, 8, 8),
        (0, 4, 4, 8),
        (2, 0, 4, 4),
        (0, 2, 2, 4),
        (1, 0, 2, 2),
        (0, 1, 1, 2),
    ]
    rows = [row.tobytes() for x, y, dx, dy in passes for row in RGBA[y::dy, x::dx]]
    assert (converted(tmp_path, png(35, 21, 8, 6, rows, interlace=1)) == RGBA).all()


def test_tga_of_16_bits_from_the_right(tmp_path):
    pixels = converted(tmp_path, tga(2, 2, 1, 16, 0x10, struct.pack("<HH", 31 << 10, 31 | 16 << 5)))
    assert pixels.tolist() == [[[0, 132, 255, 255], [255, 0, 0, 255]]]


@pytest.mark.parametrize("suffix", ["tga", "j2c"])
def test_written_images_are_lossless(tmp_path, suffix):
    image = np.repeat(RGBA, 3, axis=1)
    kiln("convert", write(tmp_path / "in", encode(image)), tmp_path / f"x.{suffix}")
    content = (tmp_path / f"x.{suffix}").read_bytes()
    assert ((picture(content) if suffix == "tga" else decode_j2c(content, tmp_path)) == image).all()


@pytest.mark.parametrize(
    "kind, options",
    [
        ("PNG", {}),
        ("TGA", {}),
        ("TGA", {"rle": True}),
    ],
    ids=str,
)
def test_a_file_cut_anywhere_is_refused(daemon, kind, options):
    content = encode(RGBA, kind, **options)
    footer = 26 if kind == "TGA" else 0
    for size in [*range(20, len(content) - footer, 97), len(content) - footer - 1]:
        daemon.post("/v1/inspect", content[:size]).problem(400, "invalid_input", "cut short")


@pytest.mark.parametrize("bare", [False, True])
def test_jpeg_2000_cut_in_its_headers_is_refused_and_in_its_data_is_noted(daemon, bare):
    content = encode(RGBA, "JPEG2000", no_jp2=bare)
    data_start = content.index(b"\xff\x93") + 2
    for size in [*range(20, data_start, 7), data_start]:
        daemon.post("/v1/inspect", content[:size]).problem(400, "invalid_input", "cut short")
    for size in [*range(data_start + 60, len(content), 97), len(content) - 1]:
        report = daemon.post("/v1/inspect", content[:size]).ok().json
        assert [warning["code"] for warning in report["warnings"]] == ["damaged_texture"]


def test_size_is_checked_before_decoding(daemon):
    j2c = encode(RGBA, "JPEG2000", no_jp2=True)

    def sized(side, tile):
        return j2c[:8] + struct.pack(">6I", side, side, 0, 0, tile, tile) + j2c[32:]

    for content in (
        png(60000, 60000, 8, 6, []),
        tga(10, 65535, 65535, 32, 0, b""),
        sized(99999, 99999),
    ):
        daemon.post("/v1/inspect", content).problem(413, "too_large", "limit of 4096")
    daemon.post("/v1/inspect", sized(4096, 8)).problem(413, "too_large", "tiles")
    style = j2c.index(b"\xff\x52")
    tiny_blocks = sized(4096, 4096)[: style + 10] + b"\0\0" + j2c[style + 12 :]
    daemon.post("/v1/inspect", tiny_blocks).problem(413, "too_large", "code blocks")


def chunk(kind, content):
    checksum = struct.pack(">I", zlib.crc32(kind + content))
    return struct.pack(">I", len(content)) + kind + content + checksum


def grey_png(*chunks, rows=b"\0\7"):
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0))
    data = chunk(b"IDAT", zlib.compress(rows))
    return b"\x89PNG\r\n\x1a\n" + header + b"".join(chunks) + data + chunk(b"IEND", b"")


def test_transparency_chunk_counts(tmp_path):
    source = write(tmp_path / "a.png", grey_png(chunk(b"tRNS", b"\0\7")))
    kiln("convert", source, tmp_path / "a.tga")
    assert picture(tmp_path / "a.tga").tolist() == [[[7, 7, 7, 0]]]


@pytest.mark.parametrize(
    "file, cause",
    [
        (grey_png(chunk(b"tRNS", b"\0\7")[:-4] + bytes(4)), "transparency chunk"),
        (grey_png(chunk(b"tRNS", b"\7")), "transparency chunk"),
        (grey_png(rows=b"\x09\7"), "damaged PNG"),
        (grey_png(rows=b"\0"), "damaged PNG"),
        (grey_png(rows=bytes(200 << 20)), "far more data"),
    ],
    ids=["checksum", "length", "filter", "too few rows", "surplus"],
)
def test_inspect_refuses_the_png_that_convert_refuses(file, cause, tmp_path):
    source = write(tmp_path / "a.png", file)
    assert cause in kiln("convert", source, tmp_path / "a.tga", status=1).stderr
    assert cause in kiln("inspect", source, status=1).stderr
