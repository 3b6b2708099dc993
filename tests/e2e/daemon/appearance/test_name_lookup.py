"""kilnd learns its agents' names from the grid."""
from urllib.parse import quote

from robust import reply
from server import wait_until
from support import LINDEN, PANTS, example, ident


def listed(daemon, query=""):
    return [each.get("name") for each in daemon.get(f"/v1/agents?{query}").ok().json["agents"]]


def log_in(daemon, resident):
    path = f"/v1/agents/{resident.id}/refresh?missing_textures=substitute&resolution=64"
    return daemon.post(path).ok()


def test_agents_are_found_by_name_and_by_warnings(start, store, people, data):
    names = ["Ann Lee", "Émile O'Hara", 'Percy 100%_"warnings":[{']
    residents = [people.resident(name) for name in names]
    residents[1].wear(ident(404), PANTS)
    residents[2].links[-1].name = names[2]
    daemon = start("--grid-url", people.url, *LINDEN, *store.flags)
    for resident in residents:
        log_in(daemon, resident)
    wait_until(lambda: listed(daemon) == names)

    for text, found in [("ANN", 0), (" ann.lee ", 0), ("émile  o'h", 1), ("%", 2), ("_", 2)]:
        assert listed(daemon, f"name={quote(text)}") == [names[found]]
    assert listed(daemon, "name=zed") == [] and listed(daemon, "name=&warned=false") == names
    assert listed(daemon, "warned=true") == [names[1]]
    assert listed(daemon, "warned=true&name=ann") == []
    assert listed(daemon, f"name=e&limit=1&after={residents[0].id}") == [names[1]]
    daemon.get("/v1/agents?warned=maybe").problem(400, "invalid_input", "warned")


def test_a_login_does_not_wait_for_its_name_which_comes_after_an_outage(start, people):
    ann, bob = people.resident("Ann Lee"), people.resident("Bob Stone")
    daemon = start("--grid-url", people.url, "--grid-retries", 0)
    with people.stall(lambda call: call.path == "/accounts") as reached:
        log_in(daemon, ann)
        assert reached.wait(30)
        log_in(daemon, bob)
        assert listed(daemon) == [None, None]
    wait_until(lambda: listed(daemon) == ["Ann Lee", "Bob Stone"])

    usual = people.answer
    people.answer = lambda call: reply(status=500) if call.path == "/accounts" else usual(call)
    log_in(daemon, people.resident("Cy Young"))
    wait_until(lambda: "names cannot be had" in daemon.log)
    people.answer = usual
    wait_until(lambda: listed(daemon)[2] == "Cy Young")


def test_a_name_is_renewed_is_never_public_and_goes_with_its_agent(start, store, people):
    ann = people.resident("Ann Lee")
    public = "--public-listen", "127.0.0.1:0", "--public-portraits", "yes"
    flags = "--grid-url", people.url, *public, *store.flags
    daemon = start(*flags)
    assert b"Ann" not in log_in(daemon, ann).body
    daemon.dress(ident(1), example(resolution=64)).ok()
    wait_until(lambda: store.one("SELECT min(asked) FROM names") > 0)
    assert listed(daemon) == [None, "Ann Lee"]
    assert daemon.public.get("/v1/agents").status == 404
    portrait = daemon.public.get(f"/v1/agents/{ann.id}/portrait.png?size=128").ok()
    assert b"Ann Lee" not in portrait.body + str(portrait.headers).encode()

    daemon.stop()
    ann.name = "Ann Stone"
    store.one("UPDATE names SET asked = 1")
    daemon = start(*flags)
    wait_until(lambda: listed(daemon) == [None, "Ann Stone"])
    daemon.call("DELETE", f"/v1/agents/{ann.id}/appearance").ok(204)
    assert store.one("SELECT count(name) FROM names") == 0
