"""The manual's examples run as they are written, and its links lead somewhere."""
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import BUILD, ENVIRONMENT, EXAMPLE, ROOT, ident, kiln, picture

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The folder of the programs, after `make install` into a folder of its own."""
    stage = tmp_path_factory.mktemp("installed")
    subprocess.run(["make", "-s", "-C", BUILD, "install", f"DESTDIR={stage}"], check=True)
    return next(stage.rglob("bin/kiln")).parent


@pytest.fixture(params=["starter", "linden"])
def character(request, installed):
    if request.param == "starter":
        return installed.parent / "share/kiln/starter"
    return request.getfixturevalue("data") / "character"


def run_examples(page, folder, daemon, installed, character, **variables):
    text = (ROOT / "docs" / page).read_text().replace("http://127.0.0.1:8730", daemon.url)
    blocks = re.findall(r"^```(sh|python)\n(.*?)^```", text, re.M | re.S)
    assert blocks
    env = {
        **ENVIRONMENT,
        "PATH": f"{installed}:{ENVIRONMENT['PATH']}",
        "KILN_CHARACTER": str(character),
        "KILN_STATE_DIR": str(daemon.folder / "state"),
        **variables,
    }
    folder.mkdir()
    for language, code in blocks:
        program = ["bash", "-euo", "pipefail"] if language == "sh" else [sys.executable]
        done = subprocess.run(
            [*program, "-c", code], cwd=folder, env=env, capture_output=True, text=True
        )
        assert done.returncode == 0 and "null" not in done.stdout.split(), code + done.stderr


@pytest.mark.parametrize("page", ["api.md", "cli.md", "configuration.md"])
def test_examples(start, tmp_path, installed, character, page):
    daemon = start("--character", character, programs=installed)
    run_examples(page, tmp_path / "empty", daemon, installed, character)


def test_opensim_examples(start, grid, tmp_path, installed, character):
    daemon = start("--character", character, "--grid-url", grid.url, programs=installed)
    variables = {"AGENT": ident(1), "SESSION": ident(2)}
    run_examples("opensim.md", tmp_path / "empty", daemon, installed, character, **variables)


def test_the_example_is_written_out_and_a_changed_file_is_left_alone(tmp_path):
    kiln("example", tmp_path)
    written = sorted((tmp_path / "example").iterdir())
    assert [path.read_bytes() for path in written] == [path.read_bytes() for path in EXAMPLE]
    written[0].write_text("mine")
    assert written[0].name in kiln("example", cwd=tmp_path).stderr
    assert written[0].read_text() == "mine"


def folder_in_use(*launcher, home):
    env = {"PATH": ENVIRONMENT["PATH"], "HOME": str(home)}
    report = subprocess.check_output([*launcher, "character", "info"], env=env)
    return Path(json.loads(report)["folder"]).resolve()


def test_a_character_under_the_programs_prefix_is_found(installed, tmp_path):
    prefix = shutil.copytree(installed.parent, tmp_path / "prefix")
    shutil.copytree(prefix / "share/kiln/starter", prefix / "share/kiln/character")
    if Path("/usr/local/share/kiln/character").exists():
        pytest.skip("this machine has a character installed for every user")
    assert folder_in_use(prefix / "bin/kiln", home=tmp_path) == prefix / "share/kiln/character"


def test_the_character_is_found_where_the_manual_installs_it(tmp_path):
    (place,) = set(re.findall(r"character fetch -o (/\S+)", (ROOT / "README.md").read_text()))
    if subprocess.run(["unshare", "-rm", "mount", "-t", "tmpfs", "none", "/usr/local"]).returncode:
        pytest.skip("a private /usr/local needs a mount namespace")
    script = (
        f"mount -t tmpfs none /usr/local && mkdir -p {place}"
        f' && cp -r {BUILD}/starter/* {place} && exec {BUILD}/kiln "$@"'
    )
    assert folder_in_use("unshare", "-rm", "sh", "-c", script, "sh", home=tmp_path) == Path(place)


@pytest.mark.parametrize("place", ["source", "installed"])
def test_links(installed, place):
    top = ROOT if place == "source" else installed.parent / "share/doc/kiln"
    for page in top / "README.md", *top.glob("docs/*.md"):
        for file, anchor in re.findall(r"\]\((?!http)([^#)]*)#?(.*?)\)", page.read_text()):
            target = page.parent / (file or page.name)
            headings = re.findall(r"^#+ \[?([\w -]+)", target.read_text().replace("'", ""), re.M)
            assert anchor in ["", *(words.lower().replace(" ", "-") for words in headings)], page


def test_the_readmes_picture_is_todays(tmp_path):
    options = "--width 440 --height 640 --turn 15 --background #e8e4de".split()
    kiln("render", ROOT / "etc/example", *options, "-o", tmp_path / "starter.png")
    assert abs(picture(tmp_path / "starter.png") - picture(ROOT / "docs/starter.png")).mean() < 0.5


@pytest.mark.parametrize(
    "line, expected",
    [
        ("kiln ba", "bake"),
        ("kiln render --tu", "--turn"),
        ("kiln character fetch --m", "--mirror"),
        ("kilnd --max-q", "--max-queue"),
    ],
)
def test_completion(line, expected):
    program = line.split()[0]
    script = (
        f". etc/completion/{program}; COMP_WORDS=({line}); COMP_CWORD={line.count(' ')};"
        f' _{program} "$0"; echo "${{COMPREPLY[*]}}"'
    )
    assert (
        subprocess.check_output(
            ["bash", "-c", script, BUILD / program], cwd=ROOT, text=True
        ).strip()
        == expected
    )
