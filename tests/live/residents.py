"""Accounts, and what they own and wear."""
import itertools
import re
from dataclasses import dataclass
from functools import partial

from services import BODY_PART, CLOTHING, CURRENT_OUTFIT, LINK, OBJECT, TEXTURE, new_id
from support import DATA, SHAPE, SHIRT, WHITE, wearable

HEIGHT, HOVER = 33, 11001
UPPER_SHIRT = 1
PASSWORD = "secret"

numbers = itertools.count(1)


def real(path):
    return (DATA / "conformance" / path).read_text()


def new_shirt():
    """A shirt of a colour that no other has."""
    number = next(numbers)
    colour = {803 + i: 0.1 * (1 + number // 9**i % 9) for i in range(3)}
    return wearable(SHIRT, colour, {UPPER_SHIRT: WHITE})


def new_outfit():
    """Five bakes, on a tall shape with Hover."""
    names = ["01-skin.bodypart", "02-hair.bodypart", "03-eyes.bodypart", "05-pants.clothing"]
    shape = wearable(SHAPE, {HEIGHT: 1.5, HOVER: 0.5})
    return [shape, *(real(f"diva-ken/{name}") for name in names), new_shirt()]


def universal():
    """Adds the bakes of faces 40 to 44."""
    return real("universal/05-universal.clothing")


@dataclass(frozen=True)
class Item:
    id: str
    asset_id: str
    text: str

    @property
    def kind(self):
        return kind_of(self.text)

    def link_description(self, layer=0):
        return f"@{self.kind * 100 + layer}" if self.kind >= SHIRT else ""


def kind_of(text):
    return int(re.search(r"^type (\d+)", text, re.M)[1])


class Account:
    """A new user, in OpenSim's default outfit."""

    def __init__(self, server):
        self.first = f"Resident{next(numbers)}"
        self.last = "Test"
        self.login_url = server.url
        self.id = server.create_user(self.first, self.last, PASSWORD)
        self.links = {}

    @property
    def texts(self):
        return [item.text for item in self.links]

    def worn(self, kind):
        """The lowest layer."""
        return next((item for item in self.links if item.kind == kind), None)


class Resident(Account):
    """
    A new user whose Current Outfit is `texts`.
    `links` has each worn item, lowest first, with its link or None.
    """

    def __init__(self, server, services, texts):
        super().__init__(server)
        self.services = services
        self.outfit_folder = services.folder(self.id, CURRENT_OUTFIT)
        self.clothing_folder = services.folder(self.id, CLOTHING)
        services.empty_folder(self.id, self.outfit_folder)
        for text in texts:
            self.change_on_the_server(self.acquire(text))

    def change_on_the_server(self, item):
        """Replaces the worn item of the same type, without a viewer."""
        old_link = self.links.pop(self.worn(item.kind), None)
        if old_link:
            self.services.delete_item(self.id, old_link)
        self.links[item] = self.services.add_item(
            self.id, self.outfit_folder, LINK, item.id, description=item.link_description()
        )

    def attach(self, asset_id, point=None):
        """Links a stored object into the outfit. A point goes into the avatar record."""
        add_item = partial(self.services.add_item, self.id, kind=OBJECT)
        item_id = add_item(self.services.folder(self.id, OBJECT), OBJECT, asset_id)
        add_item(self.outfit_folder, LINK, item_id)
        if point:
            self.services.record_attachment(self.id, point, item_id)

    def acquire(self, text):
        """Puts a wearable into the inventory, and its textures of the test data into the grid."""
        for texture in set(re.findall(r"^\d+ ([-\w]{36})$", text, re.M)):
            file = DATA / "assets" / f"{texture}.j2c"
            if file.exists() and self.services.asset(texture).status == 404:
                self.services.store_asset(texture, TEXTURE, file.read_bytes())
        kind = kind_of(text)
        asset_type = CLOTHING if kind >= SHIRT else BODY_PART
        asset_id = new_id()
        self.services.store_asset(asset_id, asset_type, text.encode())
        item_id = self.services.add_item(self.id, self.clothing_folder, asset_type, asset_id, kind)
        return Item(item_id, asset_id, text)
