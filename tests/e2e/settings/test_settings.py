"""Flags, variables and the file, also as people write it who are used to OpenSim."""
import re

import pytest

from support import ROOT, ident, outfit, run, shirt, write


def test_flags_override_variables_which_override_the_file(start, tmp_path):
    config = write(
        tmp_path / "kilnd.ini",
        "[bake]\n  workers = 3 ; few\n[limits]\n  max_queue = 10\n  max_layers=1\n",
    )
    daemon = start(
        "--config", config, "--workers", 5, env={"KILN_WORKERS": "4", "KILN_MAX_QUEUE": "20"}
    )
    assert (daemon.metric("kiln_workers"), daemon.metric("kiln_queue_capacity")) == (5, 25)
    daemon.post("/v1/params", outfit(shirt(1), shirt(2))).problem(413, "too_large")


@pytest.mark.parametrize(
    "text, message",
    [
        ("[limits]\n\nmax_bodi = 1", 'line 3: unknown key "max_bodi"'),
        ("workers = 1", "belongs in [bake]"),
        ("[bake]\nworkers = many", "line 2: workers"),
        ("[bake]\nworkers = 1\nworkers = 2", "line 3: workers is set twice"),
        ("[limits]\nmax_body = 1,5M", "not a whole size"),
        ("[bake]\nworkers\nx = 1", "line 2: expected"),
        ("[bake]\nassets = " + "x" * 5000, "line 2: longer"),
        ("[server]\nlisten = 8730", "HOST:PORT"),
        ("[limits]\nmax_memory = 1M", "6 times max_body"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_configuration_names_its_line(tmp_path, text, message):
    assert (
        message
        in run(
            "kilnd", "--config", write(tmp_path / "k.ini", text), "--check-config", status=2
        ).stderr
    )


def test_the_sample_configuration_has_every_setting():
    sample = ROOT / "etc/kilnd.ini"
    run("kilnd", "--config", sample, "--check-config")
    flags = set(re.findall(r"^  --([a-z-]+) [A-Za-z]", run("kilnd", "--help").stdout, re.M))
    keys = set(re.findall(r"^# (\w+) = ", sample.read_text(), re.M))
    assert {flag.replace("-", "_") for flag in flags - {"backup", "import"}} == keys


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
