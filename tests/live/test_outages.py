"""While kilnd is away the regions go on, and afterwards they catch up."""
import signal
from pathlib import Path

import pytest

from clients import POST_REPEATS
from looks import (
    check_kiln_serves,
    check_seen,
    check_seen_as_stock,
    check_self_baked,
    check_worn,
    look_of,
)
from opensim import eventually
from residents import new_shirt
from login import SERVER_BAKES

# In bytes, with the headers.
LONGEST_POLL = 200


def require_unread_refresh(port):
    """A request waits in a socket of that port, and is too long to be a poll."""
    for line in Path("/proc/net/tcp").read_text().splitlines()[1:]:
        _, local, _, _, queues, *_ = line.split()
        if local.endswith(f":{port:04X}") and int(queues.split(":")[1], 16) > LONGEST_POLL:
            return
    raise AssertionError("the add-on has sent kilnd no refresh")


def test_kilnd_killed_in_mid_change_ends_in_the_new_outfit(world, meet):
    wearer, observer, _ = meet(world)
    resident = wearer.resident

    # A frozen daemon takes the add-on's request, and so is sure to die in the middle of it.
    world.kilnd.process.send_signal(signal.SIGSTOP)
    try:
        wearer.wear(resident.acquire(new_shirt()))
        eventually(lambda: require_unread_refresh(world.api_port))
    finally:
        world.restart_kilnd()

    look = look_of(world, resident.texts)
    check_seen(observer, resident.id, look, seconds=120)
    check_worn(wearer, look)


def test_a_change_outlasts_an_outage_that_the_viewer_gives_up_on(world, meet):
    wearer, observer, before = meet(world)
    resident = wearer.resident
    with world.outage("down"):
        wearer.wear(resident.acquire(new_shirt()))
        replies = wearer.replies[wearer.cof_version]

        def given_up():
            assert len(replies) == 1 + POST_REPEATS

        eventually(given_up, 240)
        assert all(reply.status == 503 and reply.headers["Retry-After"] for reply in replies)
        assert observer.view_of(resident.id).bakes == before.bakes

    look = look_of(world, resident.texts)
    check_seen(observer, resident.id, look, seconds=120)
    check_worn(wearer, look)


@pytest.mark.parametrize("kind", ["down", "frozen", "starter"])
def test_logins_during_an_outage_bake_for_themselves(world, kind, meet, log_in):
    earlier, observer, look = meet(world)
    with world.outage(kind) as reasons:
        assert all(reason.strip() for reason in reasons)
        assert all(("starter character" in reason) == (kind == "starter") for reason in reasons)
        newcomer = log_in(world.resident())
        assert not newcomer.bake_url
        assert not newcomer.handshake.protocols & SERVER_BAKES
        check_seen_as_stock(newcomer, earlier.resident.id, look)
        newcomer.bake_for_itself()
        check_self_baked(observer, newcomer)
    assert log_in(world.resident()).handshake.protocols & SERVER_BAKES


def test_kilnd_returning_with_an_empty_store_gets_everybodys_bakes_again(world, meet, log_in):
    wearer, _, look = meet(world)
    world.restart_kilnd(store=f"kilnd-{wearer.resident.first}")
    try:
        newcomer = log_in(world.resident())
        eventually(lambda: check_kiln_serves(newcomer, wearer.resident.id, look), 20)
    finally:
        world.restart_kilnd()
