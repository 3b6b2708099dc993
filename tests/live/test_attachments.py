"""A resident who is a small rigged bear over a full alpha, with a prim for a hat."""
import re
import tarfile
import time
from dataclasses import replace

from pytest import approx

from looks import check_height, check_record, check_seen, look_of
from opensim import SETTLING_SECONDS
from services import MESH, OBJECT, TEXTURE, new_id
from support import DATA, outfit, picture, write

BEAR = "1b324253-6c77-56c8-9863-4b338c9690db"
HAT = "038ace8c-2852-5e3b-99d4-9da7fc90cb50"
ASSET_TYPES = {"texture": TEXTURE, "object": OBJECT, "mesh": MESH}
RIGHT_HAND = 6


def new_bear(world, hat_point=None):
    """Moves the archive's assets into the grid, and dresses a new resident in them."""
    texts = []
    with tarfile.open(DATA / "worn/little-bear.iar") as archive:
        for member in archive:
            if found := re.match(r"assets/(.*)_(\w+)\.", member.name):
                asset_id, kind = found.groups()
                content = archive.extractfile(member).read()
                if kind not in ASSET_TYPES:
                    texts.append(content.decode())
                elif world.services.asset(asset_id).status == 404:
                    world.services.store_asset(asset_id, ASSET_TYPES[kind], content)
    resident = world.resident(texts)
    resident.attach(BEAR)
    resident.attach(HAT, hat_point)
    return resident


def bear_outfit(resident):
    return outfit(*resident.texts, attachments=[{"asset_id": BEAR}, {"asset_id": HAT}])


def bear_look(world, resident):
    """The look of the wearables, at the height that the bear's joint offsets give."""
    bare = look_of(world, resident.texts)
    double = new_id()
    world.reference.dress(double, bear_outfit(resident)).ok()
    height = world.reference.get(f"/v1/agents/{double}/size").ok().json["height"]
    assert height < bare.height - 0.1
    return replace(bare, height=height)


def test_joint_offsets_set_the_height_and_a_teleport_keeps_it(world, log_in):
    observer = log_in(world.resident())
    resident = new_bear(world)
    wearer = log_in(resident)
    look = bear_look(world, resident)
    check_seen(observer, resident.id, look)
    size = world.kilnd.get(f"/v1/agents/{resident.id}/size").ok().json
    assert size["height"] == approx(look.height)
    check_height(world.simulator_of("Home"), resident.id, look)
    check_record(resident, look)

    observer = log_in(world.resident(), "Far")
    wearer.teleport("Far")
    check_seen(observer, resident.id, look)
    check_height(world.simulator_of("Far"), resident.id, look)
    check_record(resident, look)


def test_the_portrait_shows_the_attachments(world, log_in, tmp_path):
    resident = new_bear(world)
    wearer = log_in(resident)
    wearer.reply_to(wearer.cof_version)
    portrait = world.kilnd.get(f"/v1/agents/{resident.id}/portrait.png").ok().body
    write(tmp_path / "portrait.png", portrait)
    expected = world.reference.post("/v1/render", bear_outfit(resident)).ok().body
    assert (picture(portrait) == picture(expected)).all()

    red, green, blue, alpha = picture(portrait).transpose(2, 0, 1)
    brown = (alpha == 255) & (red > green) & (green > blue + 10)
    blue_hat = (alpha == 255) & (blue > red + 40)
    assert brown.sum() > blue_hat.sum() > 100


def test_the_avatar_record_says_where_an_object_is_worn(world, log_in):
    resident = new_bear(world, hat_point=RIGHT_HAND)
    log_in(resident)

    # The point must outlast the add-on's saves. During one, the record lacks some of its keys.
    check_record(resident, bear_look(world, resident))
    time.sleep(SETTLING_SECONDS)
    document = world.kilnd.post(f"/v1/agents/{resident.id}/refresh").ok().json
    points = {worn["asset_id"]: worn.get("point") for worn in document["attachments"]}
    assert points.keys() == {BEAR, HAT}
    assert points[HAT] == RIGHT_HAND
