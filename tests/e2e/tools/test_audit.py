"""kiln audit, on a loopback grid."""
import csv
import io
import json
import os
import pty
import re
import signal
import subprocess
import time
from collections import Counter

import pytest

from binary_files import mesh_asset
from objects import MESH, entry, group, part, pbr, sculpt
from population import DEFAULT_SHAPE, new_id
from robust import NO_SUCH_PAGE, reply, response
from support import BUILD, ENVIRONMENT, EYES, PANTS, PHYSICS, SHAPE, SHIRT, SKIN, TATTOO, WHITE
from support import encode, kiln, noise, wearable, write

LOST = new_id()
TEXTURE = encode(noise(1, 64, 64, 4), "JPEG2000", no_jp2=True)
FAST = "--rate", 100000


def audit(grid, *more, status=3):
    return json.loads(kiln("audit", grid.url, "--format=json", *FAST, *more, status=status).stdout)


def findings_in(report):
    return {
        resident["name"]: [(each["code"], each["item"]) for each in resident["findings"]]
        for resident in report["residents"]
        if resident["findings"]
    }


def wear_trousers(resident, texture):
    return resident.wear(resident.grid.store(wearable(PANTS, {}, {2: texture})), PANTS, "Jeans")


def attach(resident, *parts):
    return resident.wear(resident.grid.store(group(*parts)), name="Hat")


def mesh(asset):
    return part(blocks=[sculpt(asset, MESH)])


def dress_well(resident):
    store = resident.grid.store
    wear_trousers(resident, store(TEXTURE))
    attach(resident, part(faces=entry(store(TEXTURE))), mesh(store(mesh_asset())))


def lose_the_skin(resident):
    resident.take_off(SKIN)
    resident.wear(LOST, SKIN, "Tan")


def link_twice(resident):
    resident.links.append(wear_trousers(resident, WHITE))


def break_a_link(resident):
    del resident.grid.items[wear_trousers(resident, WHITE).id]


def borrow(resident):
    wear_trousers(resident, WHITE).owner = new_id()


def wear_nothing(resident):
    resident.links, resident.recorded = [], []


def wear_too_much(resident):
    for _ in range(60):
        resident.wear(resident.grid.body[SHIRT], SHIRT)


def wear_costly_tattoos(resident):
    flat = encode(noise(1, 1, 1, 4).repeat(2048, 0).repeat(2048, 1)[:, :2000], "JPEG2000")
    for _ in range(2):
        textures = {26 + face: resident.grid.store(flat) for face in range(3)}
        resident.wear(resident.grid.store(wearable(TATTOO, {}, textures)), TATTOO)


def wear_a_bundle(resident):
    attach(resident, part()).flags = 0x200000


def stored(resident, content):
    return resident.grid.store(content)


# fmt: off
FAULTS = {
    "a lost body part": (lose_the_skin, "missing_wearable", "Tan"),
    "a lost garment": (lambda r: r.wear(LOST, PANTS, "Jeans"), "missing_wearable", "Jeans"),
    "a garment cut short": (
        lambda r: r.wear(stored(r, "LLWearable version 22\n"), PANTS, "Jeans"),
        "damaged_wearable", "Jeans"),
    "an empty garment": (lambda r: r.wear(stored(r, b""), PANTS, "A"), "damaged_wearable", "A"),
    "a lost texture": (lambda r: wear_trousers(r, LOST), "missing_texture", "Jeans"),
    "a cut texture": (
        lambda r: wear_trousers(r, stored(r, TEXTURE[:900])), "damaged_texture", "Jeans"),
    "no texture": (lambda r: wear_trousers(r, stored(r, b"text")), "damaged_texture", "Jeans"),
    "a huge texture": (
        lambda r: wear_trousers(r, stored(r, encode(noise(1, 1, 5000)))), "past_limit", "Jeans"),
    "a huge file": (lambda r: wear_trousers(r, stored(r, bytes(17 << 20))), "past_limit", "Jeans"),
    "a lost object": (lambda r: r.wear(LOST, name="Hat"), "missing_object", "Hat"),
    "a cut object": (
        lambda r: r.wear(stored(r, group(part())[:90]), name="Hat"), "damaged_object", "Hat"),
    "a lost mesh": (lambda r: attach(r, mesh(LOST)), "missing_mesh", "Hat"),
    "a mesh without faces": (
        lambda r: attach(r, mesh(stored(r, mesh_asset(high_lod=b"junk")))), "damaged_mesh", "Hat"),
    "a lost sculpt map": (
        lambda r: attach(r, part(blocks=[sculpt(LOST, 1)])), "missing_sculpt_map", "Hat"),
    "a lost material": (lambda r: attach(r, part(blocks=[pbr(LOST)])), "missing_material", "Hat"),
    "a hat's texture": (lambda r: attach(r, part(faces=entry(LOST))), "missing_texture", "Hat"),
    "a bundle": (wear_a_bundle, "past_limit", "Hat"),
    "a broken link": (break_a_link, "broken_link", "Jeans"),
    "a foreign link": (borrow, "foreign_link", "Jeans"),
    "a duplicate link": (link_twice, "duplicate_link", "Jeans"),
    "two shapes": (lambda r: r.wear(DEFAULT_SHAPE, SHAPE), "duplicate_link", ""),
    "no eyes": (lambda r: r.take_off(EYES), "missing_body_part", ""),
    "no folder": (lambda r: r.folders.clear(), "no_outfit_folder", ""),
    "two folders": (lambda r: r.folders.append(new_id()), "two_outfit_folders", ""),
    "only linked": (
        lambda r: r.recorded.remove(wear_trousers(r, WHITE)), "outfits_disagree", "Jeans"),
    "only recorded": (lambda r: r.links.remove(attach(r, part())), "outfits_disagree", "Hat"),
    "too many layers": (wear_too_much, "past_limit", ""),
    "too much work": (wear_costly_tattoos, "past_limit", ""),
}
# fmt: on


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_for_its_resident_alone(people, fault):
    spoil, code, item = FAULTS[fault]
    dress_well(people.resident("Ann Lee"))
    spoil(people.resident("Bob Stone"))
    report = audit(people)
    assert findings_in(report) == {"Bob Stone": [(code, item)]}
    (finding,) = report["residents"][1]["findings"]
    assert item in finding["detail"] and report["complete"]
    for key in "detail", "without_kiln", "with_kiln", "remedy":
        assert re.fullmatch(r"[A-Z].* .*\.", finding[key])


def test_an_account_that_was_never_dressed_has_no_outfit(people):
    wear_nothing(people.resident("Bob Stone"))
    assert ("no_outfit", "") in findings_in(audit(people))["Bob Stone"]


def test_what_is_usual_on_a_grid_is_sound(people):
    dress_well(people.resident("Well Dressed"))
    people.resident("A Bot").links.clear()
    people.resident("Never Online").recorded.clear()
    layered = people.resident("Many Layers")
    for _ in range(7):
        layered.wear(people.store(wearable(SHIRT)), SHIRT)
    layered.recorded.remove(layered.wear(people.store(wearable(PHYSICS)), PHYSICS))
    attach(people.resident("Clear Face"), part(faces=entry(LOST, (0, 0, 0, 0))))
    wear_nothing(system := people.resident("GRID SERVICES"))
    system.id = "6571e388-6218-4574-87db-f9379718315e"
    counts = {"residents": 5, "sound": 5, "faulty": 0, "unread": 0, "not_reached": 0}
    assert audit(people, status=0)["counts"] == counts


def test_the_advice_fits_the_item(people):
    lose_the_skin(people.resident("A A"))
    people.resident("B B").wear(LOST, PANTS)
    skin, trousers = (each["findings"][0] for each in audit(people)["residents"])
    assert "cloud" in skin["without_kiln"] and "cloth" in trousers["with_kiln"]


def test_lost_assets_are_ranked_by_their_wearers(people):
    rare = new_id()
    for number in range(3):
        resident = people.resident(f"Resident {number}")
        wear_trousers(resident, LOST)
        attach(resident, part(faces=entry(LOST if number else rare)))
    ranking = [(each["asset_id"], each["residents"]) for each in audit(people)["lost_assets"]]
    assert ranking == [(LOST, 3), (rare, 1)]
    text = kiln("audit", people.url, status=3).stdout
    assert text.startswith("Of 3 residents, 3 have findings") and f"3  {LOST}" in text


def crowd(people, count):
    """They share a wardrobe, of which one texture is lost and one cut short."""
    textures = LOST, people.store(TEXTURE), people.store(TEXTURE[:900])
    trousers = [people.store(wearable(PANTS, {}, {2: texture})) for texture in textures]
    shared = mesh(people.store(mesh_asset())), part(faces=entry(textures[1]))
    for number in range(count):
        resident = people.resident(f"Resident {number:03}")
        resident.wear(trousers[number % 3], PANTS)
        attach(resident, *shared)


@pytest.mark.threaded
@pytest.mark.parametrize("report", ["audit.json", "audit.html"])
def test_it_only_reads_on_few_connections_and_fetches_each_asset_once(people, tmp_path, report):
    crowd(people, 24)
    kiln("audit", people.url, *FAST, "-o", tmp_path / report, status=3)
    fetched = Counter(call.path for call in people.calls if call.method == "GET")
    del fetched[f"/assets/{DEFAULT_SHAPE}/data"]
    assert set(fetched.values()) == {1} and len(fetched) >= len(people.assets)
    assert all(re.fullmatch("/assets/.{36}/data", path) for path in fetched)
    posted = {
        (call.path, re.search(rb"METHOD=(\w+)", call.body)[1].decode())
        for call in people.calls
        if call.method != "GET"
    }
    assert posted == {
        ("/accounts", "getaccounts"),
        ("/avatar", "getavatar"),
        ("/xinventory", "GETFOLDERFORTYPE"),
        ("/xinventory", "GETFOLDERCONTENT"),
        ("/xinventory", "GETMULTIPLEITEMS"),
    }
    assert len({call.port for call in people.calls}) <= 4


def test_the_rate_is_a_limit(people):
    crowd(people, 4)
    started = time.monotonic()
    kiln("audit", people.url, "--rate", 40, status=3)
    assert time.monotonic() - started >= (len(people.calls) - 1) / 40


def failing(people, matches, answer):
    usual = people.answer
    people.answer = lambda call: answer if matches(call) else usual(call)


OUTAGES = {
    "an error": reply(status=500),
    "a proxy's page": NO_SUCH_PAGE,
    "a refusal": reply(status=403),
    "a reply cut short": reply(b"abc", length=9),
}


@pytest.mark.parametrize("outage", OUTAGES)
@pytest.mark.parametrize("kind", ["wearable", "texture", "object", "mesh"])
def test_an_outage_is_no_missing_asset(people, kind, outage):
    people.resident("Ann Lee")
    bob = people.resident("Bob Stone")
    assets = {"texture": people.store(TEXTURE), "mesh": people.store(mesh_asset())}
    assets["wearable"] = wear_trousers(bob, assets["texture"]).asset
    assets["object"] = attach(bob, mesh(assets["mesh"])).asset
    failing(people, lambda call: assets[kind] in call.path, OUTAGES[outage])
    report = audit(people, status=1)
    assert [each["status"] for each in report["residents"]] == ["sound", "unread"]
    assert assets[kind] in report["residents"][1]["error"] and not report["complete"]
    assert findings_in(report) == {} and report["lost_assets"] == []


def test_an_asset_service_without_its_database_has_lost_nothing(people):
    people.resident("Ann Lee")
    dress_well(bob := people.resident("Bob Stone"))
    failing(people, lambda call: bob.id.encode() in call.body and people.assets.clear(), None)
    report = audit(people, "--connections", 1, status=1)
    assert findings_in(report) == {} and "lost its database" in report["residents"][1]["error"]
    assert audit(people, status=1)["counts"]["unread"] == 2


def test_a_grid_that_goes_down_ends_the_audit_with_the_report_so_far(people):
    crowd(people, 40)
    later = [each.encode() for each in list(people.residents)[5:]]
    refusal = response("<RESULT>False</RESULT>")
    failing(people, lambda call: any(each in call.body for each in later), refusal)
    counts = audit(people, "--connections", 1, status=1)["counts"]
    assert counts == {"residents": 40, "sound": 2, "faulty": 3, "unread": 10, "not_reached": 25}


def test_ctrl_c_gives_the_report_so_far_and_a_terminal_has_a_progress_bar(people, tmp_path):
    crowd(people, 9)
    fourth = list(people.residents)[3].encode()
    screen, terminal = pty.openpty()
    command = [BUILD / "kiln", "audit", people.url, "--connections=1", "-o", tmp_path / "a.json"]
    with people.stall(lambda call: fourth in call.body):
        options = {"stdout": subprocess.PIPE, "stderr": terminal, "env": ENVIRONMENT, "text": True}
        with subprocess.Popen(command, **options) as process:
            os.close(terminal)
            seen = b""
            while b"[##########....................] 3 of 9, 2 with findings" not in seen:
                seen += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            assert process.communicate()[0].startswith("The audit was interrupted.")
    os.close(screen)
    counts = json.loads((tmp_path / "a.json").read_text())["counts"]
    assert process.returncode == 1 and (counts["not_reached"], counts["unread"]) == (6, 0)


def test_more_accounts_than_fit_one_document_are_listed(people):
    for number in range(8000):
        people.resident(f"Resident {number}")
    failing(people, lambda call: b"GETFOLDERFORTYPE" in call.body, reply(status=400))
    names = {each["name"] for each in audit(people, status=1)["residents"]}
    assert names == {each.name for each in people.residents.values()}


HOSTILE = ["=1+1", "@SUM(A1)", "-2", "1/2", "\uff1d1", 'a","b', "a\tb\nc", "<b>&amp;", "Zoë 李"]


def test_names_stay_text(people):
    for name in HOSTILE:
        people.resident(f"{name} X").wear(LOST, PANTS, name)
    assert findings_in(audit(people)) == {f"{n} X": [("missing_wearable", n)] for n in HOSTILE}

    table = kiln("audit", people.url, "--format", "csv", status=3).stdout
    rows = list(csv.DictReader(io.StringIO(table.removeprefix("\ufeff"))))
    expected = {*("'" + name for name in HOSTILE[:5]), 'a","b', "a b c", "'<b>&amp;", "Zoë 李"}
    assert table.startswith("\ufeff") and {row["item"] for row in rows} == expected
    assert {row["name"] for row in rows} == {f"{name} X" for name in expected}

    text = kiln("audit", people.url, status=3).stdout
    assert "a\\x09b\\x0ac X" in text and "\t" not in text


def test_a_portrait_is_left_out_only_for_a_gap_in_an_attachment(people, tmp_path):
    people.resident("A Sound")
    attach(people.resident("B Grey"), part(faces=entry(LOST)))
    attach(people.resident("C Mesh"), mesh(LOST))
    attach(people.resident("D Sculpt"), part(blocks=[sculpt(LOST, 1)]))
    people.resident("E Object").wear(LOST)

    def drawn(*flags):
        kiln("audit", people.url, "-o", tmp_path / "audit.html", *flags, status=3)
        page = (tmp_path / "audit.html").read_text()
        assert not re.search(r"(src|href)=(?!\"data:)|url\(", page)
        return set(re.findall(r"<img [^>]*><div><h3>(.*?)<", page))

    assert drawn() == {"A Sound", "B Grey"} and drawn("--no-portraits") == set()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_residents_are_chosen_by_name_or_id(people, tmp_path, encoding):
    names = "Ann Lee", "Bob Resident", "Cy Young", "Dee A&B", "Zoë Müller", "Not Wanted"
    ids = [people.resident(name).id for name in names]
    lines = f"# Ours\r\n\r\n Zoë\u00a0Müller \r\nDee\tA&B\r\n{ids[0]}"
    chosen = write(tmp_path / "chosen.txt", lines.encode(encoding))
    report = audit(people, "Ann.Lee", "Bob", ids[2].upper(), "--residents", chosen, status=0)
    assert [each["name"] for each in report["residents"]] == list(names[:5])


def test_a_settings_file_gives_the_grid_its_password_and_kilnds_own_assets(people, tmp_path):
    wear_trousers(people.resident("Ann Lee"), LOST)
    write(tmp_path / "assets" / LOST, TEXTURE)
    login = "Basic a2lsbjpzZXNhbWU="
    failing(people, lambda call: call.headers.get("Authorization") != login, reply(status=401))
    assert "grid_user" in kiln("audit", people.url, status=1).stderr
    password = write(tmp_path / "password", "sesame\n")
    report = audit(people, "--grid-user", "kiln", "--grid-password-file", password)
    assert "plain cloth" in report["residents"][0]["findings"][0]["with_kiln"]

    settings = (
        f"[grid]\ngrid_url = {people.url}\ngrid_user = kiln\ngrid_password = sesame\n"
        f"store_bakes = yes\n[bake]\nassets = {tmp_path}/assets\n"
    )
    assert "The bake is right" in kiln("audit", write(tmp_path / "k", settings), status=3).stdout


def test_mistakes_are_named_before_any_resident_is_read(people, tmp_path):
    people.resident("Ann Lee")
    old = write(tmp_path / "audit.html", "the last report")
    for words, status, cause in [
        (["127.0.0.1:8003"], 2, "neither a URL"),
        ([write(tmp_path / "k", "[bake]\n")], 2, "names no grid"),
        ([people.url, "-o", tmp_path / "none/audit.csv"], 2, "No such file"),
        ([people.url, "-o", tmp_path / "audit.xls"], 2, "give --format"),
        ([people.url, "Ann", "Lee"], 2, "in quotes"),
        ([people.url, new_id()], 2, "has no account"),
        ([people.url, "--residents", write(tmp_path / "few", "\n")], 2, "names no resident"),
    ]:
        assert cause in kiln("audit", *words, status=status).stderr
    failing(people, lambda call: call.path == "/accounts", NO_SUCH_PAGE)
    assert "UserAccountServiceConnector" in kiln("audit", people.url, "-o", old, status=1).stderr
    assert old.read_text() == "the last report"
    assert not any(b"GETFOLDER" in call.body for call in people.calls)
