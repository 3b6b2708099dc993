"""Forms as common clients send them."""
import pytest

from support import SHAPE, b64, ident, outfit, wearable

TALL = wearable(SHAPE, {33: 2})
TYPE = "multipart/form-data; boundary=cut"
DISPOSITION = 'Content-Disposition: form-data; name="wearable"; filename="a"'
BODY = f"--cut\r\n{DISPOSITION}\r\n\r\n{TALL}\r\n--cut--\r\n"
CLIENTS = {
    "charset after the boundary": (TYPE + "; charset=UTF-8", BODY),
    "charset before the boundary": ("multipart/form-data; charset=utf-8; boundary=cut", BODY),
    "capitals": ("Multipart/Form-Data; Boundary=cut", BODY.replace("Content-D", "content-d")),
    ".NET": (
        'multipart/form-data; boundary="cut"',
        BODY.replace('"wearable"; filename="a"', "wearable; filename=a; filename*=utf-8''a"),
    ),
    "file name first": (
        TYPE,
        BODY.replace('name="wearable"; filename="a"', 'filename="a; name=b"; name="wearable"'),
    ),
    "preamble and epilogue": (TYPE, f"A form follows.\r\n{BODY}That was all."),
    "bare line feeds": (TYPE, BODY.replace("\r\n", "\n")),
    "base64": (
        TYPE,
        BODY.replace(TALL, b64(TALL.encode())).replace(
            DISPOSITION, DISPOSITION + "\r\nContent-Transfer-Encoding: base64"
        ),
    ),
}


@pytest.mark.parametrize("content_type, body", CLIENTS.values(), ids=CLIENTS)
def test_form_gives_what_json_gives(content_type, body, daemon):
    expected = daemon.post("/v1/params", outfit(TALL)).ok().json
    found = daemon.post("/v1/params", body, {"Content-Type": content_type}).ok().json
    assert found["visual_params"] == expected["visual_params"]


@pytest.mark.parametrize(
    "content_type, body, cause",
    [
        ("multipart/form-data; boundary=other", BODY, "no part"),
        (TYPE, "--cut--\r\n", "no part"),
        ("multipart/form-data", BODY, "needs a boundary"),
        (TYPE, BODY[:-12], "cut short"),
    ],
    ids=["wrong boundary", "empty", "no boundary", "cut"],
)
def test_form_without_parts_overwrites_nothing(content_type, body, cause, daemon):
    agent = ident(1)
    stored = daemon.dress(agent, outfit(TALL, resolution=64)).json
    reply = daemon.put(f"/v1/agents/{agent}/appearance", body, {"Content-Type": content_type})
    assert (reply.status, cause in reply.json["detail"]) == (400, True), reply.body
    assert daemon.appearance(agent).ok().json["visual_params"] == stored["visual_params"]


def test_field_names_need_no_quotes(daemon):
    field = "--cut\r\nContent-Disposition: form-data; name=cof_version\r\n\r\n7\r\n"
    reply = daemon.post("/v1/params", field + BODY, {"Content-Type": TYPE})
    assert reply.ok().json["cof_version"] == 7
