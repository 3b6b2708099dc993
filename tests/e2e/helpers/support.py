"""Paths, and builders of the files that the tests feed to Kiln."""
import base64
import io
import json
import os
import resource
import shutil
import subprocess
import uuid
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("KILN_BUILD", ROOT / "build"))
DATA = Path(os.environ.get("KILN_TEST_DATA", ROOT.parent / "shared")).resolve()
NODE_MODULES = ROOT / "build/node/node_modules"
STARTER = BUILD / "starter"
EXAMPLE = sorted((ROOT / "etc/example").iterdir())
SANITIZED = bool(os.environ.get("KILN_SANITIZED"))
# A resolution at which a bake lasts long enough to be overlapped, and far less than any deadline.
LENGTHY = 256 if SANITIZED else 1024
LINDEN = ["--character", DATA / "character", "--assets", DATA / "assets"]
DECODERS = ["opj_decompress", "grk_decompress"]

SHAPE, SKIN, HAIR, EYES, SHIRT, PANTS, SHOES, SOCKS, JACKET = range(9)
SKIRT, ALPHA, TATTOO, PHYSICS, UNIVERSAL = range(12, 17)
NULL = str(uuid.UUID(int=0))
WHITE = "5748decc-f629-461c-9a36-a35a221fe21f"
INVISIBLE = "3a367d1c-bef1-6d43-7595-e88c1e3aadb3"
DEFAULT_AVATAR = "c228d1cf-4b5d-4ba8-84f4-899a0796aa97"

# A sanitizer's report must not pass for Kiln's own exit status 1.
ENVIRONMENT = {
    **{
        key: value
        for key, value in os.environ.items()
        if not key.startswith("KILN_") and not key.lower().endswith("_proxy")
    },
    "KILN_CHARACTER": str(STARTER),
    **({"KILN_DEADLINE": "100"} if SANITIZED else {}),
    "ASAN_OPTIONS": "exitcode=66",
    "UBSAN_OPTIONS": "exitcode=66:print_stacktrace=1",
    "TSAN_OPTIONS": "exitcode=66:halt_on_error=1",
}


def run(program, *args, status=0, env=None, **options):
    done = subprocess.run(
        [BUILD / program, *map(str, args)],
        capture_output=True,
        text=True,
        env={**ENVIRONMENT, **(env or {})},
        timeout=120,
        **options,
    )
    assert done.returncode == status, done.stderr
    return done


def kiln(*args, **options):
    return run("kiln", *args, **options)


def kiln_json(*args, **options):
    return json.loads(kiln(*args, **options).stdout)


def bake(folder, *args, **options):
    kiln("bake", "-o", folder, *args, **options)
    return json.loads((folder / "appearance.json").read_text())


def ident(number):
    return str(uuid.UUID(int=0x7E57 << 112 | number))


def b64(data):
    return base64.b64encode(data).decode()


def wearable(kind, params=None, textures=None, name="Test"):
    params, textures = params or {}, textures or {}
    return "\n".join(
        [
            "LLWearable version 22",
            name,
            "",
            "\tpermissions 0",
            "\t{",
            "\t\tbase_mask\t7fffffff",
            "\t}",
            "\tsale_info\t0",
            "\t{",
            "\t\tsale_type\tnot",
            "\t}",
            f"type {kind}",
            f"parameters {len(params)}",
            *(f"{key} {value}" for key, value in params.items()),
            f"textures {len(textures)}",
            *(f"{key} {value}" for key, value in textures.items()),
            "",
        ]
    )


def archetype(body, name="Test"):
    return (
        f'<linden_genepool version="1.0">\n<archetype name="{name}">\n{body}\n'
        "</archetype></linden_genepool>"
    )


def outfit(*texts, **fields):
    return {"wearables": [{"text": text} for text in texts], **fields}


def example(*more, **fields):
    return outfit(*(path.read_text() for path in EXAMPLE), *more, **fields)


def shirt(number):
    """A shirt whose colour differs for each number below 64 ** 3."""
    colour = {803 + i: (number // 64**i % 64) / 64 for i in range(3)}
    return wearable(SHIRT, colour, {1: WHITE})


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def encode(pixels, kind="PNG", **options):
    out = io.BytesIO()
    image = pixels if isinstance(pixels, Image.Image) else Image.fromarray(np.uint8(pixels))
    image.save(out, kind, **options)
    return out.getvalue()


def noise(seed, *shape):
    return np.random.default_rng(seed).integers(0, 256, shape, dtype=np.uint8)


def noisy(seed, **fields):
    """An outfit with a texture of its own, which does not compress."""
    return example(
        wearable(SHIRT, {800: 1}, {1: ident(1)}),
        resolution=128,
        textures={ident(1): b64(encode(noise(seed, 128, 128, 3)))},
        **fields,
    )


def picture(source, mode="RGBA"):
    file = io.BytesIO(source) if isinstance(source, bytes) else source
    return np.asarray(Image.open(file).convert(mode)).astype(int)


def planes(png, mask_png):
    return np.dstack([picture(png), picture(mask_png, "L")])


def planes_in(folder, slot):
    return planes(folder / f"{slot}.png", folder / f"{slot}.mask.png")


def decode_j2c(data, scratch, *flags, tool="opj_decompress"):
    """The components of a codestream, by a decoder's own command."""
    for old in scratch.glob("decoded*.pgx"):
        old.unlink()
    source = write(scratch / "coded.j2k", data)
    subprocess.run(
        [tool, "-i", source, "-o", scratch / "decoded.pgx", *flags],
        check=True,
        capture_output=True,
        timeout=60,
    )
    components = []
    for path in sorted(scratch.glob("decoded*.pgx")):
        header, samples = path.read_bytes().split(b"\n", 1)
        width, height = map(int, header.split()[-2:])
        components.append(np.frombuffer(samples, np.uint8).reshape(height, width))
    return np.dstack(components).astype(int)


def stretched(image, size):
    image = image.astype(float)
    while max(image.shape[:2]) > size:
        image = np.pad(image, [(0, image.shape[0] % 2), (0, image.shape[1] % 2), (0, 0)], "edge")
        image = np.floor(
            (image[::2, ::2] + image[1::2, ::2] + image[::2, 1::2] + image[1::2, 1::2] + 2) / 4
        )
    for _ in range(2):
        at = np.clip((np.arange(size) + 0.5) * len(image) / size - 0.5, 0, len(image) - 1)
        low, part = at.astype(int), (at % 1)[:, None, None]
        image = (
            image[low] * (1 - part) + image[np.minimum(low + 1, len(image) - 1)] * part
        ).swapaxes(0, 1)
    return image


def psnr(a, b):
    return 10 * np.log10(255**2 / max(((a - b) ** 2).mean(), 1e-12))


def is_at_hand(decoder):
    """The second decoder is a second opinion, which some systems do not have."""
    return decoder == DECODERS[0] or bool(shutil.which(decoder))


def check_quality(j2c, baked, scratch, least=45):
    for tool in filter(is_at_hand, DECODERS):
        decoded = decode_j2c(j2c, scratch, tool=tool)
        assert decoded.shape == baked.shape
        for c in range(5):
            if (baked[..., c] == baked[0, 0, c]).all():
                assert (decoded[..., c] == baked[..., c]).all(), (tool, c)
            assert psnr(decoded[..., c], baked[..., c]) >= least, (tool, c)


def ids_of(document):
    return {slot: entry["id"] for slot, entry in document["bakes"].items()}


def warnings_of(document):
    return [warning["code"] for warning in document["warnings"]]


def bounded():
    """For a child process: a limit on CPU time far above what any input of the tests needs."""
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120) if SANITIZED else (10, 10))


def sliders(*args):
    order = [slider["id"] for slider in kiln_json("character", "info")["sliders"]]
    return dict(zip(order, kiln_json("params", *args)["visual_params"]))


def explained(path, text):
    return kiln_json("inspect", write(path, text))
