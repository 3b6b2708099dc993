"""The tree keeps to the layers of docs/architecture.md."""
import re

from support import ROOT

LAYERS = ["core", "bake", "body"]


def test_includes_point_one_way():
    for top in *LAYERS, "daemon", "tools":
        below = LAYERS[: LAYERS.index(top)] if top in LAYERS else LAYERS
        text = "".join(path.read_text() for path in (ROOT / top).rglob("*.[ch]"))
        assert set(re.findall(r'#include "(\w+)/.*\.h"', text)) == {top, *below}
        assert top not in LAYERS or not re.search(r"<(sys/socket|curl/curl|microhttpd)\.h>", text)
