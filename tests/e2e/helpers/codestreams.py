"""JPEG 2000 codestreams that no encoder would write."""
import struct


def segment(marker, content):
    return struct.pack(">HH", marker, len(content) + 2) + content


def empty_codestream(side, tile, layers, levels=5, block_exponent=6):
    """Four components, and one byte of data in each tile."""
    size = struct.pack(">H8IH", 0, side, side, 0, 0, tile, tile, 0, 0, 4) + b"\7\1\1" * 4
    block = block_exponent - 2
    style = struct.pack(">BBHB5B", 0, 0, layers, 0, levels, block, block, 0, 1)
    steps = b"\x40" + b"\x48" * (3 * levels + 1)
    tiles = b"".join(
        segment(0xFF90, struct.pack(">HIBB", index, 15, 0, 1)) + b"\xff\x93\0"
        for index in range((side // tile) ** 2)
    )
    headers = segment(0xFF51, size) + segment(0xFF52, style) + segment(0xFF5C, steps)
    return b"\xff\x4f" + headers + tiles + b"\xff\xd9"


def stuffed(bits):
    """A packet header. After a byte of all ones comes one of seven bits."""
    out = b""
    while bits or out.endswith(b"\xff"):
        size = 7 if out.endswith(b"\xff") else 8
        out, bits = out + bytes([int(bits[:size].ljust(size, "0"), 2)]), bits[size:]
    return out


def one_tile(side, channels, style, steps, data, comment=b""):
    size = struct.pack(">H8IH", 0, side, side, 0, 0, side, side, 0, 0, channels)
    headers = segment(0xFF51, size + b"\7\1\1" * channels)
    headers += segment(0xFF52, style) + segment(0xFF5C, steps) + segment(0xFF64, b"\0\1" + comment)
    tile = segment(0xFF90, struct.pack(">HIBB", 0, 14 + len(data), 0, 1)) + b"\xff\x93" + data
    return b"\xff\x4f" + headers + tile + b"\xff\xd9"


def crumbled_codestream(side):
    """Precincts of two samples a side, so that each of three bands has blocks of one sample."""
    style = struct.pack(">BBHB7B", 1, 0, 1, 0, 1, 4, 4, 0, 1, 0xFF, 0x11)
    packet = stuffed("1" + "1100001" * 3) + b"\x35" * 3
    return one_tile(side, 1, style, b"\x40" + b"\x48" * 4, b"\0" + packet * (side // 2) ** 2)


def deep_codestream(side, block_style=0, planes=30, seed=0):
    """Four components. Each code block has a packet of its own, with all its planes in one byte."""
    style = struct.pack(">BBHB6B", 1, 0, 1, 0, 0, 4, 4, block_style, 0, 0x66)
    steps = b"\x42" + struct.pack(">H", planes - 1 << 11)
    passes = 3 * planes - 2
    length = f"{1:0{2 + passes.bit_length()}b}"
    header = stuffed("111" + "1" * 9 + f"{passes - 37:07b}" + "0" + length)
    data = (header + b"\x35") * (4 * (side // 64) ** 2)
    return one_tile(side, 4, style, steps, data, b"%d" % seed)
