"""A mixed load on three nodes, among faults. Usage: soak.py [SECONDS [SEED]]"""
import http.client
import math
import random
import re
import resource
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from history import History
from neighbours import Neighbours
from robust import Robust
from server import Daemon, Reply
from stores import Postgres
from support import BUILD, EXAMPLE, SHIRT, b64, encode, example, ident, noise, run, shirt, wearable

# The deadline leaves room for an outfit's budget of work, on a machine that is busy besides.
DEADLINE, GRACE, CLIENTS, RECOVERY = 20, 60, 16, 2
LONGEST_FREEZE = DEADLINE + 5
SETTINGS = {
    "workers": 1,
    "max-queue": 8,
    "max-connections": 64,
    "max-viewer-connections": 64,
    "max-body": "4M",
    "max-asset": "4M",
    "max-image-side": 1024,
    "max-memory": "160M",
    "texture-cache": "16M",
    "asset-cache": "8M",
    "bake-cache": "8M",
    "store-budget": "32M",
    "grace-period": GRACE,
    "deadline": DEADLINE,
    "publish-xbakes": "yes",
    "public-listen": "127.0.0.1:0",
    "public-portraits": "yes",
    "log-requests": "no",
}
DRESSED = [ident(n) for n in range(12)]
REFRESHED = [ident(n) for n in range(100, 106)]


class Soak:
    def __init__(self, scratch: Path, postgres: Postgres, grid: Robust) -> None:
        self.scratch, self.postgres, self.grid = scratch, postgres, grid
        self.store = postgres.new_store()
        self.flags = [f"--{key}={value}" for key, value in SETTINGS.items()]
        self.flags += [*self.store.flags, "--grid-url", grid.url]
        said = run("kilnd", "--check-config", *self.flags).stdout
        self.cap = int(re.findall(r"at most (\d+) MiB", said)[0]) << 20
        self.nodes = [self.start_node() for _ in range(3)]
        self.killed: set[Daemon] = set()
        self.history = History(DRESSED)
        self.floors = dict.fromkeys(REFRESHED, 0)  # the folder's version, as last acknowledged
        self.assets: list[int] = []
        self.urls: list[tuple[float, str]] = []
        self.outcomes: Counter = Counter()
        self.faults: Counter = Counter()
        self.breaches: list[str] = []
        self.slowest, self.peak = 0.0, 0
        self.over = threading.Event()
        self.neighbours = Neighbours(grid)
        self.calm_since = time.monotonic()  # the end of the last fault, or never during one
        self.calm_logins: list[float] = []

    def start_node(self) -> Daemon:
        node = Daemon(self.scratch, *self.flags)
        resource.prlimit(node.process.pid, resource.RLIMIT_DATA, (self.cap, self.cap))
        return node

    def expect(self, holds: bool, breach: str) -> None:
        if not holds:
            self.breaches.append(breach)

    def call(self, chance: random.Random, method: str, path: str, body=None) -> Reply:
        """A request to a node that was killed gives the status 0."""
        node = chance.choice(self.nodes)
        listener = node.public if path.startswith("/texture/") else node
        started = time.monotonic()
        try:
            reply = listener.call(method, path, body)
        except (OSError, http.client.HTTPException) as error:
            self.expect(node in self.killed, f"{method} {path} got no answer: {error!r}")
            reply = Reply(0, http.client.HTTPMessage(), b"")
        self.slowest = max(self.slowest, time.monotonic() - started)
        self.outcomes[reply.status] += 1
        usual = (0, 200, 201, 204, 404, 409, 503, 504)
        self.expect(reply.status in usual, f"{method} {path} gave {reply.body[:300]!r}")
        return reply

    def update(self, chance: random.Random) -> None:
        """The update's serial number is the name of its top shirt."""
        agent = chance.choice(DRESSED)
        update = self.history.begin(agent, deletes=chance.random() < 0.1)
        path = f"/v1/agents/{agent}/appearance"
        if update.deletes:
            reply = self.call(chance, "DELETE", path)
        else:
            top = wearable(SHIRT, {803: chance.random()}, {1: ident(1)}, f"#{update.serial}#")
            textures = {ident(1): b64(encode(noise(update.serial, 128, 128, 4), "TGA"))}
            reply = self.call(chance, "PUT", path, example(top, textures=textures, resolution=128))
        update.ended = time.monotonic()
        update.acknowledged = reply.status in (200, 204, 404)

    def read(self, chance: random.Random, agent: str = "") -> int:
        agent, began = agent or chance.choice(DRESSED), time.monotonic()
        reply = self.call(chance, "GET", f"/v1/agents/{agent}/appearance")
        if reply.status in (200, 404):
            serial = int(re.findall(rb"#(\d+)#", reply.body)[0]) if reply.status == 200 else None
            self.expect(self.history.allows(agent, serial, began), f"{agent} went back to {serial}")
        return reply.status

    def log_in(self, chance: random.Random, agent: str) -> int:
        """With no fault about, only the bad neighbours could be why it is refused."""
        began = time.monotonic()
        status = self.call(chance, "POST", f"/v1/agents/{agent}/refresh?resolution=64").status
        if began > self.calm_since + RECOVERY:
            self.calm_logins.append(time.monotonic() - began)
            self.expect(status == 200, f"{agent} got {status} at a login with no fault about")
        return status

    def refresh(self, chance: random.Random) -> None:
        agent = chance.choice(REFRESHED)
        with self.history.lock:
            self.grid.version += chance.random() < 0.3
        version = self.grid.version
        if self.log_in(chance, agent) == 200:
            self.floors[agent] = max(self.floors[agent], version)
        floor = self.floors[agent]
        reply = self.call(chance, "GET", f"/v1/agents/{agent}/appearance")
        if reply.status in (200, 404):
            self.expect(reply.json.get("cof_version", 0) >= floor, f"{agent} fell below {floor}")

    def upload(self, chance: random.Random) -> None:
        number = chance.randrange(64**3)
        path = f"/v1/assets/{ident(10000 + number)}"
        if self.call(chance, "PUT", path, shirt(number)).status == 201:
            self.assets.append(number)

    def preview(self, chance: random.Random) -> None:
        began = time.monotonic()
        body = example(shirt(chance.randrange(64**3)), resolution=256)
        reply = self.call(chance, "POST", "/v1/bake", body)
        if reply.status == 200:
            upper = reply.json["bakes"]["upper"]["id"]
            self.urls.append((began + GRACE, f"/texture/{ident(0)}/upper/{upper}"))

    def fetch(self, chance: random.Random) -> None:
        if self.urls:
            until, path = chance.choice(self.urls[-400:])
            missing = self.call(chance, "GET", path).status == 404
            self.expect(not missing or time.monotonic() > until, f"{path} went in its grace")

    def portray(self, chance: random.Random) -> None:
        body = example(shirt(chance.randrange(64**3)), resolution=chance.choice((512, 2048)))
        self.call(chance, "POST", chance.choice(("/v1/render", "/v1/export")), body)

    def keep_calling(self, seed: int) -> None:
        chance = random.Random(seed)
        weights = {self.update: 25, self.read: 25, self.refresh: 10, self.upload: 5}
        weights |= {self.preview: 10, self.fetch: 25, self.portray: 1}
        while not self.over.wait(chance.uniform(0, 0.3)):
            chance.choices(list(weights), list(weights.values()))[0](chance)

    def kill_a_node(self, chance: random.Random) -> None:
        place = chance.randrange(len(self.nodes))
        self.peak = max(self.peak, self.nodes[place].peak_memory())
        self.killed.add(self.nodes[place])
        self.nodes[place].kill()
        self.nodes[place] = self.start_node()

    def freeze_the_database(self, chance: random.Random) -> None:
        with self.postgres.frozen():
            time.sleep(chance.uniform(1, LONGEST_FREEZE))

    def freeze_the_grid(self, chance: random.Random) -> None:
        with self.grid.stall(lambda call: True):
            time.sleep(chance.uniform(1, LONGEST_FREEZE))

    def cause_faults(self, seconds: float, seed: int) -> None:
        faults = (self.kill_a_node, self.freeze_the_database, self.freeze_the_grid)
        chance, end = random.Random(seed), time.monotonic() + seconds
        while time.monotonic() < end:
            time.sleep(chance.uniform(2, 30))
            fault = chance.choice(faults)
            self.faults[fault.__name__.replace("_", " ")] += 1
            self.calm_since = math.inf
            fault(chance)
            self.calm_since = time.monotonic()
            self.grid.calls.clear()

    def audit(self) -> None:
        chance = random.Random(0)
        for agent in DRESSED:
            self.expect(self.read(chance, agent) in (200, 404), f"{agent} cannot be read")
        for number in self.assets:
            reply = self.call(chance, "GET", f"/v1/assets/{ident(10000 + number)}")
            self.expect(reply.body.decode() == shirt(number), f"asset {number} was lost")
        self.peak = max(self.peak, *(node.peak_memory() for node in self.nodes))
        self.breaches += self.neighbours.breaches
        self.expect(self.neighbours.outcomes["login 200"] > 0, "the costly resident got no look")
        self.store.check()

    def run(self, seconds: float, seed: int) -> None:
        with ThreadPoolExecutor(CLIENTS + 2) as pool:
            clients = [pool.submit(self.keep_calling, seed * 1000 + n) for n in range(CLIENTS)]
            for habit in self.neighbours.be_costly, self.neighbours.be_hostile:
                clients.append(pool.submit(habit, self.nodes, self.over, random.Random(seed)))
            try:
                self.cause_faults(seconds, seed)
            finally:
                self.over.set()
        for client in clients:
            client.result()
        self.audit()


def main(scratch: Path, seconds: int = 600, seed: int = 1) -> None:
    with Postgres() as postgres, Robust() as grid:
        for path in EXAMPLE:
            grid.wear(path.read_text())
        soak = Soak(scratch, postgres, grid)
        try:
            soak.run(seconds, seed)
        finally:
            grid.shutdown()
            for node in soak.nodes:
                node.stop()
    print(f"Faults: {dict(soak.faults)}")
    print(f"{soak.outcomes.total()} requests, by status: {dict(sorted(soak.outcomes.items()))}")
    print(f"The bad neighbours' requests: {dict(sorted(soak.neighbours.outcomes.items()))}")
    calm = sorted(soak.calm_logins)
    median, p99 = (calm[len(calm) * percent // 100] for percent in (50, 99))
    print(f"{len(calm)} logins with no fault about: median {median:.2f} s, p99 {p99:.2f} s.")
    print(f"The slowest took {soak.slowest:.1f} s, with a deadline of {DEADLINE} s.")
    print(f"A node's peak was {soak.peak >> 20} MiB, under a cap of {soak.cap >> 20} MiB.")
    print(f"{len(soak.breaches)} breaches", *soak.breaches[:20], sep="\n")
    sys.exit(1 if soak.breaches else 0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        main(Path(folder), *map(int, sys.argv[1:]))
