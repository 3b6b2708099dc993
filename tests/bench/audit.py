"""Times `kiln audit` on a loopback grid whose residents share a wardrobe."""
import gc
import json
import random
import subprocess
import sys
import tarfile
import tempfile
import time
from collections import deque
from pathlib import Path

from population import Population
from report import heading, row
from support import BUILD, DATA, ENVIRONMENT, kiln_json

ARCHIVE = DATA / "iar/diva-clothing-library.iar"


def open_wardrobe(grid: Population) -> list[list[tuple[str, int | None]]]:
    """The archive's real outfits, as assets and their types. The grid gets all of its assets."""
    with tarfile.open(ARCHIVE) as archive:
        for member in archive:
            if member.isfile() and member.name.startswith("assets/"):
                content = archive.extractfile(member).read()
                grid.assets[Path(member.name).name[:36]] = content

    def kind_of(asset: str) -> int:
        return int(grid.assets[asset].split(b"\ntype ")[1].split()[0])

    return [
        [(each["asset_id"], kind_of(each["asset_id"])) for each in outfit["wearables"]]
        + [(each["asset_id"], None) for each in outfit["attachments"]]
        for outfit in kiln_json("outfits", ARCHIVE)["outfits"]
    ]


def populate(grid: Population, count: int) -> None:
    wardrobe, chance = open_wardrobe(grid), random.Random(1)
    for number in range(count):
        resident = grid.resident(f"Resident {number}")
        outfit = chance.choice(wardrobe)
        for _, kind in outfit:
            resident.take_off(kind)
        for asset, kind in outfit:
            resident.wear(asset, kind)


def measure(scratch: Path, count: int, *flags: str) -> tuple[float, float]:
    """Seconds and megabytes."""
    grid = Population()
    try:
        grid.calls = deque(maxlen=1)
        populate(grid, count)
        gc.freeze()  # or the mock would be timed, as it looks through its residents for garbage
        report = scratch / "audit.json"
        command = [BUILD / "kiln", "audit", grid.url, "--character", DATA / "character", *flags]
        started = time.perf_counter()
        with subprocess.Popen(
            [*command, "-o", report], env=ENVIRONMENT, stdout=subprocess.DEVNULL
        ) as process:
            peak = watch_memory(process)
        seconds = time.perf_counter() - started
    finally:
        grid.shutdown()
        grid.server_close()
    counts = json.loads(report.read_text())["counts"]
    assert counts["sound"] + counts["faulty"] == count, counts
    return seconds, peak


def watch_memory(process: subprocess.Popen) -> float:
    """What wait() reports would count this process's own memory too, from before the exec."""
    megabytes = 0.0
    while process.poll() is None:
        for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
            if line.startswith("VmHWM:"):
                megabytes = int(line.split()[1]) * 1024 / 1e6
        time.sleep(0.02)
    return megabytes


def main(scratch: Path) -> None:
    heading()
    seconds, peak = measure(scratch, 5000)
    row("5,000 residents, at the default rate", f"{seconds:.0f} s", "120 s", seconds < 120)
    row("Peak memory for that", f"{peak:.0f} MB", "300 MB", peak < 300)

    # A limit on the rate would hide how the audit's own time grows.
    unlimited = "--rate", "1000000"
    few, _ = measure(scratch, 5000, *unlimited)
    many, peak = measure(scratch, 50000, *unlimited)
    row(
        "50,000 against 5,000, with no limit on the rate",
        f"{many / few:.1f} times as long: {many:.0f} and {few:.0f} s, in {peak:.0f} MB",
        "11",
        many <= 11 * few,
    )


if __name__ == "__main__":
    if not ARCHIVE.exists():
        sys.exit(f"The benchmarks need the test data, which is not in {DATA}. Set KILN_TEST_DATA.")
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        main(Path(folder))
