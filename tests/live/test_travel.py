"""Wherever a resident goes, the look and the height go too. The universal adds faces 40 to 44."""
import time

import pytest

from clients import post_version
from looks import (
    check_agreed,
    check_height,
    check_presence,
    check_record,
    check_seen,
    check_seen_as_stock,
    check_self_baked,
    check_worn,
    look_of,
)
from opensim import SETTLING_SECONDS, eventually
from residents import Account, new_shirt
from login import SERVER_BAKES
from worlds import Grid


def check_kept(world, region, wearer, observer, look):
    """The look arrives, and none of OpenSim's delayed sends and saves undoes it."""
    resident = wearer.resident
    check_seen(observer, resident.id, look)
    time.sleep(SETTLING_SECONDS)
    check_seen(observer, resident.id, look, seconds=0)
    check_presence(world.simulator_of(region), resident, look)
    check_record(resident, look)


def check_can_change(world, wearer, observer):
    resident = wearer.resident
    wearer.wear(resident.acquire(new_shirt()))
    look = look_of(world, resident.texts)
    check_seen(observer, resident.id, look)
    check_worn(wearer, look)


def test_a_teleport_keeps_the_look(world, meet, log_in):
    wearer, _, look = meet(world, with_universal=True)
    observer = log_in(world.resident(), "Far")
    wearer.teleport("Far")
    assert wearer.handshake.protocols & SERVER_BAKES
    check_kept(world, "Far", wearer, observer, look)
    check_can_change(world, wearer, observer)


def test_a_change_just_before_a_teleport_arrives_too(world, meet, log_in):
    wearer, _, _ = meet(world)
    resident = wearer.resident
    observer = log_in(world.resident(), "Far")

    # A count that is ahead makes kilnd wait for the folder, and the wearer leaves meanwhile.
    wearer.cof_version += 1
    wearer.wear(resident.acquire(new_shirt()))
    wearer.teleport("Far")
    look = look_of(world, resident.texts)
    check_kept(world, "Far", wearer, observer, look)
    check_worn(wearer, look)


def test_a_crossing_keeps_the_look(world, meet, log_in):
    wearer, _, look = meet(world, with_universal=True, x=250)
    observer = log_in(world.resident(), "East")
    wearer.walk_east_into("East")
    assert wearer.handshake.protocols & SERVER_BAKES
    check_kept(world, "East", wearer, observer, look)
    assert observer.view_of(wearer.resident.id).port == observer.port
    check_can_change(world, wearer, observer)


def test_a_child_agent_sees_the_bakes_next_door(world, meet, log_in):
    wearer, _, look = meet(world)
    neighbour = log_in(world.resident(), "East")
    check_seen(neighbour, wearer.resident.id, look)
    assert neighbour.view_of(wearer.resident.id).port == wearer.port
    check_can_change(world, wearer, neighbour)


def test_a_child_agent_is_told_to_post_again(world, log_in):
    viewer = log_in(world.resident())
    port = eventually(lambda: viewer.require_neighbour("East"))
    reply = post_version(viewer.capability("UpdateAvatarAppearance", port), viewer.cof_version)
    assert reply.status == 503
    assert int(reply.headers["Retry-After"]) < 30


@pytest.fixture
def stock_trip(world, request, log_in):
    """A stock region's simulator, an observer there, and the ways there and back to Home."""
    if isinstance(world, Grid):
        observer = log_in(world.resident(), "Stock")
        return world.simulator_of("Stock"), observer, ["Stock"], ["Home"]
    abroad = request.getfixturevalue("abroad")
    observer = log_in(Account(abroad), "Abroad")
    return abroad, observer, ["Abroad", abroad.url], ["Home", world.accounts.url]


def test_a_stock_region_and_back_keeps_the_look(world, meet, stock_trip):
    stock, stock_observer, there, back = stock_trip
    wearer, observer, look = meet(world, with_universal=True)
    resident = wearer.resident

    wearer.teleport(*there)
    assert not wearer.handshake.protocols & SERVER_BAKES
    message = eventually(lambda: stock_observer.view_of(resident.id))
    assert message.version is None
    assert message.vector == look.vector(0)
    assert message.bakes["upper"] == look.bakes["upper"]
    check_height(stock, resident.id, look)
    time.sleep(SETTLING_SECONDS)

    observer.appearances.clear()
    wearer.teleport(*back)
    check_kept(world, "Home", wearer, observer, look)
    check_can_change(world, wearer, observer)


def test_a_change_in_a_stock_region_is_baked_on_return(grid, meet):
    wearer, observer, _ = meet(grid)
    resident = wearer.resident
    wearer.teleport("Stock")
    wearer.wear(resident.acquire(new_shirt()))
    time.sleep(SETTLING_SECONDS)
    wearer.teleport("Home")
    look = look_of(grid, resident.texts)
    check_kept(grid, "Home", wearer, observer, look)
    wearer.post()
    check_worn(wearer, look)


def test_who_bakes_for_themselves_in_a_stock_region_wears_kilns_bakes_again(grid, meet, log_in):
    stock_observer = log_in(grid.resident(), "Stock")
    wearer, observer, look = meet(grid, with_universal=True)
    wearer.teleport("Stock")
    assert wearer.probe_own_bake().status == 404
    wearer.bake_for_itself()
    check_self_baked(stock_observer, wearer)
    time.sleep(SETTLING_SECONDS)

    observer.appearances.clear()
    wearer.teleport("Home")
    check_kept(grid, "Home", wearer, observer, look)


def test_who_comes_home_while_baking_abroad_is_told_of_kilns_bakes(standalone, meet, abroad):
    wearer, observer, _ = meet(standalone)
    wearer.teleport("Abroad", abroad.url)
    label = wearer.view_of_self().cof_version
    time.sleep(SETTLING_SECONDS)
    wearer.teleport("Home", standalone.accounts.url)

    def is_told():
        assert wearer.view_of_self().cof_version > label

    eventually(is_told)
    check_agreed(standalone, wearer, observer)


def test_an_npc_clone_has_the_look_and_keeps_it(world, meet, log_in):
    wearer, observer, look = meet(world, with_universal=True)
    simulator = world.simulator_of("Home")
    clone = simulator.probe(f"clone {wearer.resident.id}")["id"]
    check_seen(observer, clone, look)
    check_height(simulator, clone, look)

    # Kiln may evict bakes that no resident wears, so viewers are now sent to the region.
    check_can_change(world, wearer, observer)
    wearer.log_out()
    check_seen_as_stock(log_in(world.resident()), clone, look)


def test_a_relog_keeps_the_look(world, meet, log_in):
    wearer, observer, _ = meet(world, with_universal=True)
    resident = wearer.resident
    check_can_change(world, wearer, observer)
    look = look_of(world, resident.texts)
    wearer.log_out()

    observer.appearances.clear()
    wearer = log_in(resident)
    check_worn(wearer, look)
    check_kept(world, "Home", wearer, observer, look)


def test_a_look_is_saved_though_the_resident_leaves_after_a_second(world, meet):
    wearer, _, look = meet(world)
    time.sleep(1)
    wearer.log_out()
    check_record(wearer.resident, look)


def test_a_simulator_restart_keeps_the_look(world, meet, log_in):
    wearer, observer, look = meet(world, "Far", with_universal=True)
    simulator = world.simulator_of("Far")
    simulator.shut_down()
    world.start_simulator(simulator)

    observer = log_in(observer.resident, "Far")
    wearer = log_in(wearer.resident, "Far")
    check_worn(wearer, look)
    check_kept(world, "Far", wearer, observer, look)
