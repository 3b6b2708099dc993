"""The tree keeps to the layers of docs/architecture.md."""
import re
from graphlib import TopologicalSorter
from pathlib import Path

from support import ROOT

LAYERS = ["core", "image", "bake", "body", "api"]
TOPS = [*LAYERS, "settings", "grid", "daemon", "tools"]


def text_of(top):
    return "".join(path.read_text() for path in (ROOT / top).rglob("*.[ch]"))


def test_includes_point_one_way():
    shared = [*LAYERS, "settings", "grid"]
    for top in *shared, "daemon", "tools":
        below = shared[: shared.index(top)] if top in shared else shared
        assert {top} <= set(re.findall(r'#include "(\w+)/.*\.h"', text_of(top))) <= {top, *below}


def test_the_lower_layers_have_no_socket_but_that_to_a_child():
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


def test_no_file_includes_its_own_users():
    """A source file and its header count as one. The sorter names any cycle that it meets."""
    uses = {}
    for path in (path for top in TOPS for path in (ROOT / top).rglob("*.[ch]")):
        module = str(path.relative_to(ROOT).with_suffix(""))
        included = re.findall(r'#include "(.*)\.h"', path.read_text())
        uses.setdefault(module, set()).update(set(included) - {module})
    assert set(TopologicalSorter(uses).static_order()) == set(uses)


def test_images_know_nothing_of_avatars():
    text = text_of("image")
    assert set(re.findall(r'#include "core/(\w+)/', text)) == {"base", "format"}
    assert re.findall(r"(?i)\w*(?:avatar|bake|wearable|outfit)\w*", text) == []


def test_only_one_folder_uses_openjpeg():
    sources = (path for top in TOPS for path in (ROOT / top).rglob("*.[ch]"))
    users = {path.parent for path in sources if "<openjpeg.h>" in path.read_text()}
    assert users == {ROOT / "image/jpeg2000/openjpeg"}


def test_the_daemon_has_no_loose_file_but_its_main():
    assert [path.name for path in (ROOT / "daemon").glob("*.[ch]")] == ["main.c"]


def test_tests_are_grouped_as_the_source_is():
    tests = ROOT / "tests/e2e"
    folders = {path.parent.relative_to(tests) for path in tests.rglob("test_*.py")}
    mirrored = folders - {Path("project")}
    assert {folder.parts[:1] for folder in mirrored} == {(top,) for top in TOPS}
    assert all((ROOT / folder).is_dir() for folder in mirrored)
