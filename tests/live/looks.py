"""What an outfit should look like, and checks that viewers and simulators agree with it."""
import time
from dataclasses import dataclass

from pytest import approx

from clients import OWN_BAKE, OWN_VECTOR
from opensim import eventually
from support import PHYSICS, outfit

VERSION_BYTE = 251
# After a resident's last change, everybody must agree within this time.
PROMISED_SECONDS = 5
# OpenSim makes the physics shape this much taller than the avatar, and never below a limit.
PHYSICS_MARGIN = 0.2
LEAST_PHYSICS_HEIGHT = 1.2


@dataclass
class Look:
    bakes: dict
    files: dict
    visual_params: bytes
    height: float

    def vector(self, version):
        vector = bytearray(self.visual_params)
        vector[VERSION_BYTE] = version
        return bytes(vector)


def look_of(world, texts):
    """The reference daemon's bakes of these wearables."""
    document = world.reference.bake(outfit(*texts))
    used = {slot: entry for slot, entry in document["bakes"].items() if entry["state"] != "unused"}
    baked = {slot: entry for slot, entry in used.items() if entry["state"] == "baked"}
    return Look(
        {slot: entry["id"] for slot, entry in used.items()},
        {slot: world.reference.get(entry["j2c"]).ok().body for slot, entry in baked.items()},
        bytes(document["visual_params"]),
        document["height"],
    )


def check_message(message, look, version):
    """Version 1 is a server bake's message, and 0 the stock one."""
    assert message.bakes == look.bakes
    assert (message.version or 0) == version
    assert message.vector == look.vector(version)


def wait_for_message(observer, agent, look, version=1, seconds=60):
    def seen():
        message = observer.view_of(agent)
        check_message(message, look, version)
        return message

    return eventually(seen, seconds)


def check_region_serves(observer, look, port=None):
    for slot, file in look.files.items():
        assert observer.fetch_from_region(look.bakes[slot], port).ok().body == file, slot


def check_kiln_serves(observer, agent, look):
    for slot, file in look.files.items():
        assert observer.fetch_from_kiln(agent, slot, look.bakes[slot]).ok().body == file, slot


def check_seen(observer, agent, look, seconds=60):
    """The observer is told of the bakes, and can at once fetch them in both ways."""
    message = wait_for_message(observer, agent, look, seconds=seconds)
    check_kiln_serves(observer, agent, look)
    check_region_serves(observer, look, message.port)


def check_seen_as_stock(observer, agent, look):
    """The observer gets the stock message with the look's ids, and the bakes from the region."""
    message = wait_for_message(observer, agent, look, version=0)
    check_region_serves(observer, look, message.port)


def check_worn(wearer, look):
    """The wearer has accepted the look, under the version that it posted last."""

    def accepted():
        message = wearer.view_of_self()
        assert message.cof_version == wearer.posted_version
        check_message(message, look, 1)

    eventually(accepted)


def check_agreed(world, wearer, observer):
    """Both soon have the look of what the wearer has on, under whatever version. Returns it."""
    deadline = time.monotonic() + PROMISED_SECONDS
    look = look_of(world, wearer.resident.texts)

    def agreed():
        check_message(observer.view_of(wearer.resident.id), look, 1)
        check_message(wearer.view_of_self(), look, 1)

    eventually(agreed, deadline - time.monotonic())
    check_seen(observer, wearer.resident.id, look, seconds=0)
    assert not wearer.is_misshapen
    return look


def check_self_baked(observer, wearer):
    """The observer gets the stock message with the wearer's own bakes, and can fetch them."""
    eventually(wearer.require_own_bakes)
    files = dict.fromkeys(wearer.own_bakes, OWN_BAKE.read_bytes())
    look = Look(wearer.own_bakes, files, OWN_VECTOR, height=None)
    check_seen_as_stock(observer, wearer.resident.id, look)


def check_height(simulator, agent, look):
    """The presence and its physics shape have the height without Hover."""
    physics_height = max(look.height + PHYSICS_MARGIN, LEAST_PHYSICS_HEIGHT)

    def agrees():
        presence = simulator.probe(f"presence {agent}")
        assert presence["height"] == approx(look.height, abs=0.001)
        assert presence["physics_height"] == approx(physics_height, abs=0.011)

    eventually(agrees)


def check_presence(simulator, resident, look):
    """The presence has the height, and the outfit's items as its wearables."""

    def agrees():
        items = set(simulator.probe(f"presence {resident.id}")["items"])
        assert storable_items(resident) <= items <= {item.id for item in resident.links}

    check_height(simulator, resident.id, look)
    eventually(agrees)


def check_record(resident, look):
    """The avatar service has the outfit, with a vector that stock regions can pass on."""

    def agrees():
        record = resident.services.avatar_record(resident.id)
        assert record.height == approx(look.height, abs=0.001)
        assert record.vector == look.vector(0)
        assert set(record.assets_by_item) == storable_items(resident)

    eventually(agrees)


def storable_items(resident):
    """OpenSim neither saves physics and universals, nor hands them to every simulator."""
    return {item.id for item in resident.links if item.kind < PHYSICS}
