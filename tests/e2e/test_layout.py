"""The tree keeps to the layers of docs/architecture.md."""
import re

from support import ROOT

LAYERS = ["core", "bake", "body", "api"]


def text_of(top):
    return "".join(path.read_text() for path in (ROOT / top).rglob("*.[ch]"))


def test_includes_point_one_way():
    for top in *LAYERS, "daemon", "tools":
        below = LAYERS[: LAYERS.index(top)] if top in LAYERS else LAYERS
        text = text_of(top)
        assert set(re.findall(r'#include "(\w+)/.*\.h"', text)) == {top, *below}
        assert top not in LAYERS or not re.search(r"<(sys/socket|curl/curl|microhttpd)\.h>", text)


def test_only_its_command_reaches_into_the_load_harness():
    sources = (ROOT / "tools/kiln").glob("*.[ch]")
    users = [path.name for path in sources if b'#include "tools/load/' in path.read_bytes()]
    assert users == ["load.c"]
