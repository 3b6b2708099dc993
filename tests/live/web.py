"""One HTTP request to a loopback URL."""
import http.client
from urllib.parse import urlsplit

from server import Reply

LLSD = "application/llsd+xml"


def fetch(url, body=None, headers=None, seconds=60):
    """A GET, or a POST if there is a body."""
    parts = urlsplit(url)
    target = f"{parts.path}?{parts.query}" if parts.query else parts.path
    connection = http.client.HTTPConnection(parts.netloc, timeout=seconds)
    try:
        connection.request("GET" if body is None else "POST", target, body, headers or {})
        response = connection.getresponse()
        return Reply(response.status, response.headers, response.read())
    finally:
        connection.close()


def post_llsd(url, members, seconds=60):
    """Posts a map, whose members are given as XML."""
    body = f"<llsd><map>{members}</map></llsd>"
    return fetch(url, body, {"Content-Type": LLSD, "Accept": LLSD}, seconds)
