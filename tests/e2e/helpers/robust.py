"""A loopback stand-in for OpenSim's Robust server. A test supplies the function that answers."""
import base64
import http.server
import threading
import urllib.parse
from contextlib import contextmanager
from dataclasses import dataclass
from xml.sax.saxutils import escape

from support import NULL, ident


@dataclass
class Call:
    method: str
    path: str
    headers: dict
    body: bytes
    port: int

    @property
    def form(self):
        return (
            dict(urllib.parse.parse_qsl(self.body.decode()))
            if self.path in ("/xinventory", "/avatar")
            else {}
        )


def reply(body=b"", status=200, *headers, length=None):
    body = body.encode() if isinstance(body, str) else body
    lines = [f"HTTP/1.1 {status} X", f"Content-Length: {length or len(body)}", *headers]
    return "\r\n".join([*lines, *(["Connection: close"] if length else []), "", ""]).encode() + body


NO_SUCH_PAGE = reply("<HTML>404</HTML>", 404)


def elements(**fields):
    return "".join(f"<{key}>{escape(str(value))}</{key}>" for key, value in fields.items())


def response(content=""):
    return reply(f'<?xml version="1.0"?><ServerResponse>{content}</ServerResponse>')


class Robust(http.server.ThreadingHTTPServer):
    """By default, a small grid: `assets`, and one outfit folder whose links are `links`."""

    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.calls, self.assets, self.links, self.version, self.record = [], {}, [], 5, ""
        self.targets, self.object_flags, self.owners = {}, {}, {}
        self.unlinked = set()
        self.xbakes = {}  # None while the service is off
        self.answer = self.answer_plainly
        threading.Thread(target=self.serve_forever, args=(0.01,)).start()

    def handle_error(self, *_):
        """Kiln hangs up on replies that are too slow or too large."""

    def take(self, call):
        """kilnd asks for names in the background, at moments that no test chooses."""
        if call.path == "/accounts":
            return response("<result>null</result>")
        self.calls.append(call)
        return self.answer(call)

    def wear(self, text, description="", name="Item"):
        """Link, item and asset n have the ids 1000 + n, 2000 + n and 3000 + n."""
        n = len(self.links)
        kind = text and int(text.split("\ntype ")[1].split()[0])
        self.links.append((n, kind, description, name))
        self.assets[ident(3000 + n)] = text
        return ident(3000 + n)

    def own(self, text):
        """Like wear(), but without a link. Returns the item's id."""
        self.unlinked.add(len(self.links))
        return self.item_of(self.wear(text))

    def attach(self, content, name, flags=0):
        asset = self.wear(None, name=name)
        self.links[-1] = (len(self.links) - 1, 0, "", name)
        self.object_flags[len(self.links) - 1], self.assets[asset] = flags, content
        return asset

    def item_of(self, asset):
        return next(ident(2000 + n) for n in range(len(self.links)) if ident(3000 + n) == asset)

    def link_to(self, item, description=""):
        """A link to an item that the inventory service does not have."""
        self.targets[len(self.links)] = item
        self.wear(None, description)

    @contextmanager
    def stall(self, matches, once=False):
        """Holds back the answers to matching calls. Gives an event that the first of them sets."""
        reached, released, usual = threading.Event(), threading.Event(), self.answer

        def answer(call):
            content = usual(call)
            if matches(call) and not (once and reached.is_set()):
                reached.set()
                released.wait()
            return content

        self.answer = answer
        try:
            yield reached
        finally:
            self.answer = usual
            released.set()

    def answer_plainly(self, call):
        method = call.form.get("METHOD")
        if call.path.startswith("/bakes/"):
            return self.answer_for_xbakes(call)
        if call.method == "GET" and "/assets/" not in call.path:
            return NO_SUCH_PAGE
        if call.method == "GET":
            content = self.assets.get(call.path.split("/")[-2])
            return reply(status=404) if content is None else reply(content)
        if method == "GETFOLDERFORTYPE":
            return response(
                ""
                if self.version is None
                else f"<folder>{elements(ID=ident(9), Version=self.version)}</folder>"
            )
        if method == "GETFOLDERCONTENT":
            items = (
                elements(
                    ID=ident(1000 + n),
                    AssetID=self.targets.get(n, ident(2000 + n)),
                    AssetType=24,
                    Description=place,
                    Name=name,
                )
                for n, _, place, name in self.links
                if n not in self.unlinked
            )
            links = "".join(f"<item>{item}</item>" for item in items)
            return response(f"{elements(VERSION=self.version)}<ITEMS>{links}</ITEMS>")
        if method == "GETMULTIPLEITEMS":
            return response(
                "".join(
                    (
                        "<item>NULL</item>"
                        if kind is None
                        else "<item>%s</item>"
                        % elements(
                            ID=ident(2000 + n),
                            AssetID=ident(3000 + n),
                            AssetType=6 if n in self.object_flags else 13 if kind < 4 else 5,
                            Flags=self.object_flags.get(n, kind + 256),
                            Name=name,
                            Owner=self.owners.get(ident(2000 + n), call.form["PRINCIPAL"]),
                        )
                    )
                    for n, kind, _, name in reversed(self.links)
                    if ident(2000 + n) in call.form["ITEMS"]
                )
            )
        if method == "getavatar":
            return response(f"<result><AvatarType>1</AvatarType>{self.record}</result>")
        if call.path != "/assets":
            return reply()
        stored = call.body.partition(b"<ID>")[2][:36].decode() or NULL
        data = call.body.partition(b"<Data>")[2].partition(b"<")[0]
        self.assets.setdefault(stored, base64.b64decode(data))
        return reply(f"<string>{stored}</string>")

    def answer_for_xbakes(self, call):
        if self.xbakes is None:
            return NO_SUCH_PAGE if call.method == "GET" else reply()
        if call.method == "GET":
            return reply(self.xbakes.get(call.path, ""))
        self.xbakes[call.path] = call.body
        return reply()


class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        call = Call(self.command, self.path, dict(self.headers), body, self.client_address[1])
        answer = self.server.take(call)
        self.wfile.write(answer)
        self.close_connection = b"connection: close" in answer.partition(b"\r\n\r\n")[0].lower()

    do_POST = do_GET
