"""Which folder and which items count as an agent's outfit, and what a client may say against it."""
import pytest

import llsd
from robust import elements, reply, response
from support import (
    EXAMPLE,
    NULL,
    PANTS,
    SHAPE,
    SHIRT,
    ident,
    ids_of,
    outfit,
    shirt,
    warnings_of,
)

AGENT, OTHER = ident(1), ident(2)
LIBRARY_OWNER = "11111111-1111-0000-0000-000100bba000"
REFRESH = f"/v1/agents/{AGENT}/refresh?resolution=64"
TEXTS = [path.read_text() for path in EXAMPLE]
LINKED = [(kind, ident(2000 + kind)) for kind in range(7)]
ROOT, FOLDER = ident(20), ident(9)
CURRENT_OUTFIT, CLOTHING = 46, 5


def layer(kind, item):
    members = f"<key>type</key><integer>{kind}</integer><key>item_id</key><uuid>{item}</uuid>"
    return f"<map>{members}</map>"


def post(daemon, *wearing, members=None):
    layers = "".join(layer(*entry) for entry in wearing)
    members = members or f"<key>wearing</key><array>{layers}</array>"
    headers = {"Content-Type": "application/llsd+xml"}
    return llsd.from_xml(daemon.post(REFRESH, f"<llsd><map>{members}</map></llsd>", headers).body)


def items_of(listing):
    return [(item["type"], str(item["item_id"])) for item in listing]


def check_bakes(daemon, document, texts):
    expected = ids_of(daemon.bake(outfit(*texts, resolution=64)))
    assert {slot: str(bake) for slot, bake in ids_of(document).items()} == expected


def without(kind):
    return TEXTS[:kind] + TEXTS[kind + 1 :]


def test_a_client_wears_what_the_folder_does_not_list(kilnd, grid):
    lower, upper = grid.own(shirt(1)), grid.own(shirt(2))
    daemon = kilnd()
    document = post(daemon, (SHIRT, lower), (SHIRT, upper))
    check_bakes(daemon, document, [*without(SHIRT), shirt(1), shirt(2)])
    assert items_of(document["worn"]) == [*LINKED[:4], (SHIRT, lower), (SHIRT, upper), *LINKED[5:]]

    listed = document["grid_outfit"]
    assert (str(listed["folder_id"]), listed["version"]) == (FOLDER, 5)
    assert items_of(listed["items"]) == LINKED


def test_a_client_takes_off_a_garment_but_no_body_part(kilnd):
    daemon = kilnd()
    document = post(daemon, (PANTS, NULL), (SHAPE, NULL))
    check_bakes(daemon, document, without(PANTS))
    assert items_of(document["worn"]) == LINKED[:PANTS] + LINKED[PANTS + 1 :]


@pytest.mark.parametrize("fault", ["unknown", "foreign", "other type", "one of two"])
def test_a_type_stays_as_it_is_if_an_item_cannot_be_worn(kilnd, grid, fault):
    foreign = grid.own(shirt(1))
    grid.owners[foreign] = OTHER
    items = {
        "unknown": [ident(77)],
        "foreign": [foreign],
        "other type": [grid.own(TEXTS[PANTS])],
        "one of two": [grid.own(shirt(2)), ident(77)],
    }[fault]
    document = post(kilnd(), *[(SHIRT, item) for item in items])
    assert items_of(document["worn"]) == LINKED


@pytest.mark.parametrize(
    "value, cause",
    [
        ("<integer>4</integer>", "wearing must be an array"),
        (f"<array>{layer(SHIRT, NULL) * 257}</array>", "at most 256"),
        (f"<array>{layer(17, NULL)}</array>", "wearing[0]: type must be an integer from 0 to 16"),
        (f"<array>{layer(SHIRT, 'shirt')}</array>", "wearing[0]: item_id must be a UUID"),
    ],
    ids=["no array", "too long", "type", "id"],
)
def test_a_wrong_list_is_named(kilnd, value, cause):
    document = post(kilnd(), members=f"<key>wearing</key>{value}")
    assert cause in document["error"]


def test_a_link_to_another_residents_item_is_not_worn(kilnd, grid):
    grid.owners[grid.item_of(grid.wear(shirt(1), "@401"))] = OTHER
    grid.owners[grid.item_of(grid.attach(b"", "Hat"))] = OTHER
    grid.owners[grid.item_of(grid.wear(shirt(2), "@402"))] = LIBRARY_OWNER
    daemon = kilnd()
    for document in (post(daemon), daemon.post(REFRESH).ok().json):
        check_bakes(daemon, document, [*TEXTS, shirt(2)])
        assert "attachments" not in document
        assert warnings_of(document).count("foreign_link") == 2


def folder(folder_id, version, kind=CURRENT_OUTFIT):
    fields = elements(ID=folder_id, ParentID=ROOT, Type=kind, Version=version)
    return f"<folder>{fields}</folder>"


def add_twin(grid, twin, root_listing=None):
    """The twin has one shirt and no more, and is not what the service gives for the type."""
    item = grid.own(shirt(1))
    link = elements(ID=ident(30), AssetID=item, AssetType=24, Description="@400", Name="Twin")
    folders = folder(ident(3), 1, CLOTHING) + folder(FOLDER, 5) + folder(twin, 8)

    def answer(call):
        form = call.form
        if form.get("METHOD") == "GETFOLDERFORTYPE":
            return response(folder(FOLDER, 5))
        if form.get("ID") == twin:
            return response(folder(twin, 8))
        if form.get("FOLDER") == ROOT:
            return root_listing or response(f"<FOLDERS>{folders}</FOLDERS>")
        if form.get("FOLDER") == twin:
            return response(f"<VERSION>8</VERSION><ITEMS><item>{link}</item></ITEMS>")
        return grid.answer_plainly(call)

    grid.answer = answer
    return item


def test_of_two_folders_the_one_with_the_lower_id_is_worn(kilnd, grid):
    item = add_twin(grid, ident(8))
    daemon = kilnd()
    document = post(daemon)
    assert items_of(document["worn"]) == [(SHIRT, item)]
    assert (document["cof_version"], document["provisional"]) == (8, False)

    add_twin(grid, ident(10))
    assert items_of(post(daemon)["worn"]) == LINKED


@pytest.mark.parametrize("listing", [response("<a/>" * 100_001), reply(status=500)], ids=len)
def test_a_root_that_cannot_be_listed_costs_no_bake(kilnd, grid, listing):
    add_twin(grid, ident(8), listing)
    assert items_of(post(kilnd())["worn"]) == LINKED
