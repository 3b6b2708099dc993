"""Thirty logins at once: the time from the start of each until an observer has its bakes."""
import math
import re
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

from clients import Viewer
from looks import look_of
from opensim import SETTLING_SECONDS, eventually
from residents import new_outfit

LOGINS = 30
SLOTS = 5
# The params for the colour of eyes, lips, hair and pants.
TINTS = [99, 117, 114, 806]


def distinct_outfit(number):
    """Each body part and garment is tinted, so that residents do not share bakes."""
    value = (number + 1) / (LOGINS + 1)
    tint = re.compile(f"^({'|'.join(map(str, TINTS))}) .*", re.M)
    return [tint.sub(rf"\1 {value:.3f}", text) for text in new_outfit()]


def time_login(log_in, observer, resident):
    """Returns the viewer, the seconds, and the files that the observer got from Kiln."""

    def baked():
        message = observer.view_of(resident.id)
        assert message.version == 1 and len(message.bakes) == SLOTS
        return message.bakes

    with ThreadPoolExecutor(1) as pool:
        started = time.monotonic()
        viewer = pool.submit(log_in, resident)
        bakes = eventually(baked, 300, pause=0.02)
        files = {s: observer.fetch_from_kiln(resident.id, s, bakes[s]).ok().body for s in bakes}
        seconds = time.monotonic() - started
    return viewer.result(), seconds, files


def time_crowd(log_in, observer, residents):
    """Returns the seconds and the files of each resident. All are logged out again."""
    observer.appearances.clear()
    with ThreadPoolExecutor(LOGINS) as pool:
        results = pool.map(lambda resident: time_login(log_in, observer, resident), residents)
        viewers, seconds, files = zip(*results)
        time.sleep(SETTLING_SECONDS)
        list(pool.map(Viewer.log_out, viewers))
    time.sleep(SETTLING_SECONDS)
    return seconds, files


def report(title, seconds):
    ordered = sorted(seconds)
    percentile = ordered[math.ceil(0.95 * len(ordered)) - 1]
    print(f"{title:<12}{statistics.median(ordered):>8.2f}{percentile:>8.2f}{ordered[-1]:>9.2f}")


def test_simultaneous_logins(small_grid, log_in):
    observer = log_in(small_grid.resident())
    residents = [small_grid.resident(distinct_outfit(number)) for number in range(LOGINS)]
    first_seconds, first_files = time_crowd(log_in, observer, residents)
    return_seconds, return_files = time_crowd(log_in, observer, residents)

    looks = [look_of(small_grid, resident.texts) for resident in residents]
    assert list(first_files) == list(return_files) == [look.files for look in looks]
    distinct = {texture for look in looks for texture in look.bakes.values()}
    print(f"\n{LOGINS} logins at once, with {len(distinct)} distinct bakes. Seconds:")
    print(f"{'':<12}{'median':>8}{'95%':>8}{'largest':>9}")
    report("first visit", first_seconds)
    report("return", return_seconds)
