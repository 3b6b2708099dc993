"""Prints Kiln's speed against the baseline B, all in one run. See docs/performance.md."""
import itertools
import json
import re
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import residents
from glb import Glb
from nginx import nginx
from report import heading, row
from server import Daemon, free_port
from support import BUILD, DATA, LINDEN, NULL, SHIRT, kiln, kiln_json, outfit, run, wearable, write

SERIALS = itertools.count(1)
TINTS = iter(range(1, 200))  # lighter hair than that is all one white


def files_of(case: str) -> list[Path]:
    return sorted((DATA / "conformance" / case).glob("[0-9]*"))


def median_ms(action: Callable[[], object], rounds: int) -> float:
    times = []
    for _ in range(rounds):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return 1000 * statistics.median(times)


def request_ms(
    daemon: Daemon, path: str, body_for: Callable[[int], dict], rounds: int, bakes: int
) -> float:
    """On a kept connection, after one request to warm up. Checks how many slots each one baked."""
    bodies = iter([json.dumps(body_for(next(SERIALS))).encode() for _ in range(rounds + 1)])
    connection = daemon.connect()

    def post() -> None:
        connection.request("POST", path, next(bodies))
        response = connection.getresponse()
        assert response.read() and response.status == 200

    post()
    before = daemon.metric("kiln_bakes_total")
    result = median_ms(post, rounds)
    assert daemon.metric("kiln_bakes_total") - before == rounds * bakes
    return result


def all_new(case: str) -> Callable[[int], dict]:
    """Another tint for the tattoos, eyes and hair changes all five slots."""
    texts = [path.read_text() for path in files_of(case)]

    def body(_: int) -> dict:
        n = next(TINTS)
        tattoos = {"1071": (n + 0.5) / 255, "806": (n + 0.5) / 255}
        eyes = {"98": n / 500, "99": n % 7 / 7}
        hair = {"115": n / 255, "114": 0.3 + n % 5 / 20, "113": 0, "112": 0}
        return outfit(*texts, params={**tattoos, **eyes, **hair})

    return body


def layers(count: int) -> Callable[[int], dict]:
    body = [path.read_text() for path in files_of("everyday-1024")[:4]]
    texture = "1478ca8d-f488-513c-a003-3592bc63175c"
    return lambda n: outfit(
        *body,
        *(
            wearable(
                SHIRT,
                {800: 1 - i / count, 803: i / count, 804: (n % 250 + 0.5) / 255},
                {1: texture},
            )
            for i in range(count)
        ),
    )


def wrk(url: str) -> float:
    report = subprocess.run(
        ["wrk", "-t1", "-c16", "-d4s", url], capture_output=True, text=True, check=True
    ).stdout
    assert "Non-2xx" not in report and "Socket errors" not in report, report
    return float(re.findall(r"Requests/sec:\s*(\S+)", report)[0])


def fetch_rates(daemon: Daemon, scratch: Path, body: dict) -> tuple[float, float]:
    path = f"/texture/{NULL}/upper/{daemon.bake(body)['bakes']['upper']['id']}"
    write(scratch / "www/bake", daemon.get(path).ok().body)
    port = free_port()
    with nginx(
        scratch, f"server {{ listen 127.0.0.1:{port}; root {scratch}/www; sendfile on; }}", port
    ):
        return wrk(daemon.url + path), wrk(f"http://127.0.0.1:{port}/bake")


def worker_megabytes(scratch: Path, case: str) -> float:
    """With no caches at all, so the textures in use are counted too."""
    daemon = Daemon(
        scratch / case,
        *LINDEN,
        "--workers",
        1,
        "--texture-cache",
        0,
        "--asset-cache",
        0,
        "--bake-cache",
        0,
    )
    try:
        idle = daemon.peak_memory()
        for n in (1, 2):
            daemon.bake(all_new(case)(n))
        return (daemon.peak_memory() - idle) / 1e6
    finally:
        daemon.stop()


def against_b(measure: str, ms: float, baseline: float, divisor: float) -> None:
    row(
        measure,
        (
            f"{ms:.3g} ms = B / {baseline / ms:.4g}"
            if ms < 100
            else f"{ms:.0f} ms = B / {baseline / ms:.2f}"
        ),
        f"B / {divisor}",
        ms <= baseline / divisor,
    )


def measure_warm(scratch: Path, baseline: float, best: str) -> None:
    """At each CPU level that this processor has."""
    targets = {"avx512": 46, "avx2": 36, "plain": 4}
    for level in list(targets)[list(targets).index(best) :]:
        daemon = Daemon(scratch / level, *LINDEN, env={"KILN_CPU": level})
        try:
            warm = request_ms(daemon, "/v1/bake", all_new("everyday-1024"), 21, 5)
        finally:
            daemon.stop()
        measure = f"Warm: textures seen before, five slots new, {level}"
        against_b(measure, warm, baseline, targets[level])


def measure_requests(daemon: Daemon, scratch: Path, baseline: float) -> None:
    same = outfit(*(path.read_text() for path in files_of("everyday-1024")))
    against_b(
        "One shirt colour changed",
        request_ms(
            daemon, "/v1/bake", lambda n: {**same, "params": {"803": (n % 250 + 0.5) / 255}}, 21, 1
        ),
        baseline,
        88,
    )
    against_b(
        "An outfit baked before",
        request_ms(daemon, "/v1/bake", lambda _: same, 301, 0),
        baseline,
        1000,
    )
    against_b(
        "`POST /v1/params`",
        request_ms(daemon, "/v1/params", lambda _: same, 301, 0),
        baseline,
        1000,
    )
    daemon.dress(NULL, same).ok()
    portrait = request_ms(daemon, "/v1/render", lambda n: {"agent_id": NULL, "turn": n}, 21, 0)
    against_b("A 512-pixel portrait of a stored agent", portrait, baseline, 35)
    ours, theirs = fetch_rates(daemon, scratch, same)
    row(
        "Fetching a stored bake",
        f"{ours:.0f} a second, {ours / theirs:.2f} of nginx",
        "0.5",
        2 * ours >= theirs,
    )
    # In turns, so that a machine whose speed drifts treats both alike.
    growth = statistics.median(
        request_ms(daemon, "/v1/bake", all_new("everyday-2048"), 3, 5)
        / request_ms(daemon, "/v1/bake", all_new("everyday-1024"), 3, 5)
        for _ in range(7)
    )
    pixels = (3 * 2048**2 + 2 * 512**2) / (3 * 1024**2 + 2 * 512**2)
    row(
        "`everyday-2048` against 1024, warm",
        f"{growth:.2f} times",
        f"{pixels:.2f}, as pixels",
        growth <= pixels,
    )
    growth = request_ms(daemon, "/v1/bake", layers(60), 9, 1) / request_ms(
        daemon, "/v1/bake", layers(6), 9, 1
    )
    row("60 shirts against 6, warm", f"{growth:.2f} times", "10", growth <= 10)


def measure_attachments(scratch: Path, baseline: float) -> None:
    """Roth2 with bakes on mesh, and three more heads of real prim hair to make up the weight."""
    folder, attachments = scratch / "worn", []
    for name in "worn/roth2-bom.iar", "iar/diva-clothing-library.iar":
        with tarfile.open(DATA / name) as archive:
            for member in archive:
                if member.isfile() and member.name.startswith("assets/"):
                    write(folder / Path(member.name).name, archive.extractfile(member).read())
    outfits = kiln_json("outfits", DATA / "worn/roth2-bom.iar")["outfits"]
    (roth,) = (each for each in outfits if each["name"] == "Current Outfit")
    attachments += roth["attachments"]
    others = kiln_json("outfits", DATA / "iar/diva-clothing-library.iar")["outfits"]
    hair = {each["name"]: each["attachments"] for each in others}
    attachments += hair["Ken"] + hair["Jessica"] + hair["Paula"]
    wearables = [{"asset_id": each["asset_id"]} for each in roth["wearables"]]

    flags = (*LINDEN, "--assets", folder)
    daemon = Daemon(scratch / "attached", *flags)
    try:
        daemon.dress(NULL, {"wearables": wearables, "attachments": attachments}).ok()
        taken = request_ms(daemon, "/v1/render", lambda n: {"agent_id": NULL, "turn": n}, 21, 0)
        peak = daemon.peak_memory() / 1e6
        model = Glb(daemon.post("/v1/export", {"agent_id": NULL}).ok().body, validate=False)
    finally:
        daemon.stop()
    against_b(
        f"A 512-pixel portrait with attachments, {model.triangle_count():,} triangles",
        taken,
        baseline,
        9,
    )
    row("The daemon's peak memory for that", f"{peak:.0f} MB", "150 MB", peak < 150)


def measure_logins(scratch: Path) -> None:
    daemon = Daemon(scratch / "logins", *LINDEN, "--log-requests", "no")
    try:
        for size in (512, 1024):
            before = daemon.metric("kiln_store_bytes")
            report = kiln_json(
                "load",
                daemon.url,
                "--scenario",
                "login",
                "--count",
                200,
                "--seed",
                size,
                "--resolution",
                size,
                "--max-errors",
                0,
                "--json",
            )["actions"]["all"]
            stored = (daemon.metric("kiln_store_bytes") - before) / 200 / 1000
            print(
                f"`kiln load --scenario login --resolution {size}`: {report['per_second']:.0f} a"
                f" second, p99 {report['p99_ms']:.0f} ms, {stored:.0f} kB stored for each"
            )
    finally:
        daemon.stop()


def measure_decoding() -> None:
    added = (DATA / "assets/ADDED.tsv").read_text()
    files = [path for path in sorted((DATA / "assets").glob("*.j2c")) if path.stem not in added]
    times = json.loads(run("bench-decoding", *files).stdout)
    faster = times["openjpeg"] / times["kiln"]
    row(
        f"Decoding {len(files)} viewer-made textures on one thread, against OpenJPEG",
        f"{times['kiln']:.0f} ms, {faster:.2f} times faster",
        "2.2",
        faster >= 2.2,
    )


def measure_residents(scratch: Path, baseline: float) -> None:
    storm, stored, returning = residents.measure(scratch / "storm", files_of("everyday-1024"))
    row(
        f"A storm of {residents.COUNT} logins with textures never seen",
        f"{1000 / storm:.1f} a second, {baseline / storm:.2f} in the time B,"
        f" {stored / 1e6:.1f} MB stored for each",
        "9.5 in the time B",
        baseline / storm >= 9.5,
    )
    against_b("A returning resident after a restart", returning, baseline, 200)


def main(scratch: Path) -> None:
    files = files_of("everyday-1024")
    stages = json.loads(run("bench-stages", DATA / "character", DATA / "assets", *files).stdout)
    baseline = stages["decode"] + stages["encode_linden"]
    print(
        f"B = {baseline:.0f} ms: {stages['decode']:.0f} decoding and"
        f" {stages['encode_linden']:.0f} encoding. The kernels are {stages['kernels']}.\n"
    )
    heading()
    measure_decoding()
    against_b(
        "Cold: a whole `kiln bake --format j2c`",
        median_ms(
            lambda: kiln("bake", *LINDEN, "--format", "j2c", "-o", scratch / "out", *files), 11
        ),
        baseline,
        8.4,
    )
    measure_warm(scratch, baseline, stages["kernels"])
    daemon = Daemon(scratch / "daemon", *LINDEN)
    try:
        measure_requests(daemon, scratch, baseline)
    finally:
        daemon.stop()
    measure_residents(scratch, baseline)
    measure_attachments(scratch, baseline)
    faster = stages["encode_linden"] / stages["encode"]
    row(
        "Encoder against OpenJPEG with Linden's settings",
        f"{stages['encode']:.0f} ms, {faster:.1f} times faster",
        "8",
        faster >= 8,
    )
    faster, larger = (
        stages["encode_equal"] / stages["encode"],
        stages["bytes"] / stages["bytes_equal"] - 1,
    )
    row(
        "Encoder against OpenJPEG at equal PSNR",
        (
            f"{faster:.1f} times faster, {larger:.1%} larger "
            f"(worst slot {stages['worst_size_ratio'] - 1:.1%})"
        ),
        "4, and 15%",
        faster >= 4 and larger <= 0.15,
    )
    faster = stages["upper_plain"] / stages["upper_vector"]
    row(
        f"Compositing `upper`, {stages['kernels']} against plain",
        f"{stages['upper_vector']:.1f} ms, {faster:.0f} times faster",
        "5",
        faster >= 5,
    )
    for size, limit in ((1024, 45), (2048, 200)):
        used = worker_megabytes(scratch, f"everyday-{size}")
        row(f"Peak memory of a worker at {size}", f"{used:.0f} MB", f"{limit} MB", used <= limit)
    print(
        f"\nThe five bakes take {stages['bytes'] / 1000:.0f} kB, and"
        f" {stages['bytes_linden'] / 1000:.0f} kB with Linden's settings."
    )
    measure_logins(scratch)


if __name__ == "__main__":
    if not files_of("everyday-1024"):
        sys.exit(f"The benchmarks need the test data, which is not in {DATA}. Set KILN_TEST_DATA.")
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        main(Path(folder))
