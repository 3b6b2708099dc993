"""Visitors from another grid, whose inventory Kiln cannot read."""
from looks import check_seen_as_stock, check_self_baked, look_of
from residents import Account, new_shirt
from login import SERVER_BAKES


def test_a_visitor_bakes_for_themselves_and_sees_the_locals(world, abroad, meet, log_in):
    local, observer, look = meet(world, with_universal=True)
    resident = local.resident
    guest = Account(abroad)
    visitor = log_in(guest, "Abroad")
    visitor.bake_for_itself()

    visitor.teleport("Home", world.accounts.url)
    assert not visitor.bake_url
    assert not visitor.handshake.protocols & SERVER_BAKES
    visitor.bake_for_itself()
    check_self_baked(observer, visitor)
    check_seen_as_stock(visitor, resident.id, look)

    local.wear(resident.acquire(new_shirt()))
    check_seen_as_stock(visitor, resident.id, look_of(world, resident.texts))
    assert all(message.version is None for message in observer.messages_about(guest.id))
    assert guest.id not in world.kilnd.log
