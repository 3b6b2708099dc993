"""seeds.py FOLDER: writes a first corpus for each fuzz target, with the inputs that are kept."""
import base64
import io
import json
import re
import struct
import sys
import tarfile
import tempfile
from pathlib import Path

from PIL import Image

import llsd
import objects
from binary_files import animation, clip, mesh_asset, moved_by, rigged, square, words
from support import (
    DATA,
    EXAMPLE,
    ROOT,
    STARTER,
    WHITE,
    b64,
    bake,
    encode,
    example,
    ident,
    noise,
    write,
)


def images():
    colour = Image.fromarray(noise(1, 8, 8, 4))
    for mode in "RGBA", "RGB", "L", "P":
        yield encode(colour.convert(mode))
        yield from (encode(colour.convert(mode), "TGA", rle=rle) for rle in (False, True))
    yield encode(colour, "JPEG2000")
    yield encode(colour, "JPEG2000", no_jp2=True, tile_size=(4, 4), num_resolutions=2)


def codestreams():
    orders = "LRCP", "RLCP", "RPCL", "PCRL", "CPRL"
    for n in range(20):
        picture = Image.fromarray(noise(n, 5, 7, 4)).resize((9 + 4 * n, 70 - 3 * n), Image.BICUBIC)
        yield encode(
            picture.convert(("RGBA", "RGB", "L", "LA")[n % 4]),
            "JPEG2000",
            no_jp2=True,
            irreversible=n % 3 > 0,
            mct=int(n % 4 < 2),
            progression=orders[n % 5],
            num_resolutions=1 + n % 7 % 4,
            quality_layers=[40, 12, 4][: 1 + n % 3],
            **({"precinct_size": (32, 64), "codeblock_size": (8, 16)} if n >= 10 else {}),
        )


def meshes():
    skin = {
        "joint_names": ["mNeck"],
        "bind_shape_matrix": moved_by(0, 0, 1),
        "inverse_bind_matrix": [moved_by(0, 0, 0)],
        "alt_inverse_bind_matrix": [moved_by(0, 0, 0.2)],
        "pelvis_offset": 0.1,
    }
    hulls = {"HullList": b"\4", "Positions": words(*range(12)), "BoundingVerts": words(*range(12))}
    face = square(Weights=b"\0\xff\xff\xff" * 4, Normal=words(*range(12)))
    yield b"".join(map(llsd.to_binary, ([face], skin, hulls, [square()])))
    yield from (llsd.to_binary([square()]), mesh_asset(), rigged(["mNeck"]))
    yield min((path.read_bytes() for path in STARTER.glob("*.llm")), key=len)


def motions():
    yield (ROOT / "etc/wave.bvh").read_bytes()
    yield from (animation({"mNeck": (0.1, 0, 0)}, old=old) for old in (False, True))
    keys = [(1, 0x103, 1, 2, [words(0, 2, 0, 0, 0)]), (2, 0x214, 0, 1, [words(0, 1, 2, 3, 4, 5)])]
    yield clip(keys, [0.5], [(3, bytes(128)), (6, bytes(4))])
    yield from (path.read_bytes() for path in DATA.glob("clips/a_buff*"))
    yield from (path.read_bytes() for path in DATA.glob("animations/1a5f*"))


def messages():
    with tempfile.TemporaryDirectory() as folder:
        document = bake(Path(folder), *EXAMPLE, "--resolution", 64, "--messages", "true")
    for message in document["messages"].values():
        yield from map(base64.b64decode, message.values())


def requests():
    worn = {"data": b64(mesh_asset()), "point": 2, "faces": [ident(1)], "scale": [1, 2, 3]}
    for fields in (
        example(inline=["png"], resolution=64, missing_textures="skip"),
        {"archetype": {"name": "Male Tall"}, "params": {"33": 0.5}, "joints": True},
        {"messages": {"serial": 1, "agent_id": ident(2)}, "legacy_params": True, "cof_version": 3},
        {"attachments": [worn], "textures": {ident(1): b64(next(images()))}, "lod": "low"},
        {"poses": [{"data": b64(next(motions()))}], "time": 0.5, "animate": True, "stance": "t"},
        {"view": "head", "turn": 30, "size": 64, "background": "#102030"},
    ):
        yield json.dumps(fields)


def worn_things():
    every_number = ["ProfileBegin", "ProfileEnd", "ProfileHollow", "PathBegin", "PathTwist"]
    every_number += ["PathTaperX", "PathShearY", "PathSkew", "PathRevolutions", "PathRadiusOffset"]
    turned = objects.entry(turns=0.1, planar=True, material=ident(1))
    changes = "{'am':i2,'ds':true,'tex':[!,u0],'bc':[r1,r0],'ti':[{'r':r1}]}"
    for shape in objects.BOX, objects.TORUS, objects.BOX | {"PathCurve": 128}:
        shape = shape | dict.fromkeys(every_number, 20) | {"State": 2}
        blocks = [(0x10, bytes(range(130, 146))), objects.pbr(ident(1))]
        yield objects.group(objects.part(shape, turned, blocks))
    sculpted = objects.part(blocks=[objects.sculpt(WHITE, 1)])
    yield objects.group(objects.part(objects.BOX | {"State": 1}), sculpted)
    yield from (changes, objects.material(2, 9), objects.pbr_material(ident(1)))
    yield objects.notecard([[ident(1)]], [(2, ident(2))])
    yield objects.notecard(vector=bytes(218), te8=objects.tags(binary=b64(objects.entry())))


def archive():
    item = (
        f"<InventoryItem><Name>Shirt</Name><ID>{ident(1)}</ID><AssetID>{ident(2)}</AssetID>"
        "<AssetType>5</AssetType><Flags>4</Flags><Description>@400</Description></InventoryItem>"
    )
    entries = {
        "archive.xml": b'<archive major_version="1" minor_version="2"/>',
        f"inventory/Outfit__{ident(3)}/Shirt__{ident(1)}.xml": item.encode(),
        f"assets/{ident(2)}_clothing.txt": EXAMPLE[4].read_bytes(),
    }
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as tar:
        for name, content in entries.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            tar.addfile(entry, io.BytesIO(content))
    return out.getvalue()


def write_seeds(folder):
    kinds = (
        "<real>1</real><uuid/><binary>AA==</binary><boolean>1</boolean><string>a</string><undef/>"
    )
    seeds = {
        "wearable": [
            *(path.read_bytes() for path in EXAMPLE),
            EXAMPLE[4].read_text().encode("utf-16"),
        ],
        "archetype": [(STARTER / "genepool.xml").read_bytes()],
        "definition": [path.read_bytes() for path in STARTER.glob("avatar_*.xml")],
        "llsd": [
            f"<llsd><map><key>a</key><array>{kinds}</array></map></llsd>",
            llsd.to_binary([square(), 1, "a"]),
        ],
        "message": messages(),
        "image": images(),
        "decoder": codestreams(),
        "encoder": [
            bytes([size, quality, 3, 5]) + pixels
            for size, quality in ((0, 25), (1, 0), (2, 15), (2, 5))
            for pixels in (b"\0\xff", bytes(range(251)), bytes(700) + b"\xff")
        ],
        "mesh": meshes(),
        "motion": motions(),
        "request": requests(),
        "recipe": [struct.pack("<BHHIBB", 1, 64, 0, 2, kind, 4) + bytes(270) for kind in range(7)],
        "config": [re.sub(r"# (\w+ =)", r"\1", (ROOT / "etc/kilnd.ini").read_text())],
        "iar": [archive()],
        "object": worn_things(),
    }
    for target, contents in seeds.items():
        kept = [path.read_bytes() for path in sorted(ROOT.glob(f"tests/fuzz/inputs/{target}/*"))]
        for number, content in enumerate([*contents, *kept]):
            write(folder / target / f"seed-{number}", content)


if __name__ == "__main__":
    write_seeds(Path(sys.argv[1]))
