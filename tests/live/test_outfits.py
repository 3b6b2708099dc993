"""Logins and changes of outfit end with an observer fetching the right bakes."""
import hashlib
import time

from pytest import approx

import llsd
from looks import check_presence, check_record, check_seen, check_worn, look_of, wait_for_message
from opensim import SETTLING_SECONDS, eventually
from residents import HEIGHT, HOVER, PASSWORD, Account, Item, new_outfit, new_shirt, real, universal
from services import TEXTURE, new_id
from support import DATA, SHAPE, SHIRT, SKIRT, UNIVERSAL, WHITE, wearable
from login import bakes_in
from web import post_llsd

SHIRT_ART = DATA / "assets/1478ca8d-f488-513c-a003-3592bc63175c.j2c"
LIBRARY_SHIRT_ITEM = "77c41e39-38f9-f75a-0000-585989bf0000"
LIBRARY_SHIRT_ASSET = "00000000-38f9-1111-024e-222222111110"


def test_a_login_is_baked(world, log_in):
    observer = log_in(world.resident())
    resident = world.resident([*new_outfit(), universal()])
    wearer = log_in(resident)
    look = look_of(world, resident.texts)
    assert wearer.bake_url == world.public_url
    assert len(look.bakes) == 10
    check_seen(observer, resident.id, look)
    check_worn(wearer, look)
    check_presence(world.simulator_of("Home"), resident, look)
    check_record(resident, look)
    head = observer.fetch_from_region(look.bakes["head"], capability="GetTexture")
    assert head.ok().body == look.files["head"]


def test_a_new_account_is_baked_in_opensims_default_outfit(world, log_in):
    observer = log_in(world.resident())
    account = Account(world.accounts)
    assets = world.services.avatar_record(account.id).assets_by_item.values()
    look = look_of(world, [world.services.asset(asset).ok().body.decode() for asset in assets])
    wearer = log_in(account)
    check_seen(observer, account.id, look)
    check_worn(wearer, look)


def test_a_later_arrival_sees_those_who_are_there(world, meet, log_in):
    wearer, _, look = meet(world)
    check_seen(log_in(world.resident()), wearer.resident.id, look)


def test_an_llsd_login_has_the_url_too(world):
    resident = world.resident()
    digest = "$1$" + hashlib.md5(PASSWORD.encode()).hexdigest()
    fields = {"first": resident.first, "last": resident.last, "passwd": digest, "start": "home"}
    members = "".join(f"<key>{key}</key><string>{text}</string>" for key, text in fields.items())
    reply = llsd.from_xml(post_llsd(resident.login_url + "/", members).ok().body)
    assert reply["agent_appearance_service"] == world.public_url


def test_the_capability_answers_with_the_posted_version_and_the_look(world, meet):
    wearer, _, look = meet(world)
    reply = wearer.reply_to(wearer.cof_version)
    assert reply["success"] is True
    assert reply["cof_version"] == wearer.cof_version
    assert bakes_in(reply["textures"]) == look.bakes
    assert bytes(reply["visual_params"]) == look.vector(1)


def test_the_wearer_gets_no_version_before_it_posts(world, log_in):
    observer = log_in(world.resident())
    resident = world.resident()
    wearer = log_in(resident, posting=False)
    look = look_of(world, resident.texts)
    check_seen(observer, resident.id, look)
    time.sleep(SETTLING_SECONDS)
    assert all(message.version is None for message in wearer.messages_about(resident.id))
    wearer.post()
    check_worn(wearer, look)


def test_libopenmetaverse_posts_in_place_of_baking(world, log_in):
    observer = log_in(world.resident())
    resident = world.resident()
    wearer = log_in(resident, managed=True)
    look = look_of(world, resident.texts)
    assert eventually(wearer.view_of_self).bakes == look.bakes
    check_seen(observer, resident.id, look)


def test_a_change_of_shirt_is_baked(world, meet):
    wearer, observer, before = meet(world)
    resident = wearer.resident
    wearer.wear(resident.acquire(new_shirt()))
    look = look_of(world, resident.texts)
    assert look.bakes["upper"] != before.bakes["upper"]
    check_seen(observer, resident.id, look)
    check_worn(wearer, look)
    check_record(resident, look)


def test_a_change_of_shape_changes_the_height(world, meet):
    wearer, observer, before = meet(world)
    resident = wearer.resident
    wearer.wear(resident.acquire(wearable(SHAPE, {HEIGHT: -1, HOVER: -0.25})))
    look = look_of(world, resident.texts)
    assert look.height < before.height - 0.1
    check_seen(observer, resident.id, look)
    check_presence(world.simulator_of("Home"), resident, look)
    check_record(resident, look)


def test_what_is_taken_off_loses_its_bakes(world, meet):
    wearer, observer, _ = meet(world, with_universal=True)
    resident = wearer.resident
    wearer.wear(resident.acquire(real("universal/04-skirt.clothing")))
    dressed = look_of(world, resident.texts)
    check_seen(observer, resident.id, dressed)

    wearer.take_off(SKIRT, UNIVERSAL)
    look = look_of(world, resident.texts)
    assert (len(dressed.bakes), len(look.bakes)) == (11, 5)
    check_seen(observer, resident.id, look)
    check_worn(wearer, look)


def test_five_changes_in_a_second_end_in_the_last(world, meet):
    wearer, observer, _ = meet(world)
    resident = wearer.resident
    for shirt in [resident.acquire(new_shirt()) for _ in range(5)]:
        wearer.wear(shirt)
    look = look_of(world, resident.texts)
    assert all(wearer.reply_to(version)["success"] for version in wearer.replies)
    check_seen(observer, resident.id, look)
    time.sleep(SETTLING_SECONDS)
    check_seen(observer, resident.id, look, seconds=0)
    check_worn(wearer, look)
    check_presence(world.simulator_of("Home"), resident, look)


def test_a_viewer_whose_count_has_drifted_is_not_refused(world, meet):
    wearer, observer, _ = meet(world)
    resident = wearer.resident
    wearer.cof_version += 10
    wearer.wear(resident.acquire(new_shirt()))
    look = look_of(world, resident.texts)
    check_seen(observer, resident.id, look)
    check_worn(wearer, look)


def test_an_edited_wearable_is_baked(world, meet):
    wearer, observer, before = meet(world)
    resident = wearer.resident
    wearer.edit(resident.worn(SHIRT), new_shirt())
    look = look_of(world, resident.texts)
    assert look.bakes["upper"] != before.bakes["upper"]
    check_seen(observer, resident.id, look)
    check_worn(wearer, look)


def test_a_missing_texture_is_plain_cloth_until_it_arrives(world, meet):
    wearer, observer, _ = meet(world)
    resident = wearer.resident
    texture = new_id()
    plain_shirt = new_shirt()
    printed_shirt = plain_shirt.replace(WHITE, texture)
    others = [item.text for item in resident.links if item.kind != SHIRT]
    plain = look_of(world, [*others, plain_shirt])

    wearer.wear(resident.acquire(printed_shirt))
    check_seen(observer, resident.id, plain)
    check_worn(wearer, plain)

    world.services.store_asset(texture, TEXTURE, SHIRT_ART.read_bytes())
    printed = look_of(world, resident.texts)
    assert printed.bakes["upper"] != plain.bakes["upper"]
    check_seen(observer, resident.id, printed, seconds=120)


def test_a_link_into_the_library_resolves(world, meet):
    wearer, observer, _ = meet(world)
    text = world.services.asset(LIBRARY_SHIRT_ASSET).ok().body.decode()
    wearer.wear(Item(LIBRARY_SHIRT_ITEM, LIBRARY_SHIRT_ASSET, text))
    check_seen(observer, wearer.resident.id, look_of(world, wearer.resident.texts))


def test_dummy_items_do_not_empty_the_wearables(world, meet):
    wearer, observer, look = meet(world)
    resident = wearer.resident
    check_record(resident, look)
    wearer.call("now_wearing", items=[new_id() for _ in range(4)])
    time.sleep(SETTLING_SECONDS)
    check_presence(world.simulator_of("Home"), resident, look)
    check_record(resident, look)
    check_seen(observer, resident.id, look)


def test_hover_reaches_observers_and_outlasts_a_change(world, meet):
    wearer, observer, look = meet(world)
    resident = wearer.resident
    wearer.set_hover(0.25)

    def hovering():
        assert wait_for_message(observer, resident.id, look).hover == approx(0.25)

    eventually(hovering)
    wearer.wear(resident.acquire(new_shirt()))
    changed = look_of(world, resident.texts)
    assert wait_for_message(observer, resident.id, changed).hover == approx(0.25)
