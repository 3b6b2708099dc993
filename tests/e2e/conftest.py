"""The fixtures that tests in any folder may use."""
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from population import Population
from robust import Robust
from server import Daemon
from stores import Postgres, SqliteStore
from support import DATA, EXAMPLE, LINDEN, STARTER


@pytest.fixture(scope="session")
def data():
    """Linden's character and the recorded results, which the project may not carry."""
    if not (DATA / "conformance").is_dir():
        report = pytest.fail if os.environ.get("KILN_REQUIRE_TEST_DATA") else pytest.skip
        report("needs the test data: set KILN_TEST_DATA")
    return DATA


@pytest.fixture
def tmp_path(tmp_path, request):
    """Only a failed test's files are kept: all would fill the /tmp that Debian 13 has in memory."""
    failures = request.session.testsfailed
    yield tmp_path
    if request.session.testsfailed == failures:
        shutil.rmtree(tmp_path, ignore_errors=True)


@pytest.fixture
def start(tmp_path):
    """Starts daemons. Those of one test share a store unless given a folder."""
    started = []

    def start_one(*flags, folder=tmp_path, **options):
        started.append(Daemon(folder, *flags, **options))
        return started[-1]

    yield start_one
    for daemon in started:
        daemon.process.terminate()
    for daemon in started:
        daemon.stop()


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as running:
        yield running


@pytest.fixture(params=["sqlite", "postgres"])
def store(request, tmp_path):
    if request.param == "sqlite":
        return SqliteStore(tmp_path / "state/kiln.db")
    return request.getfixturevalue("postgres").new_store()


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def on_each_store(request, tmp_path_factory):
    flags = (
        request.getfixturevalue("postgres").new_store().flags if request.param == "postgres" else []
    )
    running = Daemon(tmp_path_factory.mktemp("each"), *flags)
    yield running
    running.stop()


@pytest.fixture(scope="session")
def daemon(tmp_path_factory):
    """One daemon with the starter character, for tests that do not mind company."""
    running = Daemon(tmp_path_factory.mktemp("starter"))
    yield running
    running.stop()


@pytest.fixture(scope="session")
def linden(data, tmp_path_factory):
    running = Daemon(tmp_path_factory.mktemp("linden"), *LINDEN)
    yield running
    running.stop()


@pytest.fixture
def servers():
    started = []
    yield lambda kind=Robust: started.append(kind()) or started[-1]
    for server in started:
        server.shutdown()
        server.server_close()


@pytest.fixture
def grid(servers):
    robust = servers()
    for path in EXAMPLE:
        robust.wear(path.read_text(), "@400" if "shirt" in path.name else "")
    return robust


@pytest.fixture
def people(servers):
    return servers(Population)


@pytest.fixture
def kilnd(start, grid):
    return lambda *flags: start("--grid-url", grid.url + "/", *flags)


@pytest.fixture
def public():
    """A folder that every user may read, and that a service's sandbox does not hide."""
    with tempfile.TemporaryDirectory(dir="/dev/shm") as name:
        Path(name).chmod(0o755)
        shutil.copytree(STARTER, Path(name) / "character")
        subprocess.run(["chmod", "-R", "a+rX", name], check=True)
        yield Path(name)
