"""The commands of docs/operation.md, as they are written, under systemd. `run` starts this.

The tests are one story, and must run in this order. They change the system that they run on.
"""
import functools
import http.server
import os
import re
import subprocess
import textwrap
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from server import Client, wait_until
from support import DATA, ROOT, example, ident, ids_of, picture, shirt

SETTINGS = "/etc/kiln/kilnd.ini"
pytestmark = pytest.mark.skipif(
    os.environ.get("USER") != "tester", reason="needs `run`'s container"
)


def shell(script, status=0, cwd=ROOT):
    done = subprocess.run(
        ["bash", "-exo", "pipefail", "-c", script],
        cwd=cwd,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == status, done.stdout[-4000:]
    return re.sub(r"(?m)^\++ .*\n", "", done.stdout)


def steps(heading, block=0):
    text = (ROOT / "docs/operation.md").read_text()
    section = re.search(rf"^#+ {heading}\n(.*?)(?=^#|\Z)", text, re.M | re.S)[1]
    return textwrap.dedent(re.findall(r"^\n((?: {4}.*\n)+)", section, re.M)[block])


def api():
    token = Path("/etc/kiln/token").exists() and shell("sudo cat /etc/kiln/token").strip()
    return Client(8730, token and {"Authorization": f"Bearer {token}"})


def is_ready():
    with suppress(OSError):
        return api().get("/readyz").status == 200


def journal(*flags):
    return shell(" ".join(["sudo journalctl --sync; sudo journalctl -u kilnd -o cat", *flags]))


def main_process():
    return shell("systemctl show kilnd --property MainPID --value")


@contextmanager
def mirror_of_character():
    """The container cannot reach Linden's repository."""
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=DATA / "character")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def test_installing():
    """`run` has built the package already."""
    script = steps("Installing").replace("./run deb\n", "")
    has_data = (DATA / "character").is_dir()
    with mirror_of_character() as mirror:
        instead = rf"\g<0> --mirror {mirror}" if has_data else ""
        shell(re.sub(r"sudo kiln character fetch .*", instead, script))
    document = api().dress(ident(1), example()).ok().json
    assert document["character"]["starter"] != has_data


def test_a_bake_outside_the_checkout(tmp_path):
    shell("kiln example; kiln bake example -o out", cwd=tmp_path)
    served = api().get(api().bake(example())["bakes"]["upper"]["png"]).ok().body
    assert (picture(tmp_path / "out/upper.png") == picture(served)).all()


def test_the_installed_manuals_links_lead_somewhere():
    top = Path("/usr/share/doc/kiln")
    for page in top / "README.md", *top.glob("docs/*.md"):
        for file in re.findall(r"\]\((?!http)([^#)]+)", page.read_text()):
            assert (page.parent / file).exists(), (page, file)


def test_a_token_file_of_roots_fails_the_check_and_the_service_alike():
    shell(f"sudo cp {SETTINGS} /root/kilnd.ini; sudo sh -c 'umask 077; echo a >/etc/kiln/mine'")
    shell(rf"printf '[server]\ntoken_file = /etc/kiln/mine\n' | sudo tee {SETTINGS}")
    assert "LoadCredential=token:/etc/kiln/mine" in shell(steps("Changing the settings"), status=2)
    shell("sudo systemctl restart kilnd", status=1)
    assert "belongs to root" in journal("-p err")
    shell(f"sudo cp /root/kilnd.ini {SETTINGS}")


def test_credentials():
    shell(steps("Credentials"))
    shell(rf"printf '[server]\nlisten = 0.0.0.0:8730\n' | sudo tee -a {SETTINGS}")
    assert "is valid" in shell(steps("Changing the settings"))
    assert "is valid" in shell(f"kilnd --config {SETTINGS} --check-config")
    Client(8730).appearance(ident(1)).problem(401, "unauthorized")
    api().appearance(ident(1)).ok()


def test_the_journal_has_priorities():
    shown = shell(steps("Monitoring"))
    assert " error " in shown and " info " not in shown and "<3>" not in shown
    assert " info listening" in journal("-p info")


def test_socket_activation():
    shell(steps("Socket activation"))
    Client(8731).get("/healthz").ok()
    shell("sudo systemctl stop kilnd")
    api().appearance(ident(1)).ok()


def test_backups():
    assert "--state-dir /var/lib/kiln" in shell("sudo kilnd --backup /root/wrong.db", status=1)
    assert "/var/lib/kiln/kiln.db, with 1 agent," in shell(steps("Backups"))


def test_a_copy_that_belongs_to_root_is_named():
    shell(re.sub(r"sudo chown .*", "", steps("Restoring")), status=1)
    assert re.search(r"kiln\.db: permission denied; it belongs to \w+", journal("-p err"))


@pytest.mark.parametrize("has_sockets", [True, False])
def test_restoring(has_sockets):
    if not has_sockets:
        shell("sudo systemctl disable kilnd.socket kilnd-public.socket")
    shell(steps("Restoring"))
    saved = ids_of(api().appearance(ident(1)).ok().json)
    assert ids_of(api().dress(ident(1), example(shirt(1))).ok().json) != saved
    shell(steps("Restoring"))
    assert ids_of(api().appearance(ident(1)).ok().json) == saved
    shell("systemctl is-active kilnd.socket kilnd-public.socket", status=0 if has_sockets else 3)


def test_upgrading():
    shell(steps("Socket activation"))
    document, before = api().appearance(ident(1)).ok().json, main_process()
    assert "is valid" in shell(steps("Upgrading"))
    wait_until(is_ready)
    assert main_process() != before and api().appearance(ident(1)).ok().json == document
    Client(8731).get("/healthz").ok()


def test_removing():
    shell(steps("Uninstalling"))
    assert not re.search(r":873[01]\b", shell("ss -ltn"))
    shell("sudo test -s /var/lib/kiln/kiln.db")
    shell(steps("Uninstalling", block=1))
    assert shell("sudo find /etc /usr /var/lib -iname '*kiln*'") == ""
