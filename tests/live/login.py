"""
A login that comes, goes, and records what it is sent. Its outfit is the business of clients.py.
"""
import base64
from dataclasses import dataclass
from functools import partial

from client_process import ClientError
from opensim import eventually
from residents import PASSWORD
from support import DEFAULT_AVATAR, NULL
from web import LLSD, fetch, post_llsd

SLOTS = {8: "head", 9: "upper", 10: "lower", 11: "eyes", 19: "skirt", 20: "hair"}
SLOTS |= {40: "leftarm", 41: "leftleg", 42: "aux1", 43: "aux2", 44: "aux3"}
NO_BAKE = {NULL, DEFAULT_AVATAR, "d2114404-dd59-4a4d-8e6c-49359e91bbf0"}
SERVER_BAKES = 1


def bakes_in(faces):
    ids = {slot: str(faces[face]) for face, slot in SLOTS.items()}
    return {slot: texture for slot, texture in ids.items() if texture not in NO_BAKE}


@dataclass
class Handshake:
    port: int
    region: str
    blocks: bytes

    @property
    def protocols(self):
        return int.from_bytes(self.blocks[-8:], "little")


@dataclass
class Appearance:
    """An AvatarAppearance. The versions are None if it has no AppearanceData."""

    port: int
    agent: str
    bakes: dict
    vector: bytes
    hover: float = 0
    version: int | None = None
    cof_version: int | None = None


class Login:
    """With `managed`, libopenmetaverse's AppearanceManager does the posting."""

    def __init__(self, client, resident, managed=False):
        self.client = client
        self.resident = resident
        self.managed = managed
        self.name = client.add_viewer(self.record)
        self.handshakes = []
        self.appearances = []
        self.other_events = []
        self.logged_in = False
        self.bake_url = ""
        self.cof_version = 0
        self.accepted = None

    def call(self, do, **fields):
        return self.client.call(do, viewer=self.name, **fields)

    def record(self, event):
        kind = event.pop("event")
        if kind == "handshake":
            event["blocks"] = base64.b64decode(event["blocks"])
            self.handshakes.append(Handshake(**event))
        elif kind == "appearance":
            event["vector"] = base64.b64decode(event["vector"])
            event["bakes"] = bakes_in(event.pop("faces"))
            message = Appearance(**event)
            self.appearances.append(message)
            if message.agent == self.resident.id and message.version is not None:
                self.consider(message)
        else:
            self.other_events.append((kind, event))

    @property
    def last_label(self):
        return self.accepted.cof_version if self.accepted else -1

    def consider(self, message):
        """Of its own avatar, a client takes only a message with a higher version than the last."""
        if message.cof_version > self.last_label:
            self.accepted = message

    def ask(self, answer_kind, do, **fields):
        """Sends a message, and returns the next event of the kind that answers it."""
        since = len(self.other_events)
        self.call(do, **fields)

        def answer():
            found = [event for kind, event in self.other_events[since:] if kind == answer_kind]
            assert found, f"no answer to {do}"
            return found[0]

        return eventually(answer, pause=0.005)

    # Coming and going

    def log_in(self, region, x=128):
        log_in = partial(
            self.call,
            "log_in",
            url=self.resident.login_url,
            first=self.resident.first,
            last=self.resident.last,
            password=PASSWORD,
            start=f"uri:{region}&{x}&128&25",
            managed=self.managed,
        )
        try:
            reply = log_in()
        except ClientError as refusal:
            # After a session that has only just ended, OpenSim asks for a second attempt.
            if "already logged in" not in str(refusal):
                raise
            reply = eventually(log_in, pause=1)
        self.logged_in = True
        self.bake_url = reply["bake_url"]
        self.cof_version = reply["cof_version"]
        self.wait_for_arrival(region)

    def log_out(self):
        if self.logged_in:
            self.logged_in = False
            self.call("log_out")

    def wait_for_arrival(self, region):
        def arrived():
            where = self.call("where")
            assert where["arrived"]
            assert self.handshake_of(where["port"]).region == region
            assert self.capability("EventQueueGet", where["port"])

        eventually(arrived)

    def teleport(self, region, grid_url=None):
        """To a region of the grid that the viewer is in, or else of the one at `grid_url`."""
        name = f"{grid_url}/{region}" if grid_url else region
        place = self.ask("region", "find_region", name=name)
        assert place["x"] or place["y"], f"the map lacks {region}"
        eventually(self.require_event_queue)
        self.call("teleport", x=place["x"], y=place["y"])
        self.wait_for_arrival(region)

    def require_event_queue(self):
        assert self.call("where")["listening"]

    def walk_east_into(self, region):
        eventually(lambda: self.require_neighbour(region))
        self.call("walk_east", walking=True)
        self.wait_for_arrival(region)
        self.call("walk_east", walking=False)

    def require_neighbour(self, region):
        """Returns the port of a region where this viewer has a child agent."""
        ports = [handshake.port for handshake in self.handshakes if handshake.region == region]
        assert ports, f"{region} has sent no handshake"
        assert self.capability("EventQueueGet", ports[-1])
        return ports[-1]

    @property
    def port(self):
        """The UDP port of the region that the viewer is in."""
        return self.call("where")["port"]

    def handshake_of(self, port):
        found = [handshake for handshake in self.handshakes if handshake.port == port]
        assert found, "no handshake"
        return found[-1]

    @property
    def handshake(self):
        return self.handshake_of(self.port)

    @property
    def is_baked_for(self):
        return bool(self.handshake.protocols & SERVER_BAKES)

    def capability(self, name, port=None):
        return self.call("capability", name=name, port=port or self.port)["url"]

    def set_hover(self, metres):
        members = f"<key>hover_height</key><real>{metres}</real>"
        post_llsd(self.capability("AgentPreferences"), members).ok()

    # What it sees

    def messages_about(self, agent):
        return [message for message in self.appearances if message.agent == agent]

    def view_of(self, agent):
        """Of other avatars, the last message counts."""
        messages = self.messages_about(agent)
        assert messages, f"no AvatarAppearance about {agent}"
        return messages[-1]

    def view_of_self(self):
        assert self.accepted, "the wearer has had no AppearanceData"
        return self.accepted

    def fetch_from_kiln(self, agent, slot, texture, accept="image/x-j2c"):
        assert self.bake_url, "the login gave no agent_appearance_service"
        return fetch(f"{self.bake_url}texture/{agent}/{slot}/{texture}", headers={"Accept": accept})

    def fetch_from_region(self, texture, port=None, capability="ViewerAsset"):
        return fetch(f"{self.capability(capability, port)}/?texture_id={texture}")

    def probe_own_bake(self):
        """What Firestorm asks in a stock region. If it fails, the viewer bakes for itself."""
        head = self.view_of_self().bakes["head"]
        return self.fetch_from_kiln(self.resident.id, "head", head, accept=LLSD)
