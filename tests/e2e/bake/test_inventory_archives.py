"""Inventory archives."""
import gzip
import io
import resource
import tarfile

import pytest

from objects import entry, group, part
from robust import elements
from server import form
from support import (
    EXAMPLE,
    LINDEN,
    SANITIZED,
    SHAPE,
    SHIRT,
    bake,
    encode,
    ident,
    ids_of,
    kiln,
    kiln_json,
    noise,
    warnings_of,
    wearable,
    write,
)


def item(number, asset, asset_type, flags=0, description=""):
    fields = elements(
        Name=f"Caf\u00e9 {number}",
        ID=ident(number),
        AssetID=ident(asset),
        AssetType=asset_type,
        Flags=flags,
        Description=description,
    )
    return f'<?xml version="1.0" encoding="utf-16"?>\n<InventoryItem>{fields}</InventoryItem>'


def pack(path, members):
    with tarfile.open(path, "w:gz", format=tarfile.GNU_FORMAT, compresslevel=1) as out:
        for name, content in members.items():
            content = content.encode() if isinstance(content, str) else content
            info = tarfile.TarInfo(name)
            info.size = len(content)
            out.addfile(info, io.BytesIO(content))
    return path


def shape_in_folder(number, height):
    """The members for a folder named Weekday that holds one shape."""
    return {
        f"inventory/Weekday__{ident(number)}/a.xml": item(number + 10, number + 20, 13),
        f"assets/{ident(number + 20)}_bodypart.txt": wearable(SHAPE, {33: height}),
    }


def size_of(*arguments):
    return kiln_json("params", *arguments)["size"]


@pytest.fixture
def archive(tmp_path):
    """Two shirts in one folder, and links to them in the other order in a second."""
    root, long_name = f"inventory/A &amp; B__{ident(1)}", "Work&#47;Play__" + "x" * 60
    loose = {
        ident(21): wearable(SHIRT, {800: 0.2}, {1: ident(30)}),
        ident(22): EXAMPLE[4].read_text(),
        ident(30): encode(noise(1, 8, 8, 3)),
    }
    members = {
        f"{root}/Clothes__{ident(2)}/a.xml": item(11, 21, 5, 4),
        f"{root}/Clothes__{ident(2)}/b.xml": item(12, 22, 5, 4),
        f"{root}/{long_name}__{ident(3)}/a.xml": item(13, 11, 24, 0, "@401"),
        f"{root}/{long_name}__{ident(3)}/b.xml": item(14, 12, 24, 0, "@400"),
        f"{root}/{long_name}__{ident(3)}/c.xml": item(15, 99, 24),
        f"inventory/Other__{ident(4)}/Clothes__{ident(5)}/a.xml": item(16, 98, 5, 4),
        **{f"assets/{key}_asset.bin": content for key, content in loose.items()},
    }
    pack(tmp_path / "a.iar", members)
    return tmp_path / "a.iar", [write(tmp_path / key, content) for key, content in loose.items()]


def test_outfits_are_listed_and_baked_by_name(archive, tmp_path):
    iar, (first, second, texture) = archive
    linked = "Work/Play__" + "x" * 60
    outfits = kiln_json("outfits", iar)["outfits"]
    assert [entry["path"] for entry in outfits] == [
        "A & B/Clothes",
        f"A & B/{linked}",
        "Other/Clothes",
    ]
    assert [entry["name"] for entry in outfits[1]["wearables"]] == ["Caf\u00e9 12", "Caf\u00e9 11"]
    assert kiln_json("inspect", iar)["outfits"] == outfits
    document = bake(tmp_path / "out", "--outfit", linked.lower(), iar)
    assert "broken_link" in warnings_of(document)
    assert document["bakes"] == bake(tmp_path / "out", second, first, texture)["bakes"]
    assert ids_of(document) == ids_of(bake(tmp_path / "out", "--assets", iar, second, first))


def test_errors_name_their_cause(archive, tmp_path):
    iar = archive[0]
    assert "--outfit" in kiln("params", iar, status=2).stderr
    for name, words in (
        ("Clothes", "could be"),
        ("lothes", "no archive has"),
        ("Other/Clothes", ident(98)),
    ):
        assert words in kiln("params", "--outfit", name, iar, status=1).stderr
    assert (
        "not a whole inventory archive"
        in kiln("outfits", write(tmp_path / "cut.iar", iar.read_bytes()[:400]), status=1).stderr
    )


def test_the_diva_library(data, tmp_path):
    iar = data / "iar/diva-clothing-library.iar"
    assert [entry["name"] for entry in kiln_json("outfits", iar)["outfits"]] == [
        "Hippo Avatar",
        "Ken",
        "Paula",
        "Jessica",
    ]
    from_archive = bake(tmp_path, *LINDEN[:2], "--outfit", "Jessica", iar)
    from_files = bake(
        tmp_path, *LINDEN, *sorted((data / "conformance/diva-jessica").glob("[0-9]*"))
    )
    assert from_archive["visual_params"] == from_files["visual_params"]
    assert all(
        ids_of(from_archive)[slot] == ids_of(from_files)[slot]
        for slot in ("head", "upper", "lower")
    )


def test_odd_items_do_not_fail_the_rest(tmp_path):
    folder = f"inventory/Furniture__{ident(2)}"
    members = {
        f"{folder}/control.xml": item(31, 41, 0, description="a&#x1F;b"),
        f"{folder}/empty.xml": "",
        f"{folder}/cut.xml": item(32, 42, 0)[:-30],
        **shape_in_folder(1, 2),
    }
    listing = kiln_json("outfits", pack(tmp_path / "a.iar", members))
    assert [entry["name"] for entry in listing["outfits"]] == ["Weekday"]
    assert warnings_of(listing) == ["damaged_item"] * 2


def test_folders_with_one_path_are_chosen_by_id(tmp_path):
    iar = pack(tmp_path / "a.iar", {**shape_in_folder(1, -1), **shape_in_folder(2, 2)})
    ids = [entry["id"] for entry in kiln_json("outfits", iar)["outfits"]]
    refusal = kiln("params", iar, "--outfit", "Weekday", status=1).stderr
    assert all(each in refusal for each in ids)
    alone = [size_of(write(tmp_path / "shape", wearable(SHAPE, {33: h}))) for h in (-1, 2)]
    assert sorted(size_of(iar, "--outfit", each) for each in ids) == alone


def test_archive_need_not_be_gzipped(tmp_path):
    iar = pack(tmp_path / "a.iar", shape_in_folder(1, 2))
    plain = write(tmp_path / "b.iar", gzip.decompress(iar.read_bytes()))
    assert size_of(plain, "--outfit", "Weekday") == size_of(iar, "--outfit", "Weekday")
    for command in "outfits", "inspect":
        assert kiln_json(command, plain) == kiln_json(command, iar)


def test_archive_that_fails_its_checksum_is_refused(tmp_path):
    packed = pack(tmp_path / "a.iar", shape_in_folder(1, 2)).read_bytes()
    damaged = write(tmp_path / "b.iar", packed[:-8] + bytes(4) + packed[-4:])
    assert "checksum" in kiln("params", damaged, "--outfit", "Weekday", status=1).stderr


@pytest.mark.slow
def test_many_folders_take_linear_time(tmp_path):
    """The limit on CPU time is several times what is needed, and a fraction of the square's."""
    members = {f"inventory/F{n}__{ident(n)}/a.xml": item(n, n, 0) for n in range(100, 100100)}
    iar = pack(tmp_path / "a.iar", {**members, **shape_in_folder(1, 2)})
    seconds = 200 if SANITIZED else 20
    listing = kiln_json(
        "outfits", iar, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (seconds,) * 2)
    )
    assert [entry["name"] for entry in listing["outfits"]] == ["Weekday"]


def two_outfits(tmp_path):
    members = {**shape_in_folder(1, 1), **shape_in_folder(2, -1)}
    members = {
        name.replace(f"Weekday__{ident(2)}", "Sunday__x"): each for name, each in members.items()
    }
    return pack(tmp_path / "two.iar", members)


def post_archive(daemon, content, *parts):
    return daemon.post("/v1/params", *form(("f", "a.iar", content), *parts))


@pytest.mark.parametrize("save", [bytes, gzip.decompress], ids=["gzipped", "plain"])
def test_the_api_wears_a_folder_of_an_archive(daemon, tmp_path, save):
    archive = two_outfits(tmp_path)
    content = save(archive.read_bytes())
    listing = daemon.post("/v1/inspect", content).ok().json
    assert listing == kiln_json("outfits", archive)
    sizes = [
        post_archive(daemon, content, ("outfit", None, each["id"])).ok().json["size"]
        for each in listing["outfits"]
    ]
    assert sizes == [size_of(archive, "--outfit", name) for name in ("Weekday", "Sunday")]
    assert sizes[0] != sizes[1]


def test_an_archive_goes_under_the_forms_other_files(daemon, tmp_path):
    content = pack(tmp_path / "one.iar", shape_in_folder(1, 1)).read_bytes()
    short = write(tmp_path / "short", wearable(SHAPE, {33: -2}))
    assert post_archive(daemon, content).ok().json["size"] != size_of(short)
    parts = ("f", "short", short.read_bytes()), ("f", "a.iar", content)
    assert daemon.post("/v1/params", *form(*parts)).ok().json["size"] == size_of(short)


def test_the_api_says_which_outfit_it_needs(daemon, tmp_path):
    content = two_outfits(tmp_path).read_bytes()
    post_archive(daemon, content).problem(400, "invalid_input", "2 outfits", "Weekday")
    misspelt = post_archive(daemon, content, ("outfit", None, "Sundy"))
    misspelt.problem(400, "invalid_input", 'did you mean "Sunday"')
    daemon.post("/v1/params", {"outfit": "Sunday"}).problem(400, "invalid_input", "send one")


def test_the_api_refuses_a_damaged_archive_and_one_that_inflates_too_far(start, tmp_path):
    daemon = start("--max-memory", "64M", "--max-body", "1M")
    content = two_outfits(tmp_path).read_bytes()
    post_archive(daemon, content[:-20]).problem(400, "invalid_input", "cut short")
    wrong_checksum = content[:-8] + bytes(4) + content[-4:]
    post_archive(daemon, wrong_checksum).problem(400, "invalid_input", "checksum")
    post_archive(daemon, gzip.compress(bytes(40 << 20))).problem(413, "too_large")


@pytest.mark.parametrize("name", ["1.5", "true", "null", "007", "[Work] Suit", '"Best"'])
def test_the_name_of_an_outfit_is_text(daemon, tmp_path, name):
    members = {path.replace("Weekday", name): each for path, each in shape_in_folder(1, 1).items()}
    archive = pack(tmp_path / "a.iar", {**members, **shape_in_folder(2, -1)})
    reply = post_archive(daemon, archive.read_bytes(), ("outfit", None, name))
    assert reply.ok().json["size"] == size_of(archive, "--outfit", name)


def test_a_name_longer_than_any_path_is_refused(daemon, tmp_path):
    reply = post_archive(daemon, two_outfits(tmp_path).read_bytes(), ("outfit", None, "-" * 4097))
    reply.problem(413, "too_large", "outfit", "4096 bytes")


def test_the_listing_of_an_archive_stays_within_max_memory(start, tmp_path):
    """Each of these characters takes six in JSON, and is listed in the name and in the path."""
    folders = {f"inventory/{chr(1) * 4000}__{n}/a.xml": item(n, n, 13) for n in range(1, 1500)}
    content = pack(tmp_path / "a.iar", folders).read_bytes()
    daemon = start("--max-memory", "64M", "--max-body", "1M")
    before = daemon.peak_memory()
    daemon.post("/v1/inspect", content).problem(413, "too_large")
    assert SANITIZED or daemon.peak_memory() - before < 64 << 20


def test_reading_an_archive_ends_at_the_deadline(start, tmp_path):
    attributes = " ".join(f'a{n}=""' for n in range(250))
    slow = item(1, 2, 13).replace("<Name>", f"<x {attributes}/>" * 500 + "<Name>")
    content = pack(tmp_path / "a.iar", {f"inventory/{n}.xml": slow for n in range(200)})
    daemon = start("--max-memory", "2G", "--deadline", 1)
    daemon.post("/v1/inspect", content.read_bytes()).problem(503, "busy", "deadline", "archive")


def test_a_put_warns_of_attachments_that_only_its_archive_has_and_the_remedy_works(start, tmp_path):
    members = shape_in_folder(1, 1) | {
        f"inventory/Weekday__{ident(1)}/b.xml": item(5, 6, 6),
        f"assets/{ident(6)}_object.xml": group(part(faces=entry(ident(7)))),
        f"assets/{ident(7)}_texture.jp2": encode(noise(1, 8, 8, 3), "JPEG2000", no_jp2=True),
    }
    archive = pack(tmp_path / "a.iar", members)
    path = f"/v1/agents/{ident(1)}/appearance?resolution=64"

    def advice(daemon):
        warnings = (
            daemon.put(path, *form(("f", "a.iar", archive.read_bytes()))).ok().json["warnings"]
        )
        return [each["detail"] for each in warnings if each["code"] == "attachment_not_kept"]

    daemon = start()
    (detail,) = advice(daemon)
    assert "Caf\u00e9 5" in detail and ident(6) in detail and "/v1/assets" in detail
    assert "attachment_not_kept" not in warnings_of(daemon.appearance(ident(1)).json)
    daemon.put(f"/v1/assets/{ident(6)}", members[f"assets/{ident(6)}_object.xml"]).ok(201)
    (detail,) = advice(daemon)
    assert ident(7) in detail

    supplied = start("--assets", archive, folder=tmp_path / "other")
    assert advice(supplied) == []
    portrait = supplied.get(f"/v1/agents/{ident(1)}/portrait.png?size=64").ok()
    assert "attachment" not in portrait.headers["Kiln-Warnings"]


def hat_in(folder, number):
    return {
        f"inventory/{folder}/hat{number}.xml": item(number, number + 1000, 6),
        f"assets/{ident(number + 1000)}_object.xml": group(part()),
    }


WEEKDAY = f"Weekday__{ident(1)}"


def test_a_folder_is_worn_with_its_sub_folders_and_its_own_body_wins(daemon, tmp_path):
    other = {
        name.replace("Weekday", f"{WEEKDAY}/Other"): each
        for name, each in shape_in_folder(2, -1).items()
    }
    members = shape_in_folder(1, 1) | other | hat_in(f"{WEEKDAY}/Extras__a/Hats__b", 50)
    archive = pack(tmp_path / "a.iar", members | hat_in(f"{WEEKDAY}2", 51))
    document = kiln_json("params", archive, "--outfit", "Other")
    assert "attachments" not in document

    del members[f"assets/{ident(22)}_bodypart.txt"]
    document = kiln_json("params", pack(archive, members), "--outfit", "Weekday")
    assert [each["asset_id"] for each in document["attachments"]] == [ident(1050)]
    assert document["size"] == size_of(write(tmp_path / "shape", wearable(SHAPE, {33: 1})))
    assert len(kiln_json("params", archive, "--outfit", "Extras")["attachments"]) == 1


def test_sub_folders_that_hold_more_than_can_be_worn_are_left_out(tmp_path):
    members = shape_in_folder(1, 1)
    for n in range(39):
        members |= hat_in(f"{WEEKDAY}/Hats__a", 100 + n)
    document = kiln_json("params", pack(tmp_path / "a.iar", members), "--outfit", "Weekday")
    assert "subfolders_unworn" in warnings_of(document) and "attachments" not in document


def test_a_folder_of_objects_is_worn_on_the_default_body_or_over_other_files(daemon, tmp_path):
    archive = pack(tmp_path / "a.iar", hat_in("Suit__a", 50))
    assert [each["name"] for each in kiln_json("outfits", archive)["outfits"]] == ["Suit"]
    assert len(post_archive(daemon, archive.read_bytes()).ok().json["attachments"]) == 1
    document = kiln_json("params", archive, *EXAMPLE, "--outfit", "Suit")
    assert document["size"] == size_of(*EXAMPLE) and len(document["attachments"]) == 1


def test_a_folder_with_wearables_is_still_chosen_before_one_of_objects(daemon, tmp_path):
    archive = pack(tmp_path / "a.iar", hat_in("Weekday__z", 50) | shape_in_folder(1, 1))
    for choice in [], [("outfit", None, "Weekday")]:
        document = post_archive(daemon, archive.read_bytes(), *choice).ok().json
        assert "attachments" not in document


def test_a_region_archive_is_called_one_and_serves_as_assets(start, tmp_path):
    members = {"objects/a.xml": group(part()), f"assets/{ident(6)}_object.xml": group(part())}
    region = pack(tmp_path / "a.oar", members)
    assert kiln_json("inspect", region)["format"] == "oar"
    said = kiln("convert", region, tmp_path / "a.glb", status=2).stderr
    assert "a region archive" in said and "--assets" in said
    assert kiln_json("params", *EXAMPLE, "--assets", region, "--attach", ident(6))["attachments"]
    daemon = start("--assets", region)
    post_archive(daemon, region.read_bytes()).problem(400, "invalid_input", "a region archive")
    assert daemon.get(f"/v1/assets/{ident(6)}").ok().body == group(part())
    daemon.get(f"/v1/assets/{ident(7)}").problem(404, "not_found")
