"""kiln audit on a real OpenSim, and the names that kilnd learns from it."""
import json
import re

import pytest

from binary_files import mesh_asset
from objects import MESH as MESH_SHAPE
from objects import entry, group, part, sculpt
from residents import Account, new_outfit, new_shirt
from server import wait_until
from services import CLOTHING, LINK, MESH, OBJECT, TEXTURE, VERSIONS, new_id
from support import DATA, EYES, NULL, PANTS, SHIRT, kiln, wearable
from web import fetch

LAST_ID = "ffffffff-ffff-4fff-8fff-ffffffffffff"


def stored(world, asset_type, content):
    world.services.store_asset(asset := new_id(), asset_type, content)
    return asset


def wear_asset(resident, asset, kind=PANTS):
    services = resident.services
    item = services.add_item(resident.id, resident.clothing_folder, CLOTHING, asset, kind)
    link(resident, item)


def link(resident, item):
    resident.services.add_item(resident.id, resident.outfit_folder, LINK, item, description="@501")


def wear_texture(world, resident, texture):
    wear_asset(resident, stored(world, CLOTHING, wearable(PANTS, {}, {2: texture}).encode()))


def attach(world, resident, *parts):
    resident.attach(stored(world, OBJECT, group(*parts)), 2)


def attach_mesh(world, resident, asset):
    attach(world, resident, part(blocks=[sculpt(asset, MESH_SHAPE)], scale=(0.2,) * 3))


def hide_the_folder(world, resident):
    fields = {"PRINCIPAL": resident.id, "ID": resident.outfit_folder, "ParentID": NULL}
    world.services.call("xinventory", METHOD="MOVEFOLDER", **fields)


def pile_on(resident):
    for _ in range(60):
        link(resident, resident.acquire(new_shirt()).id)


def faults_for(world):
    cut = max((path.read_bytes() for path in (DATA / "assets").glob("*.j2c")), key=len)[:9000]
    bad_mesh = mesh_asset(high_lod=b"junk")
    lost = new_id()
    return [
        ("missing_wearable", lambda r: wear_asset(r, new_id())),
        ("damaged_wearable", lambda r: wear_asset(r, stored(world, CLOTHING, b"LLWearable"))),
        ("missing_texture", lambda r: wear_texture(world, r, lost)),
        ("missing_texture", lambda r: attach(world, r, part(faces=entry(lost), scale=(0.2,) * 3))),
        ("damaged_texture", lambda r: wear_texture(world, r, stored(world, TEXTURE, cut))),
        ("missing_object", lambda r: r.attach(new_id(), 2)),
        ("damaged_object", lambda r: r.attach(stored(world, OBJECT, group(part())[:90]), 2)),
        ("missing_mesh", lambda r: attach_mesh(world, r, new_id())),
        ("damaged_mesh", lambda r: attach_mesh(world, r, stored(world, MESH, bad_mesh))),
        ("broken_link", lambda r: link(r, new_id())),
        ("duplicate_link", lambda r: link(r, r.worn(SHIRT).id)),
        ("missing_body_part", lambda r: world.services.delete_item(r.id, r.links[r.worn(EYES)])),
        ("no_outfit_folder", lambda r: hide_the_folder(world, r)),
        ("two_outfit_folders", lambda r: world.services.add_second_outfit_folder(r.id, LAST_ID)),
        ("past_limit", pile_on),
    ]


def without_record(world):
    """A new account's avatar record has the default outfit, which its folder no longer has."""
    resident = world.resident()
    world.services.call("avatar", METHOD="resetavatar", UserID=resident.id, **VERSIONS)
    return resident


def seed(world):
    """Returns the code that each faulty account should have."""
    Account(world.accounts)
    attach_mesh(world, without_record(world), stored(world, MESH, mesh_asset()))
    expected = {f"{world.resident().first} Test": {"outfits_disagree"}}
    for code, spoil in faults_for(world):
        resident = world.resident() if code == "no_outfit_folder" else without_record(world)
        spoil(resident)
        expected[f"{resident.first} Test"] = {code}
    return expected


def audit(world, *more, status):
    flags = "--character", DATA / "character"
    return kiln("audit", world.grid_url, *flags, *more, status=status).stdout


@pytest.mark.parametrize("kind", ["small_grid", "small_standalone"])
def test_the_audit_names_exactly_the_faulty_residents(request, kind, log_in, tmp_path):
    world = request.getfixturevalue(kind)
    visitor = world.resident(new_outfit())
    viewer = log_in(visitor)
    wait_until(lambda: world.kilnd.get("/v1/agents?name=test").json["agents"])
    assert world.kilnd.get("/v1/agents").json["agents"][0]["name"] == f"{visitor.first} Test"
    worn = {item.id for item in visitor.links}
    wait_until(lambda: set(world.services.avatar_record(visitor.id).assets_by_item) == worn)
    viewer.log_out()
    assert "0 have findings" in audit(world, status=0)

    expected = seed(world)
    report = json.loads(audit(world, "--format", "json", status=3))
    found = {
        resident["name"]: {finding["code"] for finding in resident["findings"]}
        for resident in report["residents"]
        if resident["findings"]
    }
    assert found == expected and report["counts"]["sound"] == 4
    assert report["lost_assets"][0]["residents"] == 2
    assert "1 is sound" in audit(world, f"{visitor.first} Test", visitor.id, status=0)

    audit(world, "-o", tmp_path / "audit.html", status=3)
    portraits = re.findall("<img ", (tmp_path / "audit.html").read_text())
    assert len(portraits) == report["counts"]["residents"] - 4


def test_a_standalones_port_gives_names_and_nothing_more_of_accounts(standalone):
    resident = standalone.resident()
    headers = {"Content-Type": "application/x-www-form-urlencoded"}

    def post(form):
        return fetch(f"{standalone.grid_url}/accounts", form, headers)

    listing = post("METHOD=getaccounts&query=%25%25%25").ok().body
    assert resident.id.encode() in listing and b"<Email>" not in listing
    assert post("METHOD=getaccounts&query=x'y").status == 403
    assert post(f"METHOD=setaccount&PrincipalID={resident.id}&UserLevel=200").status == 403
