"""What an operator of the systemd service meets: permissions, checks, backups and the journal."""
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from stores import SqliteStore
from support import BUILD, ENVIRONMENT, STARTER, example, ident, run, shirt, write

NOBODY = 65534
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="files of two users need root")


@pytest.fixture
def public():
    """A folder that every user may read, and that a service's sandbox does not hide."""
    with tempfile.TemporaryDirectory(dir="/dev/shm") as name:
        Path(name).chmod(0o755)
        shutil.copytree(STARTER, Path(name) / "character")
        subprocess.run(["chmod", "-R", "a+rX", name], check=True)
        yield Path(name)


def run_as_nobody(public, *args, status, env=None):
    """The program is opened first, since the build may lie where that user cannot go."""
    with (BUILD / "kilnd").open("rb") as program:
        done = subprocess.run(
            [f"/proc/self/fd/{program.fileno()}", *map(str, args)],
            env={**ENVIRONMENT, "KILN_CHARACTER": str(public / "character"), **(env or {})},
            pass_fds=[program.fileno()],
            user=NOBODY,
            group=NOBODY,
            extra_groups=[],
            capture_output=True,
            text=True,
            timeout=60,
        )
    assert done.returncode == status, done.stderr
    return done


@needs_root
@pytest.mark.parametrize(
    "name, mode",
    [("kiln.db", 0o600), ("kiln.db", 0o644), ("kiln.db-wal", 0o600), (".", 0o755), (".", 0o700)],
)
def test_a_store_of_another_user_is_named_with_its_owner(start, public, name, mode):
    start(folder=public).stop()
    state = public / "state"
    (state / name).touch()
    for path in state, *state.iterdir():
        os.chown(path, NOBODY, NOBODY)
    os.chown(state / name, 0, 0)
    (state / name).chmod(mode)
    said = run_as_nobody(public, "--listen", "127.0.0.1:0", "--state-dir", state, status=1).stderr
    assert (
        f"{state / name}: permission denied; it belongs to root and has the mode {mode:o}" in said
    )
    assert "runs as nobody" in said


@needs_root
def test_a_backup_names_the_folder_that_hides_the_store(start, public):
    start(folder=public / "closed").stop()
    (public / "closed").chmod(0o700)
    flags = "--state-dir", public / "closed/state", "--backup", public / "copy.db"
    said = run_as_nobody(public, *flags, status=1).stderr
    assert f"permission denied; {public}/closed belongs to root" in said


def test_a_backup_names_its_source_and_counts_the_agents(start, tmp_path):
    daemon = start()
    for n in range(3):
        daemon.dress(ident(n), example(resolution=64)).ok()
    daemon.call("DELETE", f"/v1/agents/{ident(0)}/appearance").ok(204)
    said = run("kilnd", "--state-dir", tmp_path / "state", "--backup", tmp_path / "copy.db").stderr
    assert f"copied {tmp_path}/state/kiln.db, with 2 agents, to {tmp_path}/copy.db" in said


def test_a_default_store_that_was_never_used_is_not_backed_up(start, tmp_path):
    daemon = start()
    (tmp_path / "kiln").symlink_to("state")
    copy, default = tmp_path / "copy.db", {"XDG_STATE_HOME": str(tmp_path)}
    said = run("kilnd", "--backup", copy, env=default, status=1).stderr
    assert f"{tmp_path}/kiln/kiln.db has never been used" in said and "--state-dir" in said
    assert not copy.exists()

    daemon.put(f"/v1/assets/{ident(1)}", shirt(1)).ok(201)
    assert "with 0 agents" in run("kilnd", "--backup", copy, env=default).stderr


def test_a_named_store_that_was_never_used_is_backed_up_with_a_warning(start, tmp_path):
    start()
    said = run("kilnd", "--state-dir", tmp_path / "state", "--backup", tmp_path / "copy.db").stderr
    assert f"warning the store {tmp_path}/state/kiln.db has never been used" in said
    SqliteStore(tmp_path / "copy.db").check()


class Service:
    """The shipped unit, for a file of settings in a folder of the test's."""

    def __init__(self, folder):
        self.folder, self.file = folder, folder / "kilnd.ini"
        self.token = write(folder / "token", "made up\n")
        self.token.chmod(0o600)
        shipped = (BUILD / "systemd/kilnd.service").read_text().splitlines()
        command = f"ExecStart=/usr/bin/kilnd --config {self.file}"
        lines = (command if line.startswith("ExecStart=") else line for line in shipped)
        write(folder / "lib/kilnd.service", "\n".join(lines))
        self.env = {
            "SYSTEMD_UNIT_PATH": f"{folder}/etc:{folder}/lib",
            "KILN_CHARACTER": str(folder / "character"),
        }

    def set_up(self, settings, *override):
        write(self.file, settings).chmod(0o644)
        write(
            self.folder / "etc/kilnd.service.d/override.conf", "\n".join(["[Service]", *override])
        )

    def check(self, status=0):
        return run("kilnd", "-c", self.file, "--check-config", env=self.env, status=status).stderr


@pytest.fixture
def service(public):
    return Service(public)


OPEN = "[server]\nlisten = 0.0.0.0:8730\n"


@pytest.mark.parametrize("line", ["LoadCredential=token:{}", " LoadCredential = token:{} \r"])
def test_the_check_knows_the_services_credentials(service, line):
    service.set_up(OPEN, line.format(service.token))
    assert "credential" not in service.check()
    service.token.write_text("two\nlines\n")
    assert "one line" in service.check(status=2)
    service.token.unlink()
    assert f'credential "token" from {service.token}: No such file' in service.check(status=2)


@pytest.mark.parametrize(
    "lines", [["#LoadCredential=token:{}"], ["LoadCredential=token:{}", "LoadCredential="]]
)
def test_a_credential_that_is_taken_back_is_no_token(service, lines):
    service.set_up(OPEN, *(line.format(service.token) for line in lines))
    assert "needs a bearer token" in service.check(status=2)


def test_another_file_of_settings_does_not_get_the_services_credentials(service):
    service.set_up(OPEN, f"LoadCredential=token:{service.token}")
    service.file = write(service.folder / "other.ini", OPEN)
    assert "needs a bearer token" in service.check(status=2)


def test_a_credential_that_only_systemd_can_read_counts(service):
    service.set_up(OPEN, "LoadCredentialEncrypted=token:/etc/kiln/token.cred")
    assert "only systemd can read it" in service.check()


@needs_root
def test_the_check_passes_without_sudo_and_says_what_it_left_out(service):
    service.set_up(OPEN, f"LoadCredential=token:{service.token}")
    flags = "-c", service.file, "--check-config"
    assert "needs sudo" in run_as_nobody(service.folder, *flags, env=service.env, status=0).stderr


@pytest.mark.parametrize(
    "section, key, credential",
    [
        ("server", "token_file", "token"),
        ("store", "database_password_file", "database-password"),
        ("grid", "grid_password_file", "grid-password"),
    ],
)
def test_a_secret_that_the_service_cannot_read_fails_the_check(service, section, key, credential):
    service.set_up(f"[{section}]\n{key} = {service.token}\n")
    said = service.check(status=2)
    assert f"{key}: kilnd.service cannot read {service.token}" in said
    assert f"LoadCredential={credential}:{service.token}" in said
    service.token.chmod(0o644)
    assert "credential" not in service.check()


@pytest.mark.parametrize(
    "settings, cause",
    [
        ("[bake]\nassets = {}/closed/inner", "closed is closed to other users"),
        ("[bake]\nassets = /var/tmp", "it does not see /var/tmp"),
        ("[store]\nstate_dir = {}/state", "can write only under /var/lib/kiln"),
    ],
)
def test_other_paths_that_the_service_cannot_use_fail_the_check(service, settings, cause):
    (service.folder / "closed/inner").mkdir(parents=True)
    (service.folder / "closed").chmod(0o750)
    service.set_up(settings.format(service.folder))
    assert cause in service.check(status=2)


@needs_root
def test_a_service_with_a_user_of_its_own_gets_only_a_warning(service):
    service.set_up(f"[server]\ntoken_file = {service.token}\n", "User=grid")
    assert "warning token_file: " in service.check()


@pytest.mark.parametrize("is_journal", [True, False], ids=["journal", "inherited variable"])
def test_lines_tell_the_journal_their_priority(tmp_path, is_journal):
    file = write(tmp_path / "a.ini", '[store]\nstate_dir = "nowhere"\n')
    with (tmp_path / "log").open("w") as log:
        status = os.fstat(log.fileno())
        stream = {"JOURNAL_STREAM": f"{status.st_dev}:{status.st_ino + (not is_journal)}"}
        command = [BUILD / "kilnd", "-c", file, "--backup", "copy"]
        subprocess.run(command, stderr=log, env=ENVIRONMENT | stream, cwd=tmp_path)
    starts = [line.partition("2")[0] for line in (tmp_path / "log").read_text().splitlines()]
    assert starts == (["<4>", "<3>"] if is_journal else ["", ""])
