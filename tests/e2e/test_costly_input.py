"""Small files that ask for much work. The limit on CPU time is far above what any needs."""
import resource
import struct
import zlib

import pytest

import llsd
from binary_files import mesh_asset
from codestreams import crumbled_codestream, deep_codestream, empty_codestream
from support import EXAMPLE, SANITIZED, encode, kiln, noise, write


def bounded():
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120) if SANITIZED else (10, 10))


def with_tile_length(length):
    file = encode(noise(1, 16, 16), "JPEG2000", no_jp2=True)
    field = file.index(b"\xff\x90") + 6
    return file[:field] + struct.pack(">I", length) + file[field + 4 :]


def with_palette(channels):
    file = encode(noise(1, 16, 16), "JPEG2000")
    content = struct.pack(">HB", 1, channels) + b"\7" * channels + bytes(channels)
    palette = struct.pack(">I4s", len(content) + 8, b"pclr") + content
    stream = file.index(b"jp2c") - 4
    return file[:stream] + palette + file[stream:]


@pytest.mark.parametrize(
    "file, cause",
    [
        (empty_codestream(64, tile=1, layers=60000), "packets"),
        (empty_codestream(512, 512, 60000, levels=0, block_exponent=2), "blocks times layers"),
        (with_palette(255), "palette of 255 channels"),
        (with_tile_length(4 * 10**9), "claims to be longer"),
        (deep_codestream(4096), "more bit planes than the limit"),
        (crumbled_codestream(600), "262144 code blocks"),
    ],
    ids=["tiles", "layers", "palette", "tile length", "planes", "blocks of three bands"],
)
def test_jpeg_2000_is_refused_before_it_is_decoded(file, cause, tmp_path):
    source = write(tmp_path / "a", file)
    done = kiln("convert", source, tmp_path / "a.tga", status=1, preexec_fn=bounded)
    assert cause in done.stderr


def test_xml_is_not_parsed_past_its_first_error(tmp_path):
    defaults = " ".join(f"a{i} CDATA 'x'" for i in range(20000))
    doctype = f"<!DOCTYPE a [<!ATTLIST a {defaults}>]>"
    start = "<!-- -- --><!--<linden_genepool-->"
    text = f"{start}{doctype}<linden_genepool>{'<a/>' * 20000}</linden_genepool>"
    source = write(tmp_path / "a.xml", text)
    assert str(source) in kiln("inspect", source, status=1, preexec_fn=bounded).stderr


def names(pattern, first, count):
    return " ".join(pattern.format(n) for n in range(first, first + count))


def in_namespaces(depth, content):
    opening = (f"<a {names('xmlns:p{0}=%s', 200 * n, 200)}>" for n in range(depth))
    return "".join(opening).replace("%s", '"u"') + content + "</a>" * depth


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: "".join(f"<a {names('n{:x}=%s', 200 * n, 200)}/>" for n in range(3500)), "names"),
        (lambda: names("<?n{:x}?>", 0, 20000), "different names"),
        (lambda: names("<n{:x}/>", 0, 90000), "different names"),
        (lambda: names('<a xmlns:p="{:x}"/>', 0, 90000), "different names"),
        (lambda: in_namespaces(60, f"<b {names('p0:n{}=%s', 0, 250)}/>" * 2000), "in scope"),
    ],
    ids=["attributes", "instructions", "elements", "namespaces", "scopes"],
)
def test_xml_with_too_many_names_is_refused(make, cause, tmp_path):
    text = f"<linden_genepool>{make()}</linden_genepool>".replace("%s", '""')
    done = kiln("inspect", write(tmp_path / "a.xml", text), status=1, preexec_fn=bounded)
    assert "more than the limit" in done.stderr and cause in done.stderr


def test_meshes_of_one_outfit_share_a_limit_on_inflation(tmp_path):
    skin = zlib.compress(llsd.to_binary({"padding": bytes(30 << 20)}))
    meshes = [write(tmp_path / f"{n}.llmesh", mesh_asset(skin=skin) + bytes(n)) for n in range(12)]
    worn = [word for mesh in meshes for word in ("--attach", f"{mesh},point=2")]
    done = kiln("params", *worn, EXAMPLE[0], status=1, preexec_fn=bounded)
    assert "together inflate past the limit" in done.stderr
