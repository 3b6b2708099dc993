"""Text files as editors and other programs save them give the clean file's result."""
import json
import re

import pytest

from support import EXAMPLE, ROOT, STARTER, kiln_json, outfit, write

FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "blank lines first": lambda text: ("\n \n" + text).encode(),
    "trailing spaces": lambda text: text.replace("\n", " \n").encode(),
    "spaces for tabs": lambda text: text.replace("\t", "    ").encode(),
    "upper-case ids": lambda text: re.sub(
        r"6b696c6e-[-\w]+", lambda found: found[0].upper(), text
    ).encode(),
    "wrong declaration": lambda text: text.replace(
        '"US-ASCII"', '"utf-16" standalone="true"'
    ).encode(),
}
NAME = "Caf\u00e9 \u2013 \u20ac5"
every_form = pytest.mark.parametrize("save", FORMS.values(), ids=FORMS)


@every_form
@pytest.mark.parametrize(
    "source, name",
    [(EXAMPLE[4], "Striped shirt"), (STARTER / "genepool.xml", "Male Tall")],
    ids=["wearable", "archetype"],
)
def test_files(daemon, save, source, name):
    text = source.read_text().replace(name, NAME)
    report = daemon.post("/v1/inspect", save(text)).ok().json
    assert report == daemon.post("/v1/inspect", text.encode()).json and NAME in str(report)


@every_form
def test_bvh(daemon, save):
    text = (ROOT / "etc/wave.bvh").read_text()
    report = daemon.post("/v1/inspect", save(text)).ok().json
    assert report == daemon.post("/v1/inspect", text).json and len(report["joints"]) == 2


def test_a_decimal_comma_in_a_bvh_file(daemon):
    text = (ROOT / "etc/wave.bvh").read_text().replace("12.5", "12,5")
    daemon.post("/v1/inspect", text).problem(400, "invalid_input", "12,5")


@every_form
def test_json_requests(daemon, save):
    body = outfit(EXAMPLE[0].read_text().replace("Example", NAME), params={"637": 0.5})
    saved = save(json.dumps(body, indent="\t", ensure_ascii=False))
    assert daemon.post("/v1/params", saved).ok().json == daemon.post("/v1/params", body).json


@every_form
def test_configuration(start, tmp_path, save):
    write(tmp_path / NAME / EXAMPLE[0].name, "")
    text = f"# {NAME}\n[bake]\n\tassets\t= {tmp_path / NAME}\n\tworkers = 3\n"
    assert start("--config", write(tmp_path / "k.ini", save(text))).metric("kiln_workers") == 3


def test_a_wearable_without_its_blank_lines(tmp_path):
    squeezed = write(tmp_path / "w", EXAMPLE[4].read_text().replace("\n\n", "\n"))
    assert kiln_json("inspect", squeezed) == kiln_json("inspect", EXAMPLE[4])
