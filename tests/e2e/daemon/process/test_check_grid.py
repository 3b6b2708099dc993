"""kilnd --check-grid and /v1/status, against ports that answer as OpenSim's do."""
import pytest

from robust import NO_SUCH_PAGE, reply
from server import free_port
from support import LINDEN, run


def check(grid_url, *flags, status=1):
    return run("kilnd", "--check-grid", "--grid-url", grid_url, *flags, status=status).stdout


def open_port(grid, pages, hypergrid):
    """A port that viewers reach. On the hypergrid it has asset and inventory services too."""

    def answer(call):
        if call.path in pages:
            return reply(pages[call.path])
        if hypergrid and call.path.startswith(("/assets", "/xinventory")):
            return grid.answer_plainly(call)
        return NO_SUCH_PAGE if call.method == "GET" else reply()

    grid.answer = answer


def test_a_sound_grid_passes(grid, kilnd, data):
    report = check(grid.url, *LINDEN, "--publish-xbakes", "yes", status=0)
    assert report.count("ok: ") == 5 and "problem" not in report
    status = kilnd(*LINDEN).get("/v1/status").ok().json
    assert status["ready"] and "reason" not in status


def test_the_status_tells_one_run_of_the_daemon_from_the_next(kilnd):
    first = kilnd()
    instance = first.get("/v1/status").ok().json["instance"]
    assert first.get("/v1/status").ok().json["instance"] == instance
    first.stop()
    assert kilnd().get("/v1/status").ok().json["instance"] != instance


def test_the_starter_character_is_a_problem(grid, kilnd):
    report = check(grid.url)
    assert report.count("problem: ") == 1 and "starter character" in report
    status = kilnd().get("/v1/status").ok().json
    assert not status["ready"] and "starter character" in status["reason"]


@pytest.mark.parametrize("hypergrid", [False, True])
@pytest.mark.parametrize(
    "pages, words",
    [
        ({"/get_grid_info": "<gridinfo/>"}, "public port"),
        ({"/get_grid_info": "<gridinfo/>", "/simstatus": "OK"}, "ServicePort"),
    ],
)
def test_the_wrong_port_is_named(grid, pages, words, hypergrid):
    open_port(grid, pages, hypergrid)
    lines = check(grid.url).splitlines()
    assert words in next(line for line in lines if "the inventory service" in line)


def test_other_faults_are_named(grid):
    assert "Is OpenSim running" in check(f"http://127.0.0.1:{free_port()}")
    assert "set grid_url" in check("")
    grid.xbakes = None
    assert "XBakes" not in check(grid.url)
    assert "XBakes is off" in check(grid.url, "--publish-xbakes", "yes")
    grid.answer = lambda _: reply(status=401)
    report = check(grid.url, "--grid-user", "kiln", "--grid-password", "secret")
    assert "HttpAuthPassword" in report and "secret" not in report


def test_the_status_tells_of_a_grid_that_cannot_be_read(grid, kilnd, data):
    open_port(grid, {"/get_grid_info": "<gridinfo/>"}, hypergrid=True)
    assert "public port" in kilnd(*LINDEN).get("/v1/status").ok().json["reason"]


def test_a_service_port_that_does_not_know_its_name_is_explained(grid):
    grid.answer = lambda _: reply("This port does not know itself by that name.", 403)
    assert "ServiceHosts" in check(grid.url, *LINDEN)
