"""
A client wears what its folder does not list: a bot by its own choice, a traveller by OpenSim's.
"""
import time

import pytest

from clients import Bot
from looks import check_agreed, check_record, check_seen, check_self_baked
from opensim import SETTLING_SECONDS
from residents import new_shirt, real
from services import Services
from support import PANTS, SHIRT, SKIRT


def test_a_bot_changes_by_its_folder_without_posting(world, meet):
    bot, observer, _ = meet(world, kind=Bot)
    bot.wear_by_link(bot.resident.acquire(new_shirt()))
    check_agreed(world, bot, observer)


def test_a_bot_changes_without_its_folder_and_keeps_that(world, meet, log_in):
    bot, observer, _ = meet(world, kind=Bot)
    resident = bot.resident
    bot.wear_without_link(resident.acquire(new_shirt()))
    look = check_agreed(world, bot, observer)
    check_record(resident, look)

    bot.log_out()
    observer = log_in(world.resident())
    bot = log_in(resident, kind=Bot)
    check_seen(observer, resident.id, look)

    bot.take_off_without_link(PANTS)
    look = check_agreed(world, bot, observer)
    observer = log_in(world.resident(), "Far")
    bot.teleport("Far")
    time.sleep(SETTLING_SECONDS)
    check_seen(observer, resident.id, look, seconds=0)
    check_record(resident, look)


def test_a_bots_changes_without_its_folder_add_up(world, meet, log_in):
    bot, observer, _ = meet(world, kind=Bot)
    resident = bot.resident
    for text in new_shirt(), real("universal/04-skirt.clothing"):
        bot.wear_without_link(resident.acquire(text))
        look = check_agreed(world, bot, observer)
    check_record(resident, look)

    # After a login, the library often knows only what it puts on from then on.
    bot.log_out()
    bot = log_in(resident, kind=Bot)
    bot.forgotten = {item.id for item in resident.links}
    check_agreed(world, bot, observer)
    bot.wear_without_link(resident.acquire(real("every-garment/09-shoes.clothing")))
    check_agreed(world, bot, observer)

    # A stock region would take its word for the whole outfit.
    time.sleep(SETTLING_SECONDS)
    assert not bot.forgotten and bot.is_baked_for


def test_a_bot_keeps_what_it_put_on_in_a_stock_region(grid, log_in):
    observer = log_in(grid.resident())
    resident = grid.resident()
    bot = log_in(resident, "Stock", kind=Bot)
    sweater = resident.acquire(new_shirt())
    bot.wear_without_link(sweater)
    bot.bake_for_itself()
    time.sleep(SETTLING_SECONDS)

    bot.await_handing_over()
    bot.teleport("Home")
    check_self_baked(observer, bot)
    time.sleep(SETTLING_SECONDS)
    assert sweater.id in grid.services.avatar_record(resident.id).assets_by_item


def test_a_bot_with_a_layer_that_nothing_lists_bakes_for_itself(world, meet):
    bot, observer, _ = meet(world, kind=Bot)
    bot.await_handing_over()
    bot.wear_without_link(bot.resident.acquire(new_shirt()), replaces=False)
    check_self_baked(observer, bot)


@pytest.mark.parametrize(
    "kind, bakes_abroad",
    [(SKIRT, True), (SHIRT, True), (SHIRT, False)],
    ids=["skirt", "layer", "unbaked"],
)
def test_what_is_taken_off_abroad_stays_off(world, abroad, meet, log_in, kind, bakes_abroad):
    wearer, observer, _ = meet(world)
    wearer.add(wearer.resident.acquire(real("universal/04-skirt.clothing")))
    wearer.add(wearer.resident.acquire(new_shirt()))
    check_agreed(world, wearer, observer)

    wearer.teleport("Abroad", abroad.url)
    wearer.take_off(kind)
    if bakes_abroad:
        wearer.bake_for_itself()
    time.sleep(SETTLING_SECONDS)
    wearer.await_handing_over()
    wearer.teleport("Home", world.accounts.url)
    check_self_baked(observer, wearer)

    observer = log_in(world.resident(), "Far")
    wearer.await_handing_over()
    wearer.teleport("Far")
    check_self_baked(observer, wearer)


def test_deletions_by_an_outside_caller_undress_nobody(world, abroad, meet):
    wearer, observer, look = meet(world)
    resident = wearer.resident
    wearer.teleport("Abroad", abroad.url)
    wearer.bake_for_itself()
    for link in resident.links.values():
        Services(world.accounts.url).delete_item(resident.id, link)
    time.sleep(SETTLING_SECONDS)

    observer.appearances.clear()
    wearer.teleport("Home", world.accounts.url)
    check_seen(observer, resident.id, look)
    assert wearer.is_baked_for
