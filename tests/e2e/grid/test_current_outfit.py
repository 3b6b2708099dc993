"""Which folder and which items count as an agent's outfit, and what a client may say against it."""
import pytest

import llsd
from robust import elements, reply, response
from support import (
    EXAMPLE,
    LINDEN,
    NULL,
    PANTS,
    SHAPE,
    SHIRT,
    WHITE,
    example,
    ident,
    ids_of,
    outfit,
    shirt,
    warnings_of,
    wearable,
)

AGENT = ident(1)
OTHER = ident(2)
LIBRARY_OWNER = "11111111-1111-0000-0000-000100bba000"
SMALL_REFRESH = f"/v1/agents/{AGENT}/refresh?resolution=64"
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
    return llsd.from_xml(
        daemon.post(SMALL_REFRESH, f"<llsd><map>{members}</map></llsd>", headers).body
    )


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
    for document in (post(daemon), daemon.post(SMALL_REFRESH).ok().json):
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


REFRESH = f"/v1/agents/{AGENT}/refresh"


@pytest.fixture
def recorded(servers, data):
    """Replays the real server's bytes. Assets that were not recorded come from the test data."""
    robust = servers()
    rows = (line.split("\t") for line in (data / "wearables/INDEX.tsv").read_text().splitlines())
    robust.assets = {
        row[1]: (data / "wearables" / row[0]).read_bytes() for row in rows if row[0] != "file"
    }
    robust.assets |= {path.stem: path.read_bytes() for path in (data / "assets").glob("*.j2c")}
    robust.replay = lambda number: next((data / "robust").glob(f"{number:02}-*.reply")).read_bytes()
    pairs = {}
    for path in sorted((data / "robust").glob("*.request"))[:21]:
        head, _, body = path.read_bytes().partition(b"\r\n\r\n")
        pairs.setdefault((head.split()[1].decode(), body), path.with_suffix(".reply").read_bytes())
    robust.answer = lambda call: pairs.get((call.path, call.body)) or (
        robust.answer_plainly(call) if call.method == "GET" else reply(status=400)
    )
    return robust


RECORDED_AGENT = "/v1/agents/aaaaaaaa-0000-4000-8000-000000000001"
RECORDED_OUTFIT = [
    "c3b4ae98-6477-4815-8d50-29ef910d5d2f",
    "b6739e6c-4969-4696-8085-3e20f97a6689",
    "e024c8bf-21c4-4c63-b767-089b75ae8720",
    "e91a4824-d0b6-4784-9544-ff68db67ea37",
    "075425ec-1978-47c1-ad1b-4ede18a8d5b8",
    "32012209-b656-6a32-2c87-97010974b285",
    "9169384c-0bbe-4246-baed-c92dfb406e84",
    "4351e4cc-b9a8-4c1c-9320-801dc4ea1de8",
]


def test_recorded_replies_give_the_outfit_in_its_order(start, recorded):
    daemon = start(*LINDEN[:2], "--grid-url", recorded.url)
    document = daemon.post(RECORDED_AGENT + "/refresh").ok().json
    assert document["cof_version"] == 12 and warnings_of(document).count("broken_link") == 1
    assert daemon.get(RECORDED_AGENT + "/appearance").json == document
    wearing = [{"asset_id": asset_id} for asset_id in RECORDED_OUTFIT]
    assert daemon.bake({"wearables": wearing, "layers": True})["bakes"] == document["bakes"]
    wearing[4:6] = wearing[5], wearing[4]
    assert (
        daemon.bake({"wearables": wearing})["bakes"]["upper"]["cache_id"]
        != document["bakes"]["upper"]["cache_id"]
    )

    daemon.post(RECORDED_AGENT[:-2] + "99/refresh").problem(404, "not_found")
    replaying = recorded.answer
    recorded.answer = lambda call: (
        recorded.replay(15) if call.path == "/xinventory" else replaying(call)
    )
    fallback = daemon.post(RECORDED_AGENT + "/refresh").ok().json
    assert fallback["bakes"] == document["bakes"] and "avatar_service" in warnings_of(fallback)


@pytest.mark.parametrize(
    "number, words", [(18, "refused"), (25, "403"), (26, "401"), (24, "makes no sense"), (6, "404")]
)
def test_recorded_refusals_are_the_grids_fault(start, recorded, number, words):
    recorded.answer = lambda _: recorded.replay(number)
    start("--grid-url", recorded.url).post(REFRESH).problem(502, "grid_error", words)


def test_layers_follow_their_descriptions_then_their_names(kilnd, grid):
    for number, description, name in (
        (4, "", "b"),
        (2, "@410", "z"),
        (3, "@4000", "a"),
        (1, "@402", "z"),
    ):
        grid.wear(
            wearable(SHIRT, {800: 1 - number / 5, 803: number / 5}, {1: WHITE}), description, name
        )
    grid.wear(None, "@403", "Gone")
    daemon = kilnd()
    document = daemon.post(REFRESH, {"resolution": 64}).ok().json
    ordered = [grid.assets[ident(3007 + n)] for n in (3, 1, 2, 0)]
    assert ids_of(document) == ids_of(daemon.bake(example(*ordered, resolution=64)))
    assert "Gone" in document["warnings"][0]["detail"]


def test_a_folder_that_changes_while_it_is_read_is_read_again(kilnd, grid):
    changes = [lambda: grid.wear(shirt(9), "@401")]

    def changing(call):
        answer = grid.answer_plainly(call)
        if call.form.get("METHOD") == "GETFOLDERCONTENT" and changes:
            changes.pop()()
            grid.version += 1
        return answer

    grid.answer, daemon = changing, kilnd()
    document = daemon.post(REFRESH).ok().json
    assert document["cof_version"] == 6 and ids_of(document) == ids_of(
        daemon.bake(example(shirt(9)))
    )
    changes += [lambda: None] * 10
    daemon.post(REFRESH).problem(503, "busy", "changed")


def test_an_unresolved_body_part_or_garment_leaves_the_appearance(kilnd, grid):
    daemon = kilnd("--asset-cache", 0)
    before = daemon.post(REFRESH).ok().json
    grid.version += 1
    del grid.assets[ident(3004)]
    assert daemon.post(REFRESH).problem(422, "missing_assets")["ids"] == [ident(3004)]
    grid.links = [(1, None, "", "Skin"), grid.links[0], *grid.links[2:4]]
    daemon.post(REFRESH).problem(422, "incomplete_outfit", "skin")
    assert daemon.appearance(AGENT).json == before


def test_a_version_that_wraps_round_is_still_newer(kilnd, grid):
    daemon = kilnd()
    for grid.version in (65535, 0):
        assert daemon.post(REFRESH).ok().json["cof_version"] == grid.version
    daemon.dress(AGENT, example(cof_version=1)).ok()


def test_avatar_records_old_and_new(kilnd, grid):
    grid.version = None
    old = {
        f"{name}{part}": ident(base + n)
        for n, name in enumerate(["Body", "Skin", "Hair", "Eyes"])
        for part, base in (("Item", 2000), ("Asset", 3000))
    }
    grid.record = elements(
        **old, ShirtItem=NULL, ShirtAsset=NULL, Wearable_x0020_5_x003A_0=f"{ident(2005)}:{NULL}"
    )
    daemon = kilnd()
    document = daemon.post(REFRESH).ok().json
    assert "cof_version" not in document
    assert ids_of(document) == ids_of(
        daemon.bake(outfit(*(EXAMPLE[n].read_text() for n in (0, 1, 2, 3, 5))))
    )


def test_refresh_without_a_grid_or_with_an_outfit(daemon, kilnd):
    daemon.post(REFRESH).problem(501, "no_grid")
    kilnd().post(REFRESH, example()).problem(400, "invalid_input", "from the grid")
