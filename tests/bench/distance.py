"""A loopback relay that puts a database far away, and counts the round trips to it."""
import asyncio
import threading
import time
from pathlib import Path


class Relay:
    def __init__(self, target: Path, delay: float) -> None:
        self.target, self.delay, self.round_trips = target, delay, 0
        loop = asyncio.new_event_loop()
        server = loop.run_until_complete(asyncio.start_server(self.serve, "127.0.0.1", 0))
        self.port = server.sockets[0].getsockname()[1]
        threading.Thread(target=loop.run_forever, daemon=True).start()

    async def serve(self, from_node: asyncio.StreamReader, to_node: asyncio.StreamWriter) -> None:
        """A round trip begins whenever the node speaks after the database has."""
        from_database, to_database = await asyncio.open_unix_connection(self.target)
        answers: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()
        answered = True

        async def ask() -> None:
            nonlocal answered
            while data := await from_node.read(1 << 20):
                self.round_trips += answered
                answered = False
                to_database.write(data)
            to_database.close()

        async def listen() -> None:
            while data := await from_database.read(1 << 20):
                answers.put_nowait((time.monotonic() + self.delay, data))
            answers.put_nowait((0, b""))

        async def answer() -> None:
            nonlocal answered
            while (entry := await answers.get())[1]:
                await asyncio.sleep(entry[0] - time.monotonic())
                answered = True
                to_node.write(entry[1])
            to_node.close()

        await asyncio.gather(ask(), listen(), answer(), return_exceptions=True)
