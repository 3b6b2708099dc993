"""The servers start when a test first needs them, and are shared by all later tests."""
import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from client_process import Client
from clients import Viewer
from looks import check_seen, check_worn, look_of
from opensim import Simulator
from residents import new_outfit, universal
from worlds import ABROAD, EAST, FAR, HOME, STOCK, Grid, Standalone, start_together


def pytest_itemcollected(item):
    """tests/live/run either prepares a bin folder, or says why it cannot."""
    if not os.environ.get("KILN_LIVE_BIN"):
        reason = os.environ.get("KILN_LIVE_SKIP", "needs to be started by tests/live/run")
        item.add_marker(pytest.mark.skip(reason=reason))


@contextmanager
def running(world):
    try:
        world.start()
        yield world
    finally:
        world.stop()


@pytest.fixture(scope="session")
def grid(tmp_path_factory):
    """Home and East share a simulator, Far has its own, and Stock's lacks the add-on."""
    grid = Grid(tmp_path_factory.mktemp("grid"), [HOME, EAST], [FAR])
    grid.add_simulator(STOCK, robust=grid.robust)
    with running(grid):
        yield grid


@pytest.fixture(scope="session")
def standalone(tmp_path_factory):
    with running(Standalone(tmp_path_factory.mktemp("standalone"), [HOME, EAST, FAR])) as world:
        yield world


@pytest.fixture(params=["grid", "standalone"])
def world(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def small_grid(tmp_path):
    """A grid of one region, for a test that may ruin it."""
    with running(Grid(tmp_path, [HOME])) as world:
        yield world


@pytest.fixture
def small_standalone(tmp_path):
    with running(Standalone(tmp_path, [HOME])) as world:
        yield world


@pytest.fixture
def unchecked_standalone(tmp_path):
    with running(Standalone(tmp_path, [HOME], CheckPublicUrl=False)) as world:
        yield world


@pytest.fixture(scope="session")
def abroad(tmp_path_factory):
    """Another grid: a stock standalone."""
    simulator = Simulator(tmp_path_factory.mktemp("abroad") / "Abroad", [ABROAD])
    try:
        start_together([simulator])
        yield simulator
    finally:
        simulator.kill()


@pytest.fixture(scope="session")
def client(tmp_path_factory):
    client = Client(tmp_path_factory.mktemp("client"))
    yield client
    client.stop()


@pytest.fixture
def log_in(client):
    """Logs a resident in, until the end of the test."""
    viewers = []

    def log_in_one(resident, region="Home", managed=False, kind=Viewer, **options):
        viewer = kind(client, resident, managed)
        viewers.append(viewer)
        viewer.log_in(region, **options)
        return viewer

    yield log_in_one
    with ThreadPoolExecutor(32) as pool:
        list(pool.map(lambda viewer: viewer.log_out(), viewers))


@pytest.fixture
def meet(log_in):
    """Returns a wearer and an observer, once both have the look that is returned third."""

    def meet_in(world, region="Home", with_universal=False, **options):
        observer = log_in(world.resident(), region)
        extra = [universal()] if with_universal else []
        resident = world.resident(new_outfit() + extra)
        wearer = log_in(resident, region, **options)
        look = look_of(world, resident.texts)
        check_seen(observer, resident.id, look)
        check_worn(wearer, look)
        return wearer, observer, look

    return meet_in
