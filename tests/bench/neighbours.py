"""The soak's bad neighbours: a resident with costly textures, and a stranger on the public port."""
import http.client
import random
import socket
import threading
from collections import Counter
from contextlib import ExitStack, suppress

from codestreams import deep_codestream
from objects import group, part
from robust import Call, Robust
from server import Daemon
from support import EXAMPLE, TATTOO, ident, wearable

COSTLY = ident(200)
LAYERS = 15
AS_VIEWER = "<llsd><map/></llsd>", {"Content-Type": "application/llsd+xml"}
BEGINNINGS = [
    b"GET /healthz HTTP/1.1\r\nHost: kiln\r\n",
    b"GET /healthz HTTP/1.1\r\nHost: kiln\r\nTransfer-Encoding: chunked\r\n\r\n",
    b"GET /healthz HTTP/1.1\r\nHost: kiln\r\n\r\n" * 50,
]


class Neighbours:
    """The costly resident has an inventory of their own, with a dress that lacks its object."""

    def __init__(self, grid: Robust) -> None:
        self.grid, self.wardrobe = grid, Robust()
        self.wardrobe.shutdown()
        self.wardrobe.server_close()
        self.outcomes: Counter = Counter()
        self.breaches: list[str] = []

        # Assets are numbered by their links, so both outfits start with the same.
        for path in EXAMPLE:
            self.wardrobe.wear(path.read_text())
        for layer in range(LAYERS):
            textures = {26 + face: ident(7000 + 3 * layer + face) for face in range(3)}
            self.wardrobe.wear(wearable(TATTOO, {}, textures))
            for texture in textures.values():
                seed = len(grid.assets)
                grid.assets[texture] = deep_codestream(1024, planes=29, seed=seed)
        dress = self.wardrobe.attach(group(part()), "Dress")
        grid.assets |= self.wardrobe.assets | {dress: None}
        grid.answer = self.answer

    def answer(self, call: Call) -> bytes:
        is_costly = call.form.get("PRINCIPAL") == COSTLY
        return (self.wardrobe if is_costly else self.grid).answer_plainly(call)

    def be_costly(self, nodes: list[Daemon], over: threading.Event, chance: random.Random) -> None:
        """A node's cache keeps few of the textures, so each new order costs all the work again."""
        while not over.wait(chance.uniform(0, 2)):
            links = self.wardrobe.links
            for place, n in enumerate(chance.sample(range(LAYERS), LAYERS)):
                links[len(EXAMPLE) + n] = (len(EXAMPLE) + n, TATTOO, f"@{1400 + place}", "Tattoo")
            with suppress(OSError, http.client.HTTPException):
                path = f"/v1/agents/{COSTLY}/refresh?resolution=1024"
                self.outcomes[f"login {chance.choice(nodes).post(path, *AS_VIEWER).status}"] += 1

    def be_hostile(self, nodes: list[Daemon], over: threading.Event, chance: random.Random) -> None:
        while not over.wait(0.5):
            public = chance.choice(nodes).public
            with suppress(OSError, http.client.HTTPException), ExitStack() as held:
                for _ in range(80):
                    connection = socket.create_connection(("127.0.0.1", public.port))
                    held.enter_context(connection).sendall(chance.choice(BEGINNINGS))
                for agent in COSTLY, ident(chance.randrange(100, 106)):
                    size = chance.choice((128, 256, 512))
                    status = public.get(f"/v1/agents/{agent}/portrait.png?size={size}").status
                    self.outcomes[f"portrait {status}"] += 1
                    if agent == COSTLY and status == 200:
                        self.breaches.append("the costly resident was shown without the dress")
