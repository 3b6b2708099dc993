"""A grid's asset, inventory and avatar services, as tests fill and read them."""
import re
import uuid
from dataclasses import dataclass
from urllib.parse import urlencode
from xml.etree import ElementTree

from support import NULL, b64
from web import fetch

TEXTURE, CLOTHING, OBJECT, BODY_PART, LINK, MESH = 0, 5, 6, 13, 24, 49
CURRENT_OUTFIT = 46
WEARABLE = 18
ALL_PERMISSIONS = 0x7FFFFFFF
VERSIONS = {"VERSIONMIN": 0, "VERSIONMAX": 0}


def new_id():
    return str(uuid.uuid4())


@dataclass
class AvatarRecord:
    height: float
    vector: bytes
    assets_by_item: dict


class Services:
    def __init__(self, url):
        self.url = url

    def store_asset(self, asset_id, asset_type, data):
        body = (
            f"<AssetBase><Data>{b64(data)}</Data><FullID><Guid>{asset_id}</Guid></FullID>"
            f"<ID>{asset_id}</ID><Name>Test</Name><Description /><Type>{asset_type}</Type>"
            "<Local>false</Local><Temporary>false</Temporary><CreatorID /><Flags>Normal</Flags>"
            "</AssetBase>"
        )
        reply = fetch(f"{self.url}/assets", body, {"Content-Type": "text/xml"}).ok()
        assert asset_id in reply.body.decode()

    def asset(self, asset_id):
        return fetch(f"{self.url}/assets/{asset_id}/data")

    def call(self, path, **fields):
        headers = {"Content-Type": "application/x-www-form-urlencoded"}
        reply = fetch(f"{self.url}/{path}", urlencode(fields), headers).ok()
        return ElementTree.fromstring(reply.body)

    def folder(self, owner, kind):
        found = self.call("xinventory", METHOD="GETFOLDERFORTYPE", PRINCIPAL=owner, TYPE=kind)
        return found.findtext("folder/ID")

    def folder_version(self, owner, folder):
        found = self.call("xinventory", METHOD="GETFOLDER", PRINCIPAL=owner, ID=folder)
        return int(found.findtext("folder/Version"))

    def add_second_outfit_folder(self, owner, folder_id):
        """OpenSim refuses a second system folder in the root, but lets one be moved there."""
        found = self.call("xinventory", METHOD="GETROOTFOLDER", PRINCIPAL=owner)
        root = found.findtext("folder/ID")
        fields = {"ID": folder_id, "Name": "Current Outfit", "Type": CURRENT_OUTFIT, "Version": 1}
        self.call("xinventory", METHOD="ADDFOLDER", Owner=owner, ParentID=NULL, **fields)
        self.call("xinventory", METHOD="MOVEFOLDER", PRINCIPAL=owner, ID=folder_id, ParentID=root)

    def empty_folder(self, owner, folder):
        content = self.call("xinventory", METHOD="GETFOLDERCONTENT", PRINCIPAL=owner, FOLDER=folder)
        for item in content.find("ITEMS"):
            self.delete_item(owner, item.findtext("ID"))

    def delete_item(self, owner, item_id):
        self.call("xinventory", METHOD="DELETEITEMS", PRINCIPAL=owner, **{"ITEMS[]": item_id})

    def add_item(self, owner, folder, asset_type, asset_id, flags=0, description="", kind=WEARABLE):
        item_id = new_id()
        holders = ["Base", "Current", "Next", "EveryOne", "Group"]
        reply = self.call(
            "xinventory",
            METHOD="ADDITEM",
            ID=item_id,
            Owner=owner,
            Folder=folder,
            AssetType=asset_type,
            AssetID=asset_id,
            InvType=kind,
            Flags=flags,
            Name="Test",
            Description=description,
            CreatorId=owner,
            CreatorData="",
            CreationDate=0,
            GroupID=NULL,
            GroupOwned=False,
            SalePrice=0,
            SaleType=0,
            **{f"{holder}Permissions": ALL_PERMISSIONS for holder in holders},
        )
        assert reply.findtext("RESULT") == "True"
        return item_id

    def record_attachment(self, agent, point, item_id):
        entry = {"Names[]": f"_ap_{point}", "Values[]": item_id}
        reply = self.call("avatar", METHOD="setitems", UserID=agent, **VERSIONS, **entry)
        assert reply.findtext("result") == "Success"

    def avatar_record(self, agent):
        """OpenSim saves a record key by key, so it may be incomplete for a moment."""
        reply = self.call("avatar", METHOD="getavatar", UserID=agent, **VERSIONS)
        record = reply.find("result")
        return AvatarRecord(
            float(record.findtext("AvatarHeight", "0")),
            bytes(map(int, re.findall(r"\d+", record.findtext("VisualParams", "")))),
            dict(entry.text.split(":") for entry in record if entry.tag.startswith("Wearable")),
        )
