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


def deep_codestream(side, block_style=0):
    """Four components. Each code block has a packet of its own, with 30 planes in one byte."""
    size = struct.pack(">H8IH", 0, side, side, 0, 0, side, side, 0, 0, 4) + b"\7\1\1" * 4
    style = struct.pack(">BBHB6B", 1, 0, 1, 0, 0, 4, 4, block_style, 0, 0x66)
    steps = b"\x42" + struct.pack(">H", 29 << 11)
    header = stuffed("111" + "1" * 9 + f"{3 * 30 - 2 - 37:07b}" + "0" + f"{1:09b}")
    data = (header + b"\x35") * (4 * (side // 64) ** 2)
    tile = segment(0xFF90, struct.pack(">HIBB", 0, 14 + len(data), 0, 1)) + b"\xff\x93" + data
    headers = segment(0xFF51, size) + segment(0xFF52, style) + segment(0xFF5C, steps)
    return b"\xff\x4f" + headers + tile + b"\xff\xd9"
