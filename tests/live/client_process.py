"""The process built from client/, which holds the UDP side of every login."""
import itertools
import json
import subprocess
import threading
from concurrent.futures import Future

from opensim import BIN, launch


class ClientError(AssertionError):
    pass


class Client:
    def __init__(self, folder):
        with (folder / "client.log").open("w") as log:
            self.process = launch(BIN, "LiveClient", stdout=subprocess.PIPE, stderr=log)
        self.ids = itertools.count(1)
        self.replies = {}
        self.listeners = {}
        self.writing = threading.Lock()
        self.reader = threading.Thread(target=self.read)
        self.reader.start()

    def read(self):
        for line in self.process.stdout:
            message = json.loads(line)
            if "event" in message:
                self.listeners[message.pop("viewer")](message)
            else:
                self.replies.pop(message["id"]).set_result(message)

    def add_viewer(self, listener):
        """Returns a name for requests. `listener` gets that viewer's events, and must not block."""
        name = f"viewer {next(self.ids)}"
        self.listeners[name] = listener
        return name

    def call(self, do, **fields):
        number = next(self.ids)
        pending = self.replies[number] = Future()
        with self.writing:
            self.process.stdin.write(json.dumps({"id": number, "do": do, **fields}).encode())
            self.process.stdin.write(b"\n")
            self.process.stdin.flush()
        reply = pending.result(180)
        if "error" in reply:
            raise ClientError(f"{do}: {reply['error']}")
        return reply

    def stop(self):
        self.process.kill()
        self.reader.join()
        self.process.communicate()
