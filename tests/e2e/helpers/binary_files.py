"""Mesh assets, animations and Sims 3 clips, built from the formats' public pages."""
import struct
import zlib

import numpy as np

import llsd


def words(*values):
    return np.array(values, "<u2").tobytes()


def square(**changes):
    """A face of side 1 that looks along +X."""
    top = 65535
    face = {
        "Position": words(0, 0, 0, 0, top, 0, 0, top, top, 0, 0, top),
        "PositionDomain": {"Min": [0.0, -0.5, -0.5], "Max": [0.0, 0.5, 0.5]},
        "TexCoord0": words(0, 0, top, 0, top, top, 0, top),
        "TexCoord0Domain": {"Min": [0.0, 0.0], "Max": [1.0, 1.0]},
        "TriangleList": words(0, 1, 2, 0, 2, 3),
        **changes,
    }
    return {key: value for key, value in face.items() if value is not None}


def moved_by(x, y, z):
    return [1.0, 0, 0, 0, 0, 1.0, 0, 0, 0, 0, 1.0, 0, x, y, z, 1.0]


def mesh_asset(**blocks):
    """A block given as bytes is taken to be compressed already."""
    blocks = {
        "high_lod": [square()],
        "physics_convex": {"BoundingVerts": words(*range(12))},
        **blocks,
    }
    header, body = {"version": 1}, b""
    for name, block in blocks.items():
        packed = block if isinstance(block, bytes) else zlib.compress(llsd.to_binary(block))
        header[name] = {"offset": len(body), "size": len(packed)}
        body += packed
    return llsd.to_binary(header) + body


def rigged(names, offsets=None, **skin):
    """The square, wholly weighted to the first joint."""
    skin = {
        "joint_names": names,
        "bind_shape_matrix": moved_by(0, 0, 0),
        "inverse_bind_matrix": [moved_by(0, 0, 0)] * len(names),
        **({"alt_inverse_bind_matrix": [moved_by(*at) for at in offsets]} if offsets else {}),
        **skin,
    }
    return mesh_asset(high_lod=[square(Weights=b"\0\xff\xff\xff" * 4)], skin=skin)


def animation(turns, priority=3, hand=1, emote="", old=False):
    """One second of {joint: (x, y, z)}: a quaternion's vector, or degrees in version 0.1."""
    data = struct.pack("<HHif", not old, old, priority, 1) + emote.encode() + b"\0"
    data += struct.pack("<ffiffII", 0, 1, 0, 0, 0, hand, len(turns))
    for joint, turn in turns.items():
        key = struct.pack("<4f", 0, *turn) if old else words(0, *((v + 1) * 32767.5 for v in turn))
        data += joint.encode() + b"\0" + struct.pack("<ii", priority, 1) + key + bytes(4)
    return data + bytes(4)


def clip(curves=(), floats=(), events=(), name="a_test_x"):
    """Curves are (target, type, offset, scale, [key bytes]), and events (type, details)."""
    names = name.encode() + b"\0test.ma\0"
    names_at = 48 + 20 * len(curves)
    data_at = names_at + len(names)
    table, data = b"", struct.pack(f"<{len(floats)}f", *floats)
    for target, kind, offset, scale, keys in curves:
        table += struct.pack("<IIffHH", data_at + len(data), target, offset, scale, len(keys), kind)
        data += b"".join(keys)
    places = (48, data_at, names_at, names_at + len(name) + 1)
    section = b"_pilC3S_" + struct.pack(
        "<IIfHH6I", 2, 0, 0.25, 9, 0, len(curves), len(floats), *places
    )
    section += table + names + data

    listed = b"".join(
        struct.pack("<HHIfffII", kind, 0xC1E4, n, n / 2, -1, -1, 0, 4) + b"name\0\0\0\0" + details
        for n, (kind, details) in enumerate(events)
    )
    after = 48 + len(section)
    header = struct.pack(
        "<8I16x", 0x6B20C4F3, 0, len(section), 48 - 12, 0, after - 20, after - 20, 0
    )
    return (
        header
        + section
        + b"x\0~~=CE="
        + struct.pack("<4I", 0x103, len(events), len(listed), 4)
        + listed
    )
