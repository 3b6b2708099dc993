"""The operator's folders of assets."""
from support import SHIRT, encode, ident, kiln, noise, outfit, shirt, wearable, write

RED = wearable(SHIRT, {804: 0, 805: 0}, {1: ident(7)})


def test_two_assets_with_one_id_in_a_folder_are_reported(tmp_path):
    shirt, folder = write(tmp_path / "a.clothing", RED), tmp_path / "assets"
    command = ["bake", shirt, "--assets", folder, "--resolution", 64, "-o", tmp_path / "out"]
    write(folder / f"{ident(7)}.png", encode(noise(1, 8, 8, 3)))
    write(folder / f"{ident(7)}.md5", "a checksum that lies beside it")
    kiln(*command)
    write(folder / f"{ident(7)}.tga", encode(noise(2, 8, 8, 3), "TGA"))
    assert "different assets with one id" in kiln(*command, status=1).stderr


def test_a_file_added_to_an_asset_folder_is_found(start, tmp_path):
    (tmp_path / "assets").mkdir()
    daemon = start("--assets", tmp_path / "assets")
    body = {"wearables": [{"asset_id": ident(1)}]}
    assert daemon.post("/v1/params", body).problem(422, "missing_assets")["ids"] == [ident(1)]
    write(tmp_path / "assets" / ident(1).upper(), shirt(1))
    assert (
        daemon.post("/v1/params", body).ok().json
        == daemon.post("/v1/params", outfit(shirt(1))).json
    )
