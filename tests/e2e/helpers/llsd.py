"""Just enough LLSD, written apart from Kiln's, to read Linden's tests and Kiln's replies."""
import base64
import io
import struct
import uuid
from xml.etree import ElementTree


def from_xml(text):
    def value(node):
        if node.tag == "map":
            return {key.text: value(item) for key, item in zip(node[::2], node[1::2])}
        if node.tag == "array":
            return [value(item) for item in node]
        readers = {
            "integer": lambda word: int(word or 0),
            "real": float,
            "boolean": lambda word: word in ("1", "true"),
            "uuid": lambda word: uuid.UUID(word or "0" * 32),
            "binary": base64.b64decode,
            "undef": lambda _: None,
        }
        return readers.get(node.tag, str)(node.text or "")

    return value(ElementTree.fromstring(text)[0])


def read_binary(stream):
    def number(layout):
        return struct.unpack(layout, stream.read(struct.calcsize(layout)))[0]

    tag = stream.read(1)
    if tag in b"{[":
        items = [read_binary(stream) for _ in range(number(">I") * (2 if tag == b"{" else 1))]
        stream.read(1)
        return dict(zip(items[::2], items[1::2])) if tag == b"{" else items
    if tag in b"kslb":
        content = stream.read(number(">I"))
        return content if tag == b"b" else content.decode()
    if tag == b"u":
        return uuid.UUID(bytes=stream.read(16))
    return (
        number({b"i": ">i", b"r": ">d"}[tag])
        if tag in b"ir"
        else {b"1": True, b"0": False}.get(tag)
    )


def from_binary(data):
    """The first value, and the bytes after it."""
    stream = io.BytesIO(data)
    return read_binary(stream), stream.read()


def to_binary(value):
    def sized(tag, content):
        return tag + struct.pack(">I", len(content)) + content

    if isinstance(value, dict):
        members = b"".join(sized(b"k", key.encode()) + to_binary(value[key]) for key in value)
        return b"{" + struct.pack(">I", len(value)) + members + b"}"
    if isinstance(value, list):
        return b"[" + struct.pack(">I", len(value)) + b"".join(map(to_binary, value)) + b"]"
    if isinstance(value, (bytes, str)):
        return sized(b"b", value) if isinstance(value, bytes) else sized(b"s", value.encode())
    return (
        b"i" + struct.pack(">i", value)
        if isinstance(value, int)
        else b"r" + struct.pack(">d", value)
    )
