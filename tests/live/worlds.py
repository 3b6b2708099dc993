"""A grid or a standalone, with its kilnd."""
import re
import signal
from contextlib import contextmanager

from opensim import Region, Robust, Simulator, eventually, ports
from residents import Resident, new_outfit
from server import Daemon
from services import Services, new_id
from support import DATA, write

NOT_READY = r"\[KILN\]: Kiln is not ready, so new logins bake for themselves: (.*)"
OFF = r"\[KILN\]: The add-on is off\."
NO_STOCK_STACK = {"Modules": {"Setup_LLUDPServerShim": "disabled"}}
LOGIN_SERVICE = {"LoginService": {"LocalServiceModule": "Kiln.Login.dll:KilnLoginService"}}


def start_together(servers):
    for server in servers:
        server.start()
    for server in servers:
        server.wait_until_started()


class World:
    """
    `accounts` is the server that residents log in to.
    kilnd reads `grid_url`, and tests use `services`.
    `reference` is a second kilnd, unknown to the add-on, which says what the right bakes are.
    """

    def __init__(self, folder):
        self.folder = folder
        self.api_port = next(ports)
        self.public_port = next(ports)
        self.token_file = write(folder / "token", new_id() + "\n")
        self.api = {"ApiUrl": f"http://127.0.0.1:{self.api_port}", "TokenFile": self.token_file}
        self.public_url = f"http://127.0.0.1:{self.public_port}/"
        self.simulators = []
        self.daemons = []

    @property
    def servers(self):
        return list(dict.fromkeys([self.accounts, *self.simulators]))

    @property
    def servers_with_addon(self):
        return [server for server in self.servers if server.has_addon]

    def add_simulator(self, *regions, robust=None):
        self.simulators.append(Simulator(self.folder / regions[0].name, regions, robust))
        return self.simulators[-1]

    def simulator_of(self, region):
        return next(s for s in self.simulators if region in (r.name for r in s.regions))

    def start_daemon(self, name, *flags, starter=False):
        character = [] if starter else ["--character", DATA / "character"]
        grid = ["--grid-url", self.grid_url]
        self.daemons.append(Daemon(self.folder / name, *character, *grid, *flags))
        return self.daemons[-1]

    def start_kilnd(self, starter=False, store="kilnd", public_port=None):
        self.kilnd = self.start_daemon(
            store,
            *("--listen", f"127.0.0.1:{self.api_port}"),
            *("--public-listen", f"127.0.0.1:{public_port or self.public_port}"),
            *("--token-file", self.token_file),
            *("--refuse-probes", "yes"),
            *("--log-requests", "yes"),
            starter=starter,
        )
        self.kilnd.headers = {"Authorization": f"Bearer {self.token_file.read_text().strip()}"}

    def start(self):
        self.start_kilnd()
        self.reference = self.start_daemon("reference")
        self.start_servers()

    def start_simulator(self, simulator):
        start_together([simulator])
        eventually(self.require_ready)

    def marks(self):
        """Where each log ends now, for wait_for_all."""
        return {server: len(server.log) for server in self.servers}

    def wait_for_all(self, pattern, marks):
        """Waits for a line from each server that has the add-on, and returns the matches."""
        return [server.wait_for(pattern, marks[server]) for server in self.servers_with_addon]

    def restart_kilnd(self, **options):
        self.kilnd.kill()
        self.start_kilnd(**options)
        eventually(self.require_ready)

    def require_ready(self):
        for server in self.servers_with_addon:
            changes = re.findall(r"\[KILN\]: Kiln is (ready|not ready)", server.log)
            assert changes[-1:] == ["ready"], server.log_path

    @contextmanager
    def outage(self, kind):
        """kilnd is "down", "frozen" or on the "starter". Yields each console's reason."""
        marks = self.marks()
        try:
            if kind == "frozen":
                self.kilnd.process.send_signal(signal.SIGSTOP)
            else:
                self.kilnd.kill()
            if kind == "starter":
                self.wait_for_all(NOT_READY, marks)
                marks = self.marks()
                self.start_kilnd(starter=True)
            yield [found[1] for found in self.wait_for_all(NOT_READY, marks)]
        finally:
            self.restart_kilnd()

    def resident(self, texts=None):
        return Resident(self.accounts, self.services, texts or new_outfit())

    def stop(self):
        for server in self.servers:
            server.kill()
        for daemon in self.daemons:
            daemon.stop()


class Grid(World):
    """Robust, and a simulator with the add-on for each list of regions."""

    def __init__(self, folder, *region_lists):
        super().__init__(folder)
        self.robust = self.accounts = Robust(folder / "Robust")
        self.grid_url = self.robust.private_url
        self.services = Services(self.grid_url)
        kiln = {**self.api, "PublicUrl": self.public_url}
        self.robust.install_addon({"Kiln": kiln} | LOGIN_SERVICE)
        for regions in region_lists:
            simulator = self.add_simulator(*regions, robust=self.robust)
            simulator.install_addon({"Kiln": self.api} | NO_STOCK_STACK)

    def start_servers(self):
        start_together([self.robust])
        if self.robust.runs == 1:
            self.robust.create_user(*Simulator.OWNER)
        start_together(self.simulators)
        eventually(self.require_ready)


class Standalone(World):
    def __init__(self, folder, regions, **settings):
        super().__init__(folder)
        service_port = next(ports)
        self.grid_url = f"http://127.0.0.1:{service_port}"
        self.services_port = next(ports)
        self.services = Services(f"http://127.0.0.1:{self.services_port}")
        self.accounts = self.add_simulator(*regions)
        kiln = {**self.api, "PublicUrl": self.public_url, "ServicePort": service_port, **settings}
        self.accounts.install_addon({"Kiln": kiln} | NO_STOCK_STACK | LOGIN_SERVICE)

    def start_servers(self):
        self.start_simulator(self.accounts)

    def start_simulator(self, simulator):
        super().start_simulator(simulator)
        simulator.probe(f"services {self.services_port}")


HOME = Region("Home", 1000, 1000)
EAST = Region("East", 1001, 1000)
FAR = Region("Far", 1010, 1000)
STOCK = Region("Stock", 1020, 1000)
ABROAD = Region("Abroad", 1100, 1100)
