"""The manual's examples run as they are written, and its links lead somewhere."""
import re
import subprocess
import sys

import pytest

from support import BUILD, ENVIRONMENT, ROOT, ident, kiln, picture

pytestmark = pytest.mark.slow


def run_examples(page, folder, daemon, **env):
    (folder / "etc").symlink_to(ROOT / "etc")
    (folder / "out").symlink_to(daemon.folder)
    text = (ROOT / "docs" / page).read_text().replace("http://127.0.0.1:8730", daemon.url)
    blocks = re.findall(r"^```(sh|python)\n(.*?)^```", text, re.M | re.S)
    assert blocks
    env = {**ENVIRONMENT, "PATH": f"{BUILD}:{ENVIRONMENT['PATH']}", **env}
    for language, code in blocks:
        program = ["bash", "-euo", "pipefail"] if language == "sh" else [sys.executable]
        done = subprocess.run(
            [*program, "-c", code], cwd=folder, env=env, capture_output=True, text=True
        )
        assert done.returncode == 0 and "null" not in done.stdout.split(), code + done.stderr


@pytest.mark.parametrize("page", ["api.md", "cli.md", "configuration.md", "operation.md"])
def test_examples(daemon, tmp_path, page):
    run_examples(page, tmp_path, daemon)


def test_opensim_examples(start, grid, tmp_path):
    daemon = start("--grid-url", grid.url, folder=tmp_path / "daemon")
    run_examples("opensim.md", tmp_path, daemon, AGENT=ident(1), SESSION=ident(2))


def test_links():
    for page in ROOT / "README.md", *ROOT.glob("docs/*.md"):
        for file, anchor in re.findall(r"\]\((?!http)([^#)]*)#?(.*?)\)", page.read_text()):
            target = page.parent / (file or page.name)
            headings = re.findall(r"^#+ \[?([\w ]+)", target.read_text().replace("'", ""), re.M)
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
