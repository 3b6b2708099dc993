"""The tree keeps to the layers of docs/architecture.md."""
import re

from support import ROOT

LAYERS = ["core", "bake", "body", "api"]


def text_of(top):
    return "".join(path.read_text() for path in (ROOT / top).rglob("*.[ch]"))


def test_includes_point_one_way():
    shared = [*LAYERS, "settings", "grid"]
    for top in *shared, "daemon", "tools":
        below = shared[: shared.index(top)] if top in shared else shared
        assert {top} <= set(re.findall(r'#include "(\w+)/.*\.h"', text_of(top))) <= {top, *below}


def test_the_lower_floors_have_no_socket_but_that_to_a_child():
    sources = (path for top in LAYERS for path in (ROOT / top).rglob("*.[ch]"))
    network = re.compile(r"<(sys/socket|netdb|netinet/in|curl/curl|microhttpd)\.h>")
    found = {
        path.name: network.findall(path.read_text())
        for path in sources
        if network.search(path.read_text())
    }
    assert found == {"child.c": ["sys/socket"]}


def test_only_its_command_reaches_into_the_load_harness():
    sources = (ROOT / "tools/kiln").glob("*.[ch]")
    users = [path.name for path in sources if b'#include "tools/load/' in path.read_bytes()]
    assert users == ["load.c"]
