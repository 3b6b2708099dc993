"""A real kilnd on loopback, and a small client for it."""
import http.client
import json
import re
import socket
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from contract import check_reply
from support import BUILD, ENVIRONMENT, planes


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.005)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def form(*parts):
    """The body and headers for (field, file name or None, content) parts."""
    body = b""
    for field, name, content in parts:
        named = "" if name is None else f'; filename="{name}"'
        body += f'--cut\r\nContent-Disposition: form-data; name="{field}"{named}\r\n\r\n'.encode()
        body += (content.encode() if isinstance(content, str) else content) + b"\r\n"
    return body + b"--cut--\r\n", {"Content-Type": "multipart/form-data; boundary=cut"}


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    def ok(self, status=200):
        assert self.status == status, self.body[:500]
        return self

    def problem(self, status, code, *words):
        assert (self.status, self.json.get("code")) == (status, code), self.body[:500]
        assert self.headers["Content-Type"] == "application/problem+json"
        assert all(word in self.json["detail"] for word in words), self.json["detail"]
        return self.json


class Client:
    def __init__(self, port, headers=None):
        self.port, self.headers = port, headers or {}
        self.url = f"http://127.0.0.1:{port}"

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)

    def call(self, method, path, body=None, headers=None):
        headers = {**self.headers, **(headers or {})}
        if isinstance(body, (dict, list)):
            body, headers = json.dumps(body), {"Content-Type": "application/json", **headers}
        connection = self.connect()
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            reply = Reply(response.status, response.headers, response.read())
        finally:
            connection.close()
        check_reply(method, path, reply)
        return reply

    def get(self, path, headers=None):
        return self.call("GET", path, None, headers)

    def post(self, path, body=None, headers=None):
        return self.call("POST", path, body, headers)

    def put(self, path, body, headers=None):
        return self.call("PUT", path, body, headers)

    def bake(self, body, headers=None):
        return self.post("/v1/bake", body, headers).ok().json

    def dress(self, agent, body):
        return self.put(f"/v1/agents/{agent}/appearance", body)

    def appearance(self, agent):
        return self.get(f"/v1/agents/{agent}/appearance")

    def planes(self, entry):
        return planes(self.get(entry["png"]).ok().body, self.get(entry["mask_png"]).ok().body)

    def metric(self, series):
        found = re.search(
            f"^{re.escape(series)} (.*)", self.get("/metrics").ok().body.decode(), re.M
        )
        return float(found[1]) if found else 0


class Daemon(Client):
    def __init__(self, folder, *flags, env=None, launcher=(), programs=BUILD, **options):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.log_path = folder, folder / f"log-{time.monotonic_ns()}"
        with self.log_path.open("w") as log:
            self.process = subprocess.Popen(
                [
                    *launcher,
                    programs / "kilnd",
                    "--listen",
                    "127.0.0.1:0",
                    "--state-dir",
                    folder / "state",
                    *map(str, flags),
                ],
                stderr=log,
                env={**ENVIRONMENT, **(env or {})},
                **options,
            )
        super().__init__(wait_until(self.logged_port))
        public = re.search(r"serving viewers on http://.*:(\d+)", self.log)
        self.public = public and Client(int(public[1]))

    def logged_port(self):
        assert self.process.poll() is None, self.log
        found = re.search(r"listening on http://.*:(\d+)\n", self.log)
        return found and int(found[1])

    @property
    def log(self):
        return self.log_path.read_text()

    def peak_memory(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        """Also fails if the daemon had crashed, or a sanitizer has anything to say."""
        if self.process.returncode is None:
            self.process.terminate()
            assert self.process.wait(60) == 0, self.log[-6000:]
