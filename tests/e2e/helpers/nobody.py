"""Runs kilnd as another user than the one who owns its files."""
import os
import subprocess

import pytest

from support import BUILD, ENVIRONMENT

NOBODY = 65534
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="files of two users need root")


def run_as_nobody(public, *args, status, env=None):
    """The program is opened first, since the build may lie where that user cannot go."""
    with (BUILD / "kilnd").open("rb") as program:
        done = subprocess.run(
            [f"/proc/self/fd/{program.fileno()}", *map(str, args)],
            env={**ENVIRONMENT, "KILN_CHARACTER": str(public / "character"), **(env or {})},
            pass_fds=[program.fileno()],
            user=NOBODY,
            group=NOBODY,
            extra_groups=[],
            capture_output=True,
            text=True,
            timeout=60,
        )
    assert done.returncode == status, done.stderr
    return done
