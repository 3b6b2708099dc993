"""kilnd --check-config, for a service with another user's permissions and credentials."""
import os

import pytest

from nobody import NOBODY, needs_root, run_as_nobody
from support import BUILD, run, write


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
