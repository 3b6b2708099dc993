"""`kiln character fetch` against a loopback mirror."""
import functools
import http.server
import threading

import pytest

from support import kiln, kiln_json, write


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def mirror(tmp_path):
    (tmp_path / "mirror").mkdir()
    handler = functools.partial(QuietHandler, directory=tmp_path / "mirror")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_fetched_character_is_then_used(mirror, data, tmp_path):
    for path in (data / "character").iterdir():
        (tmp_path / "mirror" / path.name).symlink_to(path)
    env = {"XDG_DATA_HOME": str(tmp_path / "home"), "KILN_CHARACTER": ""}
    kiln("character", "fetch", "--mirror", mirror, env=env)
    info = kiln_json("character", "info", env=env)
    assert info["vector_size"] == 253 and info["warnings"] == []
    assert (
        info["digest"]
        == kiln_json("character", "info", "--character", data / "character")["digest"]
    )

    write(tmp_path / "home/kiln/character/eyewhite.tga", "damaged")
    assert "1 were downloaded" in kiln("character", "fetch", "--mirror", mirror, env=env).stderr


@pytest.mark.parametrize("content, message", [(None, "404"), ("other bytes", "SHA-256")])
def test_a_bad_mirror_stores_nothing(mirror, tmp_path, content, message):
    if content:
        write(tmp_path / "mirror/attentions.xml", content)
    error = kiln("character", "fetch", "--mirror", mirror, "-o", tmp_path / "out", status=1).stderr
    assert "attentions.xml" in error and message in error
    assert not (tmp_path / "out").exists()
