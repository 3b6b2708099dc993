"""The source compiles on systems that differ from this one."""
import re
import subprocess

import pytest

from support import BUILD, ROOT, write

FINISHERS = "md5_digest", "sha256_digest"


def check_compiles(source, config, *flags):
    xml = subprocess.check_output(["pkg-config", "--cflags", "libxml-2.0"], text=True).split()
    strict = ["-std=c11", "-fsyntax-only", "-Werror", "-Wall", "-Wtype-limits"]
    command = ["cc", *strict, *flags, "-include", config, "-I", ROOT, *xml, ROOT / source]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "source", ["bake/compose/kernels.c", "image/jpeg2000/encoder/kernels.c", "core/base/cpu.c"]
)
def test_without_avx2(source, tmp_path):
    config = re.sub(r"#define HAVE_AVX\d+ 1", "", (BUILD / "config.h").read_text())
    check_compiles(source, write(tmp_path / "config.h", config))


def test_with_the_digest_functions_of_nettle_4(tmp_path):
    """Stand-in headers take this system's, and redeclare the functions without a length."""
    write(tmp_path / "nettle/version.h", "#define NETTLE_VERSION_MAJOR 4\n")
    for header, name in ("md5.h", "md5"), ("sha2.h", "sha256"):
        write(
            tmp_path / "nettle" / header,
            f"#include_next <nettle/{header}>\n#undef {name}_digest\n"
            f"void {name}_digest(struct {name}_ctx *, uint8_t *);\n",
        )
    sources = [
        path
        for top in ("core", "image", "bake", "body", "api", "grid", "daemon", "tools")
        for path in (ROOT / top).rglob("*.c")
        if any(name in path.read_text() for name in FINISHERS)
    ]
    assert sources
    for source in sources:
        check_compiles(source, BUILD / "config.h", "-I", tmp_path)
