"""A loopback grid with many residents, each with an account, an inventory and an avatar record."""
import itertools
import re
import urllib.parse
from dataclasses import dataclass, field

from robust import Robust, elements, reply, response
from support import EYES, HAIR, SHAPE, SHIRT, SKIN, WHITE, ident, wearable

CLOTHING, OBJECT, BODY_PART, LINK, CURRENT_OUTFIT = 5, 6, 13, 24, 46
DEFAULT_SHAPE = "66c41e39-38f9-f75a-024e-585989bfab73"

serials = itertools.count(0x100000)


def new_id():
    return ident(next(serials))


@dataclass
class Item:
    owner: str
    name: str
    asset: str
    kind: int | None  # of wearable; None for an object
    id: str = field(default_factory=new_id)
    flags: int = 0

    def xml(self):
        asset_type = OBJECT if self.kind is None else BODY_PART if self.kind < SHIRT else CLOTHING
        fields = {"ID": self.id, "AssetID": self.asset, "Name": self.name, "Owner": self.owner}
        return elements(**fields, AssetType=asset_type, Flags=self.kind or self.flags)

    def link_xml(self):
        place = f"@{self.kind}00" if (self.kind or 0) >= SHIRT else ""
        return elements(
            ID=self.id, AssetID=self.id, AssetType=LINK, Name=self.name, Description=place
        )


class Resident:
    """`links` and `recorded` are the items of the first outfit folder, and of the avatar record."""

    def __init__(self, grid, name):
        self.grid, self.name, self.id = grid, name, new_id()
        self.folders = [new_id()]
        self.links, self.recorded = [], []

    def own(self, asset, kind, name):
        item = Item(self.id, name, asset, kind)
        self.grid.items[item.id] = item
        return item

    def wear(self, asset, kind=None, name="Thing"):
        item = self.own(asset, kind, name)
        self.links.append(item)
        self.recorded.append(item)
        return item

    def take_off(self, kind):
        self.links = [item for item in self.links if item.kind != kind]
        self.recorded = [item for item in self.recorded if item.kind != kind]

    def account_xml(self):
        first, last = self.name.split(" ", 1)
        others = dict.fromkeys(["Created", "UserLevel", "UserFlags", "UserTitle", "LocalToGrid"], 0)
        urls = "HomeURI*;InventoryServerURI*;AssetServerURI*;"
        return elements(
            FirstName=first,
            LastName=last,
            Email="",
            PrincipalID=self.id,
            ScopeID=ident(0),
            ServiceURLs=urls,
            **others,
        )

    def record_xml(self):
        layers = {}
        for kind in {item.kind for item in self.recorded} - {None}:
            of_kind = [item for item in self.recorded if item.kind == kind]
            for layer, item in enumerate(of_kind[:5]):
                layers[f"Wearable_x0020_{kind}_x003A_{layer}"] = f"{item.id}:{item.asset}"
        attached = ",".join(item.id for item in self.recorded if item.kind is None)
        return elements(AvatarType=1, **layers, _ap_1=attached)


class Population(Robust):
    def __init__(self):
        super().__init__()
        self.residents, self.items = {}, {}
        self.assets[DEFAULT_SHAPE] = wearable(SHAPE)
        self.body = {kind: self.store(wearable(kind)) for kind in (SHAPE, SKIN, HAIR, EYES)}
        self.body[SHIRT] = self.store(wearable(SHIRT, {}, {1: WHITE}))
        self.answer = self.answer_for_residents

    def take(self, call):
        self.calls.append(call)
        return self.answer(call)

    def store(self, content):
        asset = new_id()
        self.assets[asset] = content
        return asset

    def resident(self, name):
        """In a sound outfit."""
        resident = Resident(self, name)
        self.residents[resident.id] = resident
        for kind, asset in self.body.items():
            resident.wear(asset, kind, f"Part {kind}")
        return resident

    def answer_for_residents(self, call):
        if call.path == "/accounts":
            return self.answer_for_accounts(urllib.parse.parse_qs(call.body.decode()))
        if call.method == "GET":
            return self.answer_plainly(call)
        form = call.form
        if form["METHOD"] == "GETMULTIPLEITEMS":
            found = (self.items.get(item) for item in form["ITEMS"].split(","))
            return response("".join(f"<item>{item.xml()}</item>" for item in found if item))
        resident = self.residents.get(form.get("PRINCIPAL") or form.get("UserID"))
        if form["METHOD"] == "getavatar":
            return response(f"<result>{resident.record_xml() if resident else 'null'}</result>")
        return response(self.describe_folder(resident, form) if resident else "")

    def describe_folder(self, resident, form):
        """The root has the resident's id."""

        def folder(folder_id):
            fields = elements(ID=folder_id, ParentID=resident.id, Type=CURRENT_OUTFIT, Version=1)
            return f"<folder>{fields}</folder>"

        if form["METHOD"] != "GETFOLDERCONTENT":
            return folder(form.get("ID", resident.folders[-1])) if resident.folders else ""
        if form["FOLDER"] == resident.id:
            return f"<FOLDERS>{''.join(map(folder, resident.folders))}</FOLDERS>"
        links = resident.links if form["FOLDER"] == resident.folders[0] else []
        items = "".join(f"<item>{item.link_xml()}</item>" for item in links)
        return f"<VERSION>1</VERSION><ITEMS>{items}</ITEMS>"

    def answer_for_accounts(self, form):
        found = list(self.residents.values())
        if "UserID" in form:
            found = [each for each in found if each.id in form["UserID"]]
        elif "FirstName" in form:
            found = [e for e in found if e.name == f"{form['FirstName'][0]} {form['LastName'][0]}"]
        elif not re.fullmatch("%{3,}", form["query"][0]):
            return reply(status=400)
        accounts = (
            f'<account{n} type="List">{each.account_xml()}</account{n}>'
            for n, each in enumerate(found)
        )
        return response("".join(accounts) or "<result>null</result>")
