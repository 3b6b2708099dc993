"""The two ports that an operator opens: the viewers', and a standalone's for kilnd."""
from urllib.parse import urlencode

import pytest

from looks import check_region_serves, look_of, wait_for_message
from opensim import eventually, ports
from services import TEXTURE, VERSIONS, Services, new_id
from support import ident
from web import fetch

FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def test_a_public_url_that_fails_is_left_out_of_logins(world, meet, log_in):
    wearer, _, look = meet(world)
    marks = world.marks()
    world.restart_kilnd(public_port=next(ports))
    try:
        world.accounts.wait_for(
            r"\[KILN\]: PublicUrl \S+ is left out of", marks[world.accounts], 20
        )
        assert "CheckPublicUrl = false" in world.accounts.command("kiln status")
        newcomer = log_in(world.resident())
        assert not newcomer.bake_url
        wait_for_message(newcomer, wearer.resident.id, look)
        check_region_serves(newcomer, look)
    finally:
        world.restart_kilnd()
    assert log_in(world.resident()).bake_url == world.public_url


def test_a_loopback_public_url_is_warned_of(world):
    world.accounts.wait_for(r"\[KILN\]: PublicUrl \S+ is a loopback address", seconds=10)


def test_an_unchecked_public_url_is_given_though_it_fails_here(unchecked_standalone, log_in):
    world = unchecked_standalone
    world.restart_kilnd(public_port=next(ports))
    assert log_in(world.resident()).bake_url == world.public_url


def call(world, path, headers=None, **fields):
    return fetch(f"{world.grid_url}/{path}", urlencode(fields), FORM | (headers or {}))


def test_the_service_port_changes_nothing(standalone):
    resident = standalone.resident()
    record = standalone.services.avatar_record(resident.id)
    version = standalone.services.folder_version(resident.id, resident.outfit_folder)
    links = {"ITEMS[]": next(iter(resident.links.values()))}
    asset = next(iter(resident.links)).asset_id
    replies = [
        call(standalone, "avatar", METHOD="resetavatar", UserID=resident.id, **VERSIONS),
        call(standalone, "xinventory", METHOD="DELETEITEMS", PRINCIPAL=resident.id, **links),
        fetch(f"{standalone.grid_url}/assets/{asset}", "<AssetBase><Data /></AssetBase>"),
    ]
    assert [reply.status for reply in replies] == [403] * 3
    assert standalone.services.avatar_record(resident.id) == record
    assert standalone.services.folder_version(resident.id, resident.outfit_folder) == version

    with pytest.raises(AssertionError):
        Services(standalone.grid_url).store_asset(new_id(), TEXTURE, b"no bake")


@pytest.mark.parametrize(
    "header", [{"Origin": "http://page.example"}, {"Host": "page.example"}], ids=str
)
def test_the_service_port_answers_no_web_page(standalone, header):
    fields = {"METHOD": "getavatar", "UserID": ident(1), **VERSIONS}
    assert call(standalone, "avatar", **fields).status == 200
    assert call(standalone, "avatar", header, **fields).status == 403
    assert fetch(f"{standalone.grid_url}/assets/{ident(1)}/data", headers=header).status == 403


def test_the_service_port_stores_kilns_bakes(standalone):
    resident = standalone.resident()
    kilnd = standalone.start_daemon("storing", "--store-bakes", "agents")
    kilnd.post(f"/v1/agents/{resident.id}/refresh").ok()
    look = look_of(standalone, resident.texts)

    def stored():
        assert standalone.services.asset(look.bakes["upper"]).body == look.files["upper"]

    eventually(stored)
