"""A login that behaves as Firestorm does on OpenSim, and records what it is sent."""
import base64
import threading
import time
from dataclasses import asdict, dataclass, replace
from functools import partial

import llsd
from client_process import ClientError
from opensim import eventually
from residents import PASSWORD
from support import DATA, DEFAULT_AVATAR, NULL, UNIVERSAL, b64
from web import LLSD, fetch, post_llsd

SLOTS = {8: "head", 9: "upper", 10: "lower", 11: "eyes", 19: "skirt", 20: "hair"}
SLOTS |= {40: "leftarm", 41: "leftleg", 42: "aux1", 43: "aux2", 44: "aux3"}
NO_BAKE = {NULL, DEFAULT_AVATAR, "d2114404-dd59-4a4d-8e6c-49359e91bbf0"}
SERVER_BAKES = 1
POST_SECONDS = 30
POST_REPEATS = 5

# What a viewer wears when it bakes for itself.
OWN_FACES = [8, 9, 10, 11, 20]
OWN_BAKE = DATA / "assets/39955a24-d5c3-509d-9daf-475e79ee1c4d.j2c"
OWN_VECTOR = bytes([100] * 251 + [0, 127])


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


class Viewer:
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
        self.posted_version = -1
        self.replies = {}
        self.own_bakes = None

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
            self.appearances.append(Appearance(**event))
        else:
            self.other_events.append((kind, event))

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

    def log_in(self, region, x=128, posting=True):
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
        if posting and not self.managed:
            self.post()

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

    def capability(self, name, port=None):
        return self.call("capability", name=name, port=port or self.port)["url"]

    # The outfit. The viewer counts the folder's version itself.

    def wear(self, item):
        """Replaces the item of the same type. The post may overtake the removal of its link."""
        old = self.resident.worn(item.kind)
        old_link = self.resident.links.pop(old, None)
        created = self.ask(
            "item",
            "link",
            folder=self.resident.outfit_folder,
            item=asdict(item),
            description=item.link_description,
        )
        self.resident.links[item] = created["item"]
        self.cof_version += 1
        if old_link:
            self.call("unlink", link=old_link)
            self.cof_version += 1
        self.announce_wearables()
        self.post()

    def take_off(self, *kinds):
        for kind in kinds:
            self.call("unlink", link=self.resident.links.pop(self.resident.worn(kind)))
            self.cof_version += 1
        self.announce_wearables()
        self.post()

    def edit(self, item, text):
        """Saves a worn garment, as the appearance editor does."""
        saved = self.ask("item", "save", item={"id": item.id, "kind": item.kind, "text": text})
        self.wear(replace(item, asset_id=saved["target"], text=text))

    def announce_wearables(self):
        worn = map(self.resident.worn, range(UNIVERSAL + 1))
        self.call("now_wearing", items=[item.id if item else NULL for item in worn])

    def post(self):
        """Posts the folder's version once, in the background, if the region bakes."""
        if not self.handshake.protocols & SERVER_BAKES or self.cof_version <= self.posted_version:
            return
        self.posted_version = self.cof_version
        url = self.capability("UpdateAvatarAppearance")
        assert url, "the region bakes, but lacks the capability"
        replies = self.replies[self.cof_version] = []
        arguments = (url, self.cof_version, replies)
        threading.Thread(target=self.post_with_repeats, args=arguments, daemon=True).start()

    def post_with_repeats(self, url, version, replies):
        for attempt in range(1 + POST_REPEATS):
            pause = 2**attempt
            try:
                replies.append(post_version(url, version))
                if replies[-1].status < 500:
                    return
                pause = int(replies[-1].headers.get("Retry-After", pause))
            except OSError:
                pass
            time.sleep(pause)
            if not self.logged_in:
                return

    def reply_to(self, version):
        """The capability's answer, once it has succeeded."""

        def answer():
            assert self.replies.get(version), f"version {version} has no reply"
            return llsd.from_xml(self.replies[version][-1].ok().body)

        return eventually(answer)

    def bake_for_itself(self):
        """Uploads five stand-ins for bakes and wears them, as in a region that does not bake."""
        assert not self.handshake.protocols & SERVER_BAKES
        faces = [NULL] * (max(SLOTS) + 1)
        for face in OWN_FACES:
            offer = llsd.from_xml(post_llsd(self.capability("UploadBakedTexture"), "").ok().body)
            receipt = llsd.from_xml(fetch(offer["uploader"], OWN_BAKE.read_bytes()).ok().body)
            faces[face] = str(receipt["new_asset"])
        self.own_bakes = bakes_in(faces)
        self.call("set_appearance", faces=faces, vector=b64(OWN_VECTOR))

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
        """Of its own, only a message with a higher version than the last."""
        labelled = [m for m in self.messages_about(self.resident.id) if m.version is not None]
        assert labelled, "the wearer has had no AppearanceData"
        return max(labelled, key=lambda message: message.cof_version)

    def fetch_from_kiln(self, agent, slot, texture, accept="image/x-j2c"):
        assert self.bake_url, "the login gave no agent_appearance_service"
        return fetch(f"{self.bake_url}texture/{agent}/{slot}/{texture}", headers={"Accept": accept})

    def fetch_from_region(self, texture, port=None, capability="ViewerAsset"):
        return fetch(f"{self.capability(capability, port)}/?texture_id={texture}")

    def probe_own_bake(self):
        """What Firestorm asks in a stock region. If it fails, the viewer bakes for itself."""
        head = self.view_of_self().bakes["head"]
        return self.fetch_from_kiln(self.resident.id, "head", head, accept=LLSD)


def post_version(url, version):
    return post_llsd(url, f"<key>cof_version</key><integer>{version}</integer>", POST_SECONDS)
