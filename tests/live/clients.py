"""How real clients change their outfits, with their habits and their faults."""
import hashlib
import threading
import time
import uuid
from dataclasses import asdict, replace

import llsd
from login import SERVER_BAKES, SLOTS, Login, bakes_in
from opensim import eventually
from support import DATA, NULL, SHIRT, UNIVERSAL, b64
from web import fetch, post_llsd

POST_SECONDS = 30
POST_REPEATS = 5
MORPH_SECONDS = 0.65

# What a client wears when it bakes for itself. A bake's cache id is a hash of the assets of these
# types of wearable, and of a salt.
OWN_BAKE = DATA / "assets/39955a24-d5c3-509d-9daf-475e79ee1c4d.j2c"
OWN_VECTOR = bytes([100] * 251 + [0, 127])
CACHE_RECIPES = {
    8: ([0, 1, 2, 14, 13, 16], "a4b9dc38-e13b-4df9-b284-751efb0566ff"),
    9: ([0, 1, 4, 8, 9, 10, 14, 13, 16], "5943ff64-d26c-4a90-a8c0-d61f56bd98d4"),
    10: ([0, 1, 5, 6, 7, 8, 11, 14, 13, 16], "2944ee70-90a7-425d-a5fb-d749c782ed7d"),
    11: ([3, 16, 13], "27b1bc0f-979f-4b13-95fe-b981c2ba9788"),
    19: ([12, 16], "03e7e8cb-1368-483b-b6f3-74850838ba63"),
    20: ([2, 16, 13], "a60e85a9-74e8-48d8-8a2d-8129f28d9b61"),
    40: ([16], "9f39febf-22d7-0087-79d1-e9e8c6c9ed19"),
    41: ([16], "054a7a58-8ed5-6386-0add-3b636fb28b78"),
    42: ([16], "790c11be-b25c-c17e-b4d2-6a4ad786b752"),
    43: ([16], "d78c478f-48c7-5928-5864-8d99fb1f521e"),
    44: ([16], "6a95dd53-edd9-aac8-f6d3-27ed99f3c3eb"),
}
# These faces are baked only if the first type of their recipe is worn.
OPTIONAL_FACES = [19, 40, 41, 42, 43, 44]


def post_version(url, version):
    return post_llsd(url, f"<key>cof_version</key><integer>{version}</integer>", POST_SECONDS)


def in_background(work, *arguments):
    threading.Thread(target=work, args=arguments, daemon=True).start()


class Wearer(Login):
    """What viewers and bots have in common."""

    type_count = UNIVERSAL + 1
    is_misshapen = False

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.posted_version = -1
        self.replies = {}
        self.own_bakes = None
        # If set, it bakes for itself whenever a region that does not bake asks for that.
        self.heeds_rebake = False

    def record(self, event):
        if event["event"] == "rebake" and self.heeds_rebake:
            self.heeds_rebake = False
            in_background(self.bake_when_allowed)
        super().record(event)

    def link(self, item):
        """Returns once the region has confirmed it."""
        layer = sum(worn.kind == item.kind for worn in self.resident.links)
        folder = self.resident.outfit_folder
        description = item.link_description(layer)
        created = self.ask(
            "item", "link", folder=folder, item=asdict(item), description=description
        )
        self.resident.links[item] = created["item"]

    def unlink(self, link):
        self.call("unlink", link=link)

    def fetch_items(self, *ids):
        """The ids of those that the region answers with."""
        wanted = "".join(f"<map><key>item_id</key><uuid>{item}</uuid></map>" for item in ids)
        body = f"<key>items</key><array>{wanted}</array>"
        reply = llsd.from_xml(post_llsd(self.capability("FetchInventory2"), body).ok().body)
        return {str(item["item_id"]) for item in reply["items"]}

    def lowest_layers(self, without=()):
        """The content of AgentIsNowWearing."""
        worn = map(self.resident.worn, range(self.type_count))
        return [item.id if item and item.kind not in without else NULL for item in worn]

    def announce_wearables(self):
        self.call("now_wearing", items=self.lowest_layers())

    def post(self):
        """Posts its count of the folder once, in the background, if the region bakes."""
        if not self.is_baked_for or self.cof_version <= max(self.posted_version, self.last_label):
            return
        self.posted_version = self.cof_version
        url = self.capability("UpdateAvatarAppearance")
        assert url, "the region bakes, but lacks the capability"
        replies = self.replies[self.cof_version] = []
        in_background(self.post_with_repeats, url, self.cof_version, replies)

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

    def cache_id(self, face):
        kinds, salt = CACHE_RECIPES[face]
        assets = [
            item.asset_id for kind in kinds for item in self.resident.links if item.kind == kind
        ]
        content = b"".join(uuid.UUID(text).bytes for text in [*assets, salt])
        return str(uuid.UUID(bytes=hashlib.md5(content).digest()))

    def bake_for_itself(self):
        """Uploads stand-ins for its bakes and wears them, as in a region that does not bake."""
        assert not self.is_baked_for
        faces = [NULL] * (max(SLOTS) + 1)
        cache_ids = list(faces)
        for face, (kinds, _) in CACHE_RECIPES.items():
            if face in OPTIONAL_FACES and not self.resident.worn(kinds[0]):
                continue
            offer = llsd.from_xml(post_llsd(self.capability("UploadBakedTexture"), "").ok().body)
            receipt = llsd.from_xml(fetch(offer["uploader"], OWN_BAKE.read_bytes()).ok().body)
            faces[face] = str(receipt["new_asset"])
            cache_ids[face] = self.cache_id(face)
        self.own_bakes = bakes_in(faces)
        self.call("set_appearance", faces=faces, cache_ids=cache_ids, vector=b64(OWN_VECTOR))

    def await_handing_over(self):
        """From here on, it makes new bakes of its own if a region tells it to."""
        self.own_bakes = None
        self.heeds_rebake = True

    def bake_when_allowed(self):
        def require_stock_region():
            assert not self.is_baked_for
            assert self.capability("UploadBakedTexture"), "the region's capabilities have not come"

        eventually(require_stock_region)
        self.bake_for_itself()

    def require_own_bakes(self):
        assert self.own_bakes, "the client has not baked for itself"


class Viewer(Wearer):
    """
    Firestorm. It counts the folder's version itself, posts before it has loaded an outfit, and
    reports each step of putting it on. A wearable that it reads while it morphs misshapes it.
    """

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.load_seconds = 0
        self.is_count_frozen = False
        self.is_editing = False
        self.morph_ends = 0
        self.slammed_label = None

    def log_in(self, region, posting=True, **options):
        super().log_in(region, **options)
        if posting and not self.managed:
            self.post()
            if self.resident.links:
                self.announce_wearables()

    @property
    def last_label(self):
        return super().last_label if self.slammed_label is None else self.slammed_label

    def consider(self, message):
        """The first message sets the shape at once, and each later one morphs to it."""
        if message.cof_version > self.last_label and not self.is_editing:
            self.morph_ends = time.monotonic() + MORPH_SECONDS if self.accepted else 0
            self.accepted = message
            self.slammed_label = None

    def count(self):
        self.cof_version += not self.is_count_frozen

    def link(self, item):
        super().link(item)
        self.count()

    def unlink(self, link):
        super().unlink(link)
        self.count()

    def update(self, loads):
        """What follows each change to the folder."""
        if not self.is_editing:
            self.post()
        if loads:
            time.sleep(self.load_seconds)
            self.is_misshapen |= time.monotonic() < self.morph_ends
        garments = sorted({item.kind for item in self.resident.links if item.kind >= SHIRT})
        for step in range(len(garments)):
            self.call("now_wearing", items=self.lowest_layers(without=garments[: step + 1]))
        self.announce_wearables()

    def wear(self, item):
        """Replaces the item of the same type."""
        old_link = self.resident.links.pop(self.resident.worn(item.kind), None)
        if old_link:
            self.unlink(old_link)
        self.add(item)

    def add(self, item):
        self.link(item)
        self.update(loads=True)

    def try_on(self, item):
        """
        Adds a garment and takes it off at once. The viewer fetches each new link again, and an
        answer that it reads after the removal puts the link back, in the viewer alone.
        """
        self.link(item)
        link = self.resident.links.pop(item)
        answer = self.fetch_items(link)
        self.unlink(link)
        if link in answer:
            self.resident.links[item] = link
            self.is_count_frozen = True
        self.update(loads=True)

    def take_off(self, *kinds):
        """The top layer of each type."""
        for kind in kinds:
            top = [item for item in self.resident.links if item.kind == kind][-1]
            self.unlink(self.resident.links.pop(top))
        self.update(loads=False)

    def take_off_late(self, kind, seconds):
        """The removal reaches the region this long after the post and the report."""
        link = self.resident.links.pop(self.resident.worn(kind))
        self.count()
        self.update(loads=False)
        time.sleep(seconds)
        super().unlink(link)

    def edit(self, item, text):
        """Opens the appearance editor, saves a worn garment, and closes it a little later."""
        self.is_editing = True
        saved = self.ask("item", "save", item={"id": item.id, "kind": item.kind, "text": text})
        self.wear(replace(item, asset_id=saved["target"], text=text))
        time.sleep(2)
        self.is_editing = False
        self.post()

    def rebake(self):
        """The command in the menu. Its count and both of its marks become what the region says."""
        self.call("request_textures", agent=self.resident.id)
        url = self.capability("IncrementCOFVersion")
        if url:
            version = llsd.from_xml(fetch(url).ok().body)["version"]
            self.cof_version = self.posted_version = self.slammed_label = version


class Bot(Wearer):
    """LibreMetaverse. It knows no universals, and posts only when it comes into a region."""

    type_count = UNIVERSAL

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.highest_label = -1
        # What it should have on, but does not know of.
        self.forgotten = set()

    def log_in(self, region, **options):
        super().log_in(region, **options)
        self.post()

    def record(self, event):
        is_stock = self.handshakes and not self.handshakes[-1].protocols & SERVER_BAKES
        if event["event"] == "wearables" and is_stock:
            self.forgotten = set()
        super().record(event)

    @property
    def last_label(self):
        return self.highest_label

    def consider(self, message):
        """It takes the label 0 at any time. A new label has it read its folder again."""
        if message.cof_version == 0 or message.cof_version > self.highest_label:
            self.accepted = message
        if message.cof_version > max(self.highest_label, self.posted_version):
            links = self.resident.links.copy()
            self.forgotten |= {item.id for item, link in links.items() if not link}
        self.highest_label = max(self.highest_label, message.cof_version)

    def lowest_layers(self, without=()):
        layers = super().lowest_layers(without)
        return [NULL if item in self.forgotten else item for item in layers]

    def cache_id(self, face):
        """It hashes in a way of its own."""
        return str(uuid.uuid4())

    def wear_by_link(self, item):
        """CurrentOutfitFolder.AddToOutfit"""
        old_link = self.resident.links.pop(self.resident.worn(item.kind), None)
        if old_link:
            self.unlink(old_link)
        self.link(item)
        self.announce_wearables()

    def wear_without_link(self, item, replaces=True):
        """AppearanceManager.AddToOutfit"""
        if replaces:
            self.resident.links.pop(self.resident.worn(item.kind), None)
        self.resident.links[item] = None
        self.announce_wearables()

    def take_off_without_link(self, kind):
        """AppearanceManager.RemoveFromOutfit"""
        del self.resident.links[self.resident.worn(kind)]
        self.announce_wearables()
