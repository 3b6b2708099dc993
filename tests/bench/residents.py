"""Residents of a loopback grid, each with their own textures: a storm of logins, and a return."""
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from robust import Robust
from server import Daemon
from support import DATA, LINDEN, ident, outfit

COUNT = 50


def with_comment(codestream: bytes, number: int) -> bytes:
    """The same picture in another file, which Kiln takes for a new texture."""
    tile = codestream.index(b"\xff\x90")
    return codestream[:tile] + b"\xff\x64\0\x08\0\0" + number.to_bytes(4, "big") + codestream[tile:]


def dress_resident(grid: Robust, texts: list[str], resident: int) -> dict:
    """Puts copies of the outfit's textures on the grid, and returns a request that wears them."""
    for number, path in enumerate(sorted((DATA / "assets").glob("*.j2c"))):
        is_default = path.stem.startswith(("c228d1cf", "5748decc"))
        if any(path.stem in text for text in texts) and not is_default:
            copy = ident(1000 * resident + number)
            grid.assets[copy] = with_comment(path.read_bytes(), resident)
            texts = [text.replace(path.stem, copy) for text in texts]
    return outfit(*texts)


def storm_seconds(daemon: Daemon, outfits: dict[str, dict]) -> float:
    started = time.perf_counter()
    with ThreadPoolExecutor(len(outfits)) as pool:
        for reply in pool.map(daemon.dress, outfits.keys(), outfits.values()):
            reply.ok()
    taken = time.perf_counter() - started
    assert daemon.metric("kiln_bakes_total") == 5 * len(outfits)
    return taken


def return_ms(daemon: Daemon, outfits: dict[str, dict]) -> float:
    times = []
    for agent, body in outfits.items():
        started = time.perf_counter()
        daemon.dress(agent, body).ok()
        times.append(time.perf_counter() - started)
    assert daemon.metric("kiln_bakes_total") == 0
    return 1000 * statistics.median(times)


def measure(scratch: Path, files: list[Path]) -> tuple[float, float, float]:
    """The storm's milliseconds and stored bytes for each login, and a return's milliseconds."""
    grid = Robust()
    texts = [path.read_text() for path in files]
    outfits = {ident(n): dress_resident(grid, texts, n) for n in range(1, COUNT + 1)}
    flags = (*LINDEN[:2], "--grid-url", grid.url, "--log-requests", "no")
    daemon = Daemon(scratch, *flags)
    try:
        storm = 1000 * storm_seconds(daemon, outfits) / COUNT
        stored = daemon.metric("kiln_store_bytes") / COUNT
        daemon.stop()
        daemon, grid.calls = Daemon(scratch, *flags), []
        returning = return_ms(daemon, outfits)
        assert not grid.calls
        return storm, stored, returning
    finally:
        daemon.stop()
        grid.shutdown()
        grid.server_close()
