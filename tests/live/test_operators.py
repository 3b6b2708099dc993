"""What an operator does: configure, check, command, and take the add-on out again."""
import time

import pytest

from looks import check_agreed, check_seen, check_self_baked, look_of
from opensim import SETTLING_SECONDS, Region, Simulator
from residents import new_shirt
from support import DATA, run
from login import SERVER_BAKES
from worlds import NO_STOCK_STACK, OFF, start_together


def check_stock(log_in, resident, other, region="Home"):
    """A client bakes for itself, and another sees that."""
    observer = log_in(other, region)
    wearer = log_in(resident, region)
    assert not wearer.handshake.protocols & SERVER_BAKES
    assert not wearer.capability("UpdateAvatarAppearance")
    wearer.bake_for_itself()
    check_self_baked(observer, wearer)
    return wearer


@pytest.fixture
def join_grid(grid, tmp_path):
    """Starts one more simulator, with these settings for the add-on."""
    joined = []

    def join(region, settings):
        simulator = Simulator(tmp_path / region.name, [region], grid.robust)
        joined.append(simulator)
        simulator.install_addon(settings)
        start_together([simulator])
        return simulator

    yield join
    for simulator in joined:
        simulator.kill()


def test_a_missing_setting_is_named_and_the_region_works(grid, join_grid, log_in):
    simulator = join_grid(Region("Unset", 1030, 1000), NO_STOCK_STACK)
    simulator.wait_for(OFF + r"(?s:.{0,400})ApiUrl =")
    check_stock(log_in, grid.resident(), grid.resident(), "Unset")


def test_the_stock_stack_left_on_is_named_and_the_region_works(grid, join_grid, log_in):
    simulator = join_grid(Region("Doubled", 1040, 1000), {"Kiln": grid.api})
    simulator.wait_for(OFF + r"(?s:.{0,400})Setup_LLUDPServerShim = disabled")
    check_stock(log_in, grid.resident(), grid.resident(), "Doubled")


@pytest.mark.parametrize("kind", ["small_grid", "small_standalone"])
def test_taking_the_addon_out_leaves_a_stock_opensim(kind, request, meet, log_in):
    world = request.getfixturevalue(kind)
    wearer, observer, _ = meet(world)
    wearer.log_out()
    observer.log_out()
    for server in reversed(world.servers):
        server.shut_down()
        server.remove_addon()
    world.kilnd.stop()
    world.start_servers()

    assert not check_stock(log_in, wearer.resident, observer.resident).bake_url
    assert not any("[KILN]" in server.log for server in world.servers)


def test_an_idle_grid_logs_nothing(small_grid):
    time.sleep(SETTLING_SECONDS)
    marks = small_grid.marks()
    time.sleep(2 * SETTLING_SECONDS)
    assert [server.log[mark:] for server, mark in marks.items()] == ["", ""]


def test_status_shows_the_state_and_the_agents(world, meet):
    wearer, _, _ = meet(world)
    simulator = world.simulator_of("Home")
    said = simulator.command("kiln status")
    assert world.api["ApiUrl"] in said
    assert wearer.resident.first in said
    assert "ready" in said and "not ready" not in said
    with world.outage("down"):
        assert "not ready" in simulator.command("kiln status")


@pytest.mark.parametrize("naming", ["{0.first} {0.last}", "{0.id}"], ids=["name", "id"])
def test_rebake_finds_a_change_that_the_viewer_has_not_posted(world, naming, meet):
    wearer, observer, _ = meet(world)
    resident = wearer.resident
    resident.change_on_the_server(resident.acquire(new_shirt()))
    world.simulator_of("Home").command("kiln rebake " + naming.format(resident))
    check_seen(observer, resident.id, look_of(world, resident.texts))


def test_rebake_all_finds_everybodys_changes(world, meet):
    wearer, observer, _ = meet(world)
    # Until a login's report has been found to fit the folder, it would count against a change.
    time.sleep(SETTLING_SECONDS)
    for viewer in (wearer, observer):
        viewer.resident.change_on_the_server(viewer.resident.acquire(new_shirt()))
    assert "Rebaking all" in world.simulator_of("Home").command("kiln rebake all")
    check_agreed(world, wearer, observer)
    check_agreed(world, observer, wearer)


def check_grid(url, *flags, status):
    character = ["--character", DATA / "character"]
    return run("kilnd", "--check-grid", *character, "--grid-url", url, *flags, status=status).stdout


def test_check_grid_accepts_the_right_port(world):
    check_grid(world.grid_url, status=0)


def test_check_grid_names_robusts_public_port(grid):
    assert "public port" in check_grid(grid.robust.url, status=1)


def test_check_grid_names_a_simulators_port(world):
    assert "standalone" in check_grid(world.simulator_of("Home").url, status=1)


def test_check_grid_notices_that_xbakes_is_off(world):
    assert "XBakes" in check_grid(world.grid_url, "--publish-xbakes", "yes", status=1)
