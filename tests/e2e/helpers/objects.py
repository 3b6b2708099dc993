"""Builders of objects, materials and notecards, and measures of the triangles that come back."""
import json
import struct
import uuid

import numpy as np

from support import ALPHA, INVISIBLE, NULL, WHITE, b64, ident, outfit, wearable

BOX = {"ProfileCurve": 1, "PathCurve": 16, "PathScaleX": 100, "PathScaleY": 100}
TORUS = {"ProfileCurve": 0, "PathCurve": 32, "PathScaleX": 100, "PathScaleY": 175}
SPHERE = {"ProfileCurve": 5, "PathCurve": 32, "PathScaleX": 100, "PathScaleY": 100}
MESH = 5
UPPER_BAKE = "ae2de45c-d252-50b8-5c6e-19f39ce79317"
NO_BODY = wearable(ALPHA, {}, {face: INVISIBLE for face in range(21, 26)})


def raw(asset):
    return uuid.UUID(asset).bytes


def entry(texture=WHITE, colour=(255,) * 4, scale=(1, 1), offset=(0, 0), turns=0, **more):
    """A TextureEntry that is the same on every face."""
    sections = [
        raw(texture),
        bytes(255 - part for part in colour),
        *(struct.pack("<f", each) for each in scale),
        *(struct.pack("<h", round(each * 32767)) for each in offset),
        struct.pack("<h", round(turns * 32768)),
        bytes([0x20 * more.get("fullbright", 0) + 0x40 * more.get("shine", 0)]),
        bytes([2 * more.get("planar", 0)]),
        b"\0",
        raw(more.get("material", NULL)),
    ]
    return b"\0".join(sections)


def extra_params(*blocks):
    packed = (struct.pack("<HI", kind, len(data)) + data for kind, data in blocks)
    return bytes([len(blocks)]) + b"".join(packed)


def sculpt(asset, kind):
    return 0x30, raw(asset) + bytes([kind])


def pbr(asset, faces=range(6)):
    return 0x80, bytes([len(faces)]) + b"".join(bytes([face]) + raw(asset) for face in faces)


def tags(**fields):
    return "".join(f"<{name}>{value}</{name}>" for name, value in fields.items())


def vector(numbers):
    return tags(**dict(zip("XYZW", numbers)))


def part(shape=BOX, faces=None, blocks=(), scale=(1, 1, 1), offset=(0, 0, 0), **more):
    packed = {"TextureEntry": b64(faces or entry()), "ExtraParams": b64(extra_params(*blocks))}
    fields = {"Name": "Thing", "Scale": vector(scale), "OffsetPosition": vector(offset)}
    return tags(SceneObjectPart=tags(**fields | more, Shape=tags(**shape, **packed)))


def group(root, *children):
    others = "".join(tags(Part=child) for child in children)
    return tags(SceneObjectGroup=tags(RootPart=root, OtherParts=others)).encode() + b"\0"


def material(mode, cutoff=0, **more):
    def value_of(value):
        if isinstance(value, list):
            return tags(array="".join(map(value_of, value)))
        return tags(uuid=value) if isinstance(value, str) else tags(integer=value)

    keys = {"AlphaMaskCutoff": cutoff, "DiffuseAlphaMode": mode, **more}
    members = "".join(tags(key=key) + value_of(value) for key, value in keys.items())
    return tags(llsd=tags(map=members)).encode()


def pbr_material(texture, colour=(1, 1, 1, 1), transform=None, shading=None, images=(), **more):
    """The images are the textures from index 1 on."""
    info = {"index": 0, "extensions": {"KHR_texture_transform": transform or {}}}
    shading = {"baseColorTexture": info, "baseColorFactor": colour, **(shading or {})}
    gltf = {
        "images": [{"uri": each} for each in (texture, *images)],
        "textures": [{"source": n} for n in range(1 + len(images))],
        "materials": [{"pbrMetallicRoughness": shading, **more}],
    }
    members = {"data": json.dumps(gltf), "type": "GLTF 2.0"}
    packed = b"".join(
        tag + struct.pack(">I", len(text)) + text.encode()
        for pair in members.items()
        for tag, text in zip((b"k", b"s"), pair)
    )
    return b"<? LLSD/Binary ?>\n{\0\0\0\2" + packed + b"}"


def notecard(wearables=(), attachments=(), vector=b"", **more):
    """Wearables are lists of asset ids, by type. Attachments are pairs of a point and an id."""

    def item(asset, more=""):
        return tags(map=tags(key="item", uuid=asset) + tags(key="asset", uuid=asset) + more)

    layers = (tags(array="".join(map(item, assets))) for assets in wearables)
    attached = (item(asset, tags(key="point", integer=point)) for point, asset in attachments)
    members = {
        "wearables": tags(array="".join(layers)),
        "attachments": tags(array="".join(attached)),
        "visualparams": tags(binary=b64(vector)),
        **more,
    }
    text = tags(llsd=tags(map="".join(tags(key=key) + value for key, value in members.items())))
    header = "Linden text version 2\n{\nLLEmbeddedItems version 1\n{\ncount 0\n}\n"
    return f"{header}Text length {len(text)}\n{text}}}\n"


class Face:
    """One mesh of an export, before skinning, in the avatar's axes and with V upwards."""

    def __init__(self, glb, name):
        primitive = glb.primitive(name)
        corners = glb.array(primitive["indices"]).reshape(-1, 3)
        arrays = {key: glb.array(at).astype(float) for key, at in primitive["attributes"].items()}
        self.points = arrays["POSITION"][:, [2, 0, 1]][corners]
        self.normals = arrays["NORMAL"][:, [2, 0, 1]][corners]
        self.uvs = (arrays["TEXCOORD_0"] * [1, -1] + [0, 1])[corners]
        sides = self.points[:, 1:] - self.points[:, :1]
        self.vector_areas = np.cross(sides[:, 0], sides[:, 1]) / 2
        self.areas = np.linalg.norm(self.vector_areas, axis=1)
        self.material = glb.json["materials"][primitive["material"]]

    def moment(self, axis):
        """The integral of U or V times the position."""
        values = self.uvs[..., axis, None]
        sums = (values * self.points).sum(1) + values.sum(1) * self.points.sum(1)
        return self.areas @ sums / 12


def faces_of(glb):
    return [Face(glb, name) for name in glb.meshes]


def bounds(*corners):
    points = np.concatenate([each.reshape(-1, each.shape[-1]) for each in corners])
    return np.array([points.min(0), points.max(0)])


def alone(*objects, assets=None, **fields):
    """A request in which nothing but the objects is visible."""
    return outfit(
        NO_BODY,
        attachments=[{"data": b64(each), "point": 2} for each in objects],
        textures={ident(number): b64(file) for number, file in (assets or {}).items()},
        **{"size": 64, "resolution": 64, **fields},
    )
