"""The add-on writes RegionHandshake itself, and must change nothing but one bit."""
from opensim import eventually
from login import SERVER_BAKES

MORE_THAN_SIX_BAKES = 1 << 63


def resend_handshake(world, viewer):
    port = viewer.port
    old = viewer.handshake_of(port)
    world.simulator_of("Home").probe("handshake")

    def resent():
        assert viewer.handshake_of(port) is not old
        return viewer.handshake_of(port)

    return eventually(resent)


def test_the_handshake_is_the_stock_one_but_for_one_bit(world, log_in):
    ours = log_in(world.resident()).handshake
    with world.outage("down"):
        stock = log_in(world.resident()).handshake
    assert stock.protocols == MORE_THAN_SIX_BAKES
    assert ours.protocols == MORE_THAN_SIX_BAKES | SERVER_BAKES
    assert ours.blocks[:-8] == stock.blocks[:-8]


def test_the_bit_survives_the_estates_resend(world, log_in):
    viewer = log_in(world.resident())
    assert resend_handshake(world, viewer).protocols & SERVER_BAKES


def test_the_bit_survives_a_resend_during_an_outage(world, log_in):
    viewer = log_in(world.resident())
    with world.outage("down"):
        assert resend_handshake(world, viewer).protocols & SERVER_BAKES


def test_a_login_during_an_outage_does_not_gain_the_bit_by_a_resend(world, log_in):
    with world.outage("down"):
        viewer = log_in(world.resident())
    assert not resend_handshake(world, viewer).protocols & SERVER_BAKES
