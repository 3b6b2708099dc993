"""Configuration files as people write them who are used to OpenSim's."""
import pytest

from support import ident, run, write

ORIGIN = "https://grid.example.org"


def checked(folder, section, line, status=0):
    file = write(folder / "a.ini", f"[{section}]\n{line}\n")
    flags = "-c", file, "--state-dir", folder, "--check-config"
    return run("kilnd", *flags, status=status)


@pytest.mark.parametrize(
    "form",
    ["{} ;note", "{}\t; note", "{} # note", '"{}"', "'{}'", '"{}" ;note', '"{}"\t# "note"'],
)
def test_quotes_and_comments_come_off_what_cannot_hold_them(start, grid, tmp_path, form):
    settings = {
        "server": {"public_listen": "127.0.0.1:0", "allowed_origins": ORIGIN},
        "bake": {"workers": 3, "quality": 40, "bake_cache": "8M"},
        "grid": {"grid_url": grid.url, "refuse_probes": "yes", "store_bakes": "no"},
    }
    settings["server"]["allowed_hosts"] = "kiln.example"
    text = "".join(
        f"[{section}]\n" + "".join(f"{key} = {form.format(value)}\n" for key, value in keys.items())
        for section, keys in settings.items()
    )
    daemon = start("-c", write(tmp_path / "a.ini", text))
    daemon.post(f"/v1/agents/{ident(1)}/refresh?resolution=64", None, {"Host": "kiln.example"}).ok()
    assert daemon.metric("kiln_workers") == 3
    reply = daemon.public.get("/healthz", {"Origin": ORIGIN})
    assert reply.headers["Access-Control-Allow-Origin"] == ORIGIN
    assert "a.ini" not in daemon.log


@pytest.mark.parametrize(
    "value, meant, warning",
    [
        ("nowhere ;half", "nowhere", 'ends at its ";"'),
        ("nowhere ; a comment", "nowhere", None),
        ("nowhere;half", "nowhere;half", None),
        ("nowhere#2", "nowhere#2", None),
        ("nowhere #2", "nowhere #2", "part of the value"),
        ('"nowhere"', '"nowhere"', "part of the value"),
    ],
)
def test_a_path_is_read_as_it_always_was(tmp_path, value, meant, warning):
    file = write(tmp_path / "a.ini", f"[store]\nstate_dir = {value}\n")
    said = run("kilnd", "-c", file, "--backup", "copy", status=1, cwd=tmp_path).stderr
    assert f"there is no store at {meant}\n" in said
    assert ("a.ini: line 2: state_dir: " in said) == bool(warning)
    assert (warning or "") in said


def test_a_password_is_never_cut_and_never_logged(tmp_path):
    said = checked(tmp_path, "grid", "grid_password = swordfish ;tail", status=2).stderr
    assert 'line 2: grid_password: put a space after the ";"' in said
    warned = checked(tmp_path, "grid", 'grid_password = "swordfish"\ngrid_user = kiln').stderr
    assert "line 2: grid_password: the quotes" in warned
    assert "swordfish" not in said + warned
