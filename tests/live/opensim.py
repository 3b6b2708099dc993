"""OpenSim's processes, each in its own copy of the bin folder, and their consoles."""
import itertools
import json
import os
import re
import shutil
import socket
import subprocess
import time
import uuid
from dataclasses import dataclass
from pathlib import Path

from support import ENVIRONMENT, write

# Where tests/live/run has put a copy of OpenSim, with the add-on, the probe and the client.
BIN = Path(os.environ.get("KILN_LIVE_BIN", ""))
ADDON_FILES = ["Kiln.Client.*", "Kiln.Login.*", "Kiln.Region.*"]
START_SECONDS = 300
# Longer than OpenSim's delays before it resends and saves an appearance. Tests wait this long
# to see that something does not happen.
SETTLING_SECONDS = 7

# The network namespace is ours alone. These ports lie below those that the kernel hands out.
ports = itertools.count(9000)


def eventually(check, seconds=60, pause=0.1):
    """Calls `check` until none of its assertions fails, and returns its result."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return check()
        except AssertionError:
            if time.monotonic() > deadline:
                raise
        time.sleep(pause)


def require_loopback_only():
    """OpenSim binds every address, so it must have no other."""
    others = [name for _, name in socket.if_nameindex() if name != "lo"]
    if others:
        raise RuntimeError(f"refusing to start OpenSim beside {others}: use tests/live/run")


def launch(folder, program, *args, **streams):
    """Starts a program of a bin folder, on the runtime that its OpenSim was built for."""
    require_loopback_only()
    on_dotnet = (folder / "OpenSim.runtimeconfig.json").exists()
    runtime = os.environ.get("KILN_OPENSIM_RUNTIME") or ("dotnet" if on_dotnet else "mono")
    file = program + (".dll" if on_dotnet else ".exe")
    environment = {**ENVIRONMENT, "TERM": "dumb", "DOTNET_EnableDiagnostics": "0"}
    return subprocess.Popen(
        [runtime, file, *args], cwd=folder, env=environment, stdin=subprocess.PIPE, **streams
    )


def ini(sections):
    lines = []
    for name, keys in sections.items():
        lines.append(f"[{name}]")
        lines += [f'{key} = "{value}"' for key, value in keys.items()]
    return "\n".join(lines) + "\n"


class Server:
    """What Robust and a simulator have in common. The output of each run is in console-N.log."""

    program = None

    def __init__(self, folder):
        self.folder = folder
        self.addon_ini = folder / "config/Kiln.ini"
        self.process = None
        self.runs = 0
        shutil.copytree(BIN, folder, ignore=shutil.ignore_patterns("LiveClient.*", *ADDON_FILES))

    def install_addon(self, settings):
        for pattern in ADDON_FILES:
            for file in BIN.glob(pattern):
                shutil.copy(file, self.folder)
        write(self.addon_ini, ini(settings))

    def remove_addon(self):
        for pattern in ADDON_FILES:
            for file in self.folder.glob(pattern):
                file.unlink()
        self.addon_ini.unlink()

    @property
    def has_addon(self):
        return self.addon_ini.exists()

    @property
    def log_path(self):
        return self.folder / f"console-{self.runs}.log"

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def start(self):
        self.runs += 1
        with self.log_path.open("w") as log:
            self.process = launch(
                self.folder, self.program, "-console=basic", stdout=log, stderr=log
            )

    def wait_for(self, pattern, since=0, seconds=60):
        """The first match in the console's output, past the offset `since`."""

        def search():
            if self.process.poll() is not None:
                raise RuntimeError(f"{self.folder} has exited:\n{self.log[-3000:]}")
            found = re.compile(pattern).search(self.log, since)
            assert found, f"{self.log_path} lacks {pattern!r}, and ends:\n{self.log[-3000:]}"
            return found

        return eventually(search, seconds)

    def type(self, text):
        self.process.stdin.write(text.encode() + b"\n")
        self.process.stdin.flush()

    def command(self, text):
        """Runs a console command, and returns what was printed meanwhile."""
        since = len(self.log)
        self.type(text)
        self.type("show uptime")
        end = self.wait_for("Time now is", since)
        return self.log[since : end.start()]

    def create_user(self, first, last, password):
        user_id = str(uuid.uuid4())
        no_model = "\n"
        said = self.command(f"create user {first} {last} {password} a@b {user_id}{no_model}")
        assert "created successfully" in said, said
        return user_id

    def shut_down(self):
        self.type("shutdown")
        eventually(self.require_shut_down, 120)
        self.kill()

    def require_shut_down(self):
        """Mono sometimes hangs in Environment.Exit, after OpenSim has finished."""
        finished = "Shutdown processing on main thread complete" in self.log
        assert finished or self.process.poll() is not None

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()
            self.process.stdin.close()


class Robust(Server):
    """A hypergrid-enabled grid server on SQLite, without XBakes."""

    program = "Robust"

    def __init__(self, folder):
        super().__init__(folder)
        self.public_port = next(ports)
        self.private_port = next(ports)
        self.url = f"http://127.0.0.1:{self.public_port}"
        self.private_url = f"http://127.0.0.1:{self.private_port}"
        includes = {
            "Include-Example": "Robust.HG.ini.example",
            "Include-Storage": "config-include/storage/SQLiteStandalone.ini",
            "Include-Tests": "Tests.ini",
            "Include-Kiln": "config/Kiln*.ini",
        }
        settings = {
            "Const": {"PublicPort": self.public_port, "PrivatePort": self.private_port},
            "Hypergrid": {"HomeURI": self.url, "GatekeeperURI": self.url},
            "GridService": {
                "StorageProvider": "OpenSim.Data.Null.dll:NullRegionData",
                "Region_Home": "DefaultRegion, DefaultHGRegion",
            },
            "PresenceService": {"StorageProvider": "OpenSim.Data.Null.dll"},
        }
        write(folder / "Robust.ini", ini({"Includes": includes}))
        write(folder / "Tests.ini", ini(settings))

    def wait_until_started(self):
        self.wait_for(r"R\.O\.B\.U\.S\.T\.# ", seconds=START_SECONDS)


@dataclass
class Region:
    name: str
    x: int
    y: int


class Simulator(Server):
    """A light hypergrid-enabled simulator: part of `robust`'s grid, or else a standalone."""

    program = "OpenSim"
    OWNER = ("Estate", "Owner", "secret")

    def __init__(self, folder, regions, robust=None):
        super().__init__(folder)
        self.regions = regions
        self.port = next(ports)
        self.url = f"http://127.0.0.1:{self.port}"
        for example in folder.glob("config-include/*.ini.example"):
            shutil.copy(example, example.with_suffix(""))
        write(folder / "OpenSim.ini", ini(self.architecture(robust)))
        write(folder / "config/Tests.ini", ini(self.settings(robust)))
        write(folder / "Regions/Regions.ini", ini({r.name: self.placing(r) for r in regions}))

    def architecture(self, robust):
        name = "GridHypergrid" if robust else "StandaloneHypergrid"
        return {
            "Const": {
                "BaseHostname": "127.0.0.1",
                "BaseURL": "http://127.0.0.1",
                "PrivURL": "http://127.0.0.1",
                "PublicPort": robust.public_port if robust else self.port,
                "PrivatePort": robust.private_port if robust else 0,
            },
            "Architecture": {"Include-Architecture": f"config-include/{name}.ini"},
        }

    def settings(self, robust):
        grid_url = robust.url if robust else self.url
        return {
            "Startup": {"physics": "ubODE", "meshing": "ubODEMeshmerizer"},
            "Network": {"http_listener_port": self.port, "ExternalHostNameForLSL": "127.0.0.1"},
            "Hypergrid": {"HomeURI": grid_url, "GatekeeperURI": grid_url},
            "GridService": {f"Region_{self.regions[0].name}": "DefaultRegion, DefaultHGRegion"},
            "Estates": {
                "DefaultEstateName": "Estate",
                "DefaultEstateOwnerName": " ".join(self.OWNER[:2]),
                "DefaultEstateOwnerUUID": uuid.uuid4(),
                "DefaultEstateOwnerEMail": "a@b",
                "DefaultEstateOwnerPassword": self.OWNER[2],
            },
            "Map": {"GenerateMaptiles": False},
            "Terrain": {"InitialTerrain": "flat"},
            "NPC": {"Enabled": True},
            "YEngine": {"Enabled": False},
            "XEngine": {"Enabled": False},
            "RegionReady": {"enabled": False},
        }

    @staticmethod
    def placing(region):
        return {
            "RegionUUID": uuid.uuid4(),
            "Location": f"{region.x},{region.y}",
            "InternalAddress": "0.0.0.0",
            "InternalPort": next(ports),
            "ExternalHostName": "127.0.0.1",
        }

    def wait_until_started(self):
        self.wait_for(r"Region \(\w+\) # ", seconds=START_SECONDS)
        eventually(lambda: self.probe("open"))

    def probe(self, command):
        """The answer of the module in probe/ to one of its commands."""
        said = self.command(f"probe {command}")
        found = re.search(r"\[PROBE\]: (.*)", said)
        assert found, said
        return json.loads(found[1])
