"""A viewer's UpdateAvatarAppearance, and the bakes that it should get."""
import llsd
from support import EXAMPLE, ident, ids_of, outfit

AGENT = ident(1)
REFRESH = f"/v1/agents/{AGENT}/refresh"
TEXTS = [path.read_text() for path in EXAMPLE]
LOST = ident(77)


def post(daemon, version=None, status=200):
    member = "" if version is None else f"<key>cof_version</key><integer>{version}</integer>"
    answer = daemon.post(
        REFRESH + "?resolution=64",
        f"<llsd><map>{member}</map></llsd>",
        {"Content-Type": "application/llsd+xml"},
    ).ok(status)
    assert answer.headers["Content-Type"] == "application/llsd+xml"
    assert ("Retry-After" in answer.headers) == (status >= 500)
    document = llsd.from_xml(answer.body)
    assert document["success"] is (status == 200)
    return document


def worn_ids(document):
    return {slot: str(id) for slot, id in ids_of(document).items()}


def ids_for(daemon, *texts):
    return ids_of(daemon.bake(outfit(*texts, resolution=64)))
