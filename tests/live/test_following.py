"""The region follows the outfit, whatever the viewer posts and whenever it does."""
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from clients import MORPH_SECONDS, Bot, post_version
from looks import check_agreed, check_presence, check_seen, check_self_baked, check_worn, look_of
from opensim import SETTLING_SECONDS, eventually
from residents import new_outfit, new_shirt, real
from services import LINK
from support import PANTS, SHIRT, warnings_of
from web import LLSD, fetch, post_llsd


def change_shirt(wearer):
    wearer.wear(wearer.resident.acquire(new_shirt()))


def refreshes_of(world, resident):
    return world.kilnd.log.count(f"/v1/agents/{resident.id}/refresh")


def test_a_login_is_one_message_to_each(world, log_in):
    # A newcomer is sent everybody's look anyway, so the observer must have settled.
    observer = log_in(world.resident())
    time.sleep(SETTLING_SECONDS)
    wearer = log_in(world.resident())
    check_agreed(world, wearer, observer)
    time.sleep(SETTLING_SECONDS)
    assert len(observer.messages_about(wearer.resident.id)) == 1
    assert len(wearer.messages_about(wearer.resident.id)) == 1


def test_observers_are_told_at_once_and_the_wearer_when_it_has_loaded(world, meet):
    wearer, observer, before = meet(world)
    resident = wearer.resident
    shirt = resident.acquire(new_shirt())
    look = look_of(world, [item.text for item in [*resident.links, shirt]])
    wearer.load_seconds = 8
    with ThreadPoolExecutor(1) as pool:
        change = pool.submit(wearer.add, shirt)
        check_seen(observer, resident.id, look)
        time.sleep(1)
        assert not change.done()
        assert wearer.view_of_self().bakes == before.bakes
        change.result()
    check_agreed(world, wearer, observer)


def test_a_change_during_the_morph_does_not_misshape_the_wearer(world, meet):
    wearer, observer, _ = meet(world)
    wearer.load_seconds = MORPH_SECONDS / 4
    for shirt in [wearer.resident.acquire(new_shirt()) for _ in range(4)]:
        label = wearer.last_label
        wearer.wear(shirt)

        def told():
            assert wearer.last_label > label

        eventually(told, pause=0.005)
    check_agreed(world, wearer, observer)


def test_changes_under_a_frozen_count_are_worn_and_later_posts_work(world, meet):
    wearer, observer, _ = meet(world)
    wearer.is_count_frozen = True
    change_shirt(wearer)
    check_agreed(world, wearer, observer)
    wearer.edit(wearer.resident.worn(SHIRT), new_shirt())
    check_agreed(world, wearer, observer)
    assert len(wearer.replies) == 1

    wearer.is_count_frozen = False
    for _ in range(4):
        change_shirt(wearer)
        look = check_agreed(world, wearer, observer)
    check_worn(wearer, look)


def test_a_frozen_count_outlasts_a_teleport_and_a_crossing(world, meet, log_in):
    wearer, observer, _ = meet(world, x=250)
    wearer.is_count_frozen = True
    wearer.walk_east_into("East")
    change_shirt(wearer)
    check_agreed(world, wearer, observer)

    observer = log_in(world.resident(), "Far")
    wearer.teleport("Far")
    change_shirt(wearer)
    check_agreed(world, wearer, observer)


def test_a_post_that_overtakes_its_removal_ends_in_the_new_outfit(world, meet):
    wearer, observer, _ = meet(world)
    wearer.take_off_late(SHIRT, seconds=4)
    check_agreed(world, wearer, observer)
    change_shirt(wearer)
    check_agreed(world, wearer, observer)


def test_a_garment_that_only_the_viewers_folder_has_is_worn(world, meet):
    wearer, observer, _ = meet(world)
    wearer.resident.links[wearer.resident.acquire(real("universal/04-skirt.clothing"))] = None
    wearer.update(loads=False)
    assert "skirt" in check_agreed(world, wearer, observer).bakes


def test_a_garment_that_is_taken_off_at_once_does_not_come_back(world, meet):
    wearer, observer, before = meet(world)
    wearer.try_on(wearer.resident.acquire(new_shirt()))
    assert not wearer.is_count_frozen
    assert check_agreed(world, wearer, observer).bakes == before.bakes


def test_only_a_viewers_first_fetch_of_a_new_link_goes_unanswered(world, meet, log_in):
    wearer, _, _ = meet(world)
    shirt = wearer.resident.acquire(new_shirt())
    wearer.link(shirt)
    link = wearer.resident.links[shirt]
    assert wearer.fetch_items(link, shirt.id) == {shirt.id}
    assert wearer.fetch_items(link, shirt.id) == {link, shirt.id}

    bot = log_in(world.resident(), kind=Bot)
    shirt = bot.resident.acquire(new_shirt())
    check_worn(bot, look_of(world, bot.resident.texts))
    bot.wear_by_link(shirt)
    link = bot.resident.links[shirt]
    assert bot.fetch_items(link) == {link}


def test_a_viewer_whose_removed_links_have_come_back_bakes_for_itself(world, meet):
    wearer, observer, _ = meet(world)
    resident = wearer.resident
    shirts = [resident.acquire(new_shirt()) for _ in range(2)]
    wearer.wear(shirts[0])
    wearer.add(shirts[1])
    check_agreed(world, wearer, observer)

    wearer.await_handing_over()
    for shirt in shirts:
        wearer.unlink(resident.links[shirt])
    wearer.update(loads=False)
    check_self_baked(observer, wearer)


def test_a_report_that_was_lost_and_comes_late_undresses_nobody(world, meet):
    wearer, observer, look = meet(world)
    undressed = wearer.lowest_layers(without=[SHIRT, PANTS])
    wearer.call("now_wearing_out_of_order", first=undressed, second=wearer.lowest_layers())
    time.sleep(SETTLING_SECONDS)
    messages = observer.messages_about(wearer.resident.id)
    assert all(message.bakes == look.bakes for message in messages)
    check_presence(world.simulator_of("Home"), wearer.resident, look)


def test_rebake_cures_a_drifted_count(world, meet):
    wearer, observer, _ = meet(world)
    resident = wearer.resident
    for drift in (-20, 20):
        wearer.cof_version += drift
        change_shirt(wearer)
        wearer.rebake()
        check_agreed(world, wearer, observer)
        version = world.services.folder_version(resident.id, resident.outfit_folder)
        assert wearer.cof_version == version

        wearer.add(resident.acquire(new_shirt()))
        check_worn(wearer, check_agreed(world, wearer, observer))
        wearer.take_off(SHIRT)


def test_reposting_is_paced_and_no_news_for_observers(world, meet):
    wearer, observer, _ = meet(world)
    time.sleep(SETTLING_SECONDS)
    observer.appearances.clear()
    url = wearer.capability("UpdateAvatarAppearance")
    refreshes, started = refreshes_of(world, wearer.resident), time.monotonic()
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda n: post_version(url, wearer.cof_version + n), range(40)))
    assert {reply.status for reply in replies} == {200}
    assert 0 < refreshes_of(world, wearer.resident) - refreshes <= time.monotonic() - started + 1
    assert not observer.messages_about(wearer.resident.id)


def test_a_post_during_logout_leaves_no_ghost(world, log_in):
    wearer = log_in(world.resident())
    simulator = world.simulator_of("Home")
    simulator.probe(f"linger {wearer.resident.id}")
    url = wearer.capability("UpdateAvatarAppearance")
    with ThreadPoolExecutor(1) as pool:
        leaving = pool.submit(wearer.log_out)
        for _ in range(30):
            with suppress(OSError):
                post_llsd(url, "", seconds=0.2)
            time.sleep(0.1)
        leaving.result()
    time.sleep(SETTLING_SECONDS)
    assert f"{wearer.resident.first} " not in simulator.command("kiln status")


def test_a_long_post_is_refused_unread(world, log_in):
    wearer = log_in(world.resident())
    nested = "<llsd>" + "<array>" * 2000 + "</array>" * 2000 + "</llsd>"
    reply = fetch(wearer.capability("UpdateAvatarAppearance"), nested, {"Content-Type": LLSD})
    assert reply.status == 413
    assert b"limit of 4096 bytes" in reply.body


def test_of_two_outfit_folders_the_viewers_is_baked(world, log_in):
    observer = log_in(world.resident())
    resident = world.resident()
    resident.outfit_folder = "00000000" + resident.id[8:]
    world.services.add_second_outfit_folder(resident.id, resident.outfit_folder)
    resident.links.clear()
    for text in new_outfit():
        resident.change_on_the_server(resident.acquire(text))

    # Without a report, only the folder can tell.
    wearer = log_in(resident, posting=False)
    wearer.post()
    check_agreed(world, wearer, observer)


def test_a_link_to_another_residents_item_is_not_worn(world, log_in):
    resident = world.resident()
    theirs = world.resident().acquire(new_shirt())
    world.services.add_item(
        resident.id, resident.outfit_folder, LINK, theirs.id, description="@401"
    )
    wearer = log_in(resident)
    wearer.reply_to(wearer.cof_version)

    # OpenSim 0.9.2.2 keeps the item back, so there the link counts as broken, and is plain cloth.
    document = world.kilnd.appearance(resident.id).ok().json
    assert {"foreign_link", "broken_link"} & set(warnings_of(document))
    assets = {worn["asset_id"] for worn in document["worn"]}
    assert {item.asset_id for item in resident.links} <= assets
    assert theirs.asset_id not in assets
