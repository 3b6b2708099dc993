"""Seeded orders of PUTs, refreshes and DELETEs, held up at every stage, against a plain model."""
import json
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from support import SHIRT, WHITE, ident, wearable

pytestmark = pytest.mark.threaded

AGENTS = [ident(n) for n in range(1, 9)]
UPDATES = 4
PLUG = ident(77)
# With these flags a lane has 27 threads, and as many requests again and more can queue for them.
NARROW = "--workers", 1, "--max-queue", 10
LANE_THREADS = 27
PATIENT = "--grid-timeout", 100


class Update:
    """Only a PUT's shirt and a refresh's folder tell, so each carries the update's number."""

    def __init__(self, number, agent, chance):
        self.number, self.agent = number, agent
        self.kind = chance.choice(["PUT", "PUT", "refresh", "DELETE"])
        self.is_queued = chance.random() < 0.4
        self.is_held = chance.random() < 0.6
        self.shirt = ident(5000 + number)
        self.reached, self.released = threading.Event(), threading.Event()

    def send(self, node):
        path, body = f"/v1/agents/{self.agent}/appearance", None
        if self.kind == "PUT":
            body = json.dumps({"wearables": [{"asset_id": self.shirt}], "resolution": 64})
        elif self.kind == "refresh":
            path = f"/v1/agents/{self.agent}/refresh?resolution=64"
        self.connection = node.connect()
        method = "POST" if self.kind == "refresh" else self.kind
        self.connection.request(method, path, body, {"Content-Type": "application/json"})

    def status(self):
        with closing(self.connection):
            return self.connection.getresponse().status

    def is_shown_by(self, reply):
        if self.kind == "DELETE" or reply.status != 200:
            return self.kind == "DELETE" and reply.status == 404
        if self.kind == "PUT":
            return f"#{self.number}#".encode() in reply.body
        # A refresh reads the folder again if it has changed meanwhile.
        return reply.json.get("cof_version", 0) >= self.number and b"#" not in reply.body


class Stage:
    """Two nodes. The slow grid holds updates up, and fills one node's lane so that others queue."""

    def __init__(self, kilnd, grid, store):
        self.grid, self.updates = grid, []
        self.free, self.plugged = kilnd(*store.flags), kilnd(*store.flags, *NARROW)
        self.unplugged = threading.Event()
        grid.answer = self.answer

    def answer(self, call):
        content = self.grid.answer_plainly(call)
        if PLUG in call.path:
            self.unplugged.wait()
        for update in self.updates[::-1]:
            reads_folder = update.kind == "refresh" and call.form.get("PRINCIPAL") == update.agent
            is_last_reading = reads_folder and call.form["METHOD"] == "GETMULTIPLEITEMS"
            if update.shirt in call.path or (is_last_reading and not update.reached.is_set()):
                update.reached.set()
                update.released.wait()
                break
        return content

    def plug(self, pool):
        body = {"wearables": [{"asset_id": PLUG}]}
        for _ in range(LANE_THREADS + 1):
            pool.submit(self.plugged.post, "/v1/params", body)
        time.sleep(1)

    def begin(self, update):
        """Returns once the update has certainly begun."""
        self.grid.assets[update.shirt] = wearable(SHIRT, {}, {1: WHITE}, f"#{update.number}#")
        self.grid.version = update.number
        self.updates.append(update)
        if not update.is_held:
            update.released.set()
        node = self.plugged if update.is_queued else self.free
        update.send(node)
        if update.kind == "refresh":
            assert update.reached.wait(30)
        # One thread reads a node's requests in turn, so after two answers it has read this one.
        node.get("/healthz").ok()
        node.get("/healthz").ok()


@pytest.mark.parametrize("seed", range(2))
def test_the_update_that_began_last_stays(kilnd, grid, store, seed):
    chance = random.Random(seed)
    stage = Stage(lambda *flags: kilnd(*flags, "--grid-connections", 64, *PATIENT), grid, store)
    turns = chance.sample(AGENTS * UPDATES, len(AGENTS) * UPDATES)
    updates = [Update(number, agent, chance) for number, agent in enumerate(turns, 1)]
    with ThreadPoolExecutor(2 * LANE_THREADS) as pool:
        gates = [stage.unplugged, *(update.released for update in updates)]
        try:
            stage.plug(pool)
            for update in updates:
                stage.begin(update)
        finally:
            for gate in chance.sample(gates, len(gates)):
                gate.set()
                time.sleep(chance.choice([0, 0.05]))
    statuses = {update: update.status() for update in updates}

    assert set(statuses.values()) <= {200, 204, 404, 409, 503}
    model = {update.agent: update for update in updates if statuses[update] != 503}
    for agent, last in model.items():
        assert statuses[last] != 409
        assert last.is_shown_by(stage.free.appearance(agent)), (agent, last.kind)
    store.check()
