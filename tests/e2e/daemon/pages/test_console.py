"""The console, in headless Chromium."""
import json
import shutil
import subprocess

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from server import wait_until
from support import (
    ENVIRONMENT,
    EXAMPLE,
    LINDEN,
    PANTS,
    SHIRT,
    WHITE,
    example,
    ident,
    ids_of,
    kiln,
    picture,
    wearable,
    write,
)

pytestmark = pytest.mark.slow


class Page:
    def __init__(self, driver, downloads):
        self.driver, self.downloads = driver, downloads

    def __getitem__(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return self.driver.execute_script(script, selector)

    def settle(self, status="Ready"):
        wait_until(lambda: self["#status"].text in ("Ready", "Failed"))
        assert self["#status"].text == status, self["#error"].text

    def open(self, daemon):
        self.driver.get(daemon.url)
        self.settle()

    def add(self, *paths, status="Ready"):
        self["#files"].send_keys("\n".join(map(str, paths)))
        self.settle(status)

    def download(self, selector, name):
        path = self.downloads / name
        path.unlink(missing_ok=True)
        self[selector].click()
        return wait_until(lambda: path.exists() and path.read_bytes())

    def in_view(self, selector):
        """Whether it is wholly on the screen, with nothing over its middle."""
        script = """
            const element = document.querySelector(arguments[0]);
            const { top, bottom, x, y, width, height } = element.getBoundingClientRect();
            const front = document.elementFromPoint(x + width / 2, y + height / 2);
            return top >= 0 && bottom <= innerHeight && height > 0 && front === element;"""
        return self.driver.execute_script(script, selector)

    def visible(self, selector):
        found = self.driver.find_elements("css selector", selector)
        return [each.text for each in found if each.is_displayed()]

    def document(self):
        self.settle()
        return json.loads(self.download("#save-document", "appearance.json"))

    def run_curl(self, folder, **env):
        command = ["sh", "-c", self.texts("#curl")[0]]
        done = subprocess.run(command, cwd=folder, env={**ENVIRONMENT, **env}, capture_output=True)
        return json.loads(done.stdout)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    downloads = tmp_path_factory.mktemp("downloads")
    options = webdriver.ChromeOptions()
    for flag in (
        "headless",
        "no-sandbox",
        "disable-dev-shm-usage",
        "no-proxy-server",
        "window-size=1400,1000",
    ):
        options.add_argument("--" + flag)
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    preferences = {
        "download.default_directory": str(downloads),
        "profile.default_content_setting_values.automatic_downloads": 1,
    }
    options.add_experimental_option("prefs", preferences)
    options.ignore_local_proxy_environment_variables()
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield Page(driver, downloads)


def test_files_in_and_results_out(page, daemon):
    page.open(daemon)
    page.add(*EXAMPLE)
    expected = daemon.bake(example(resolution=512, layers=True))
    assert page.document() == expected == page.run_curl(EXAMPLE[0].parent)
    assert page.texts("#warnings li") == [warning["detail"] for warning in expected["warnings"]]
    assert page.texts("#bake-upper figcaption") == ["Colour", "Alpha", "Mask"]
    assert "from Striped shirt" in "".join(page.texts("#bake-upper li"))
    assert (
        page.download("#bake-upper button:last-child", "upper.j2c")
        == daemon.get(expected["bakes"]["upper"]["j2c"]).body
    )
    assert picture(page.download("#save-portrait", "portrait.png")).shape == (750, 600, 4)
    assert page.download("#save-model", "avatar.glb")[:4] == b"glTF"
    assert page["#portrait"].get_property("naturalWidth") == 600
    assert [entry for entry in page.driver.get_log("browser") if entry["source"] != "network"] == []


def test_reordering_and_names_as_text(page, daemon, tmp_path):
    name = "<img src=x onerror=alert(1)> it's; a,b $(false)"
    shirts = [wearable(SHIRT, {803: red}, {1: WHITE}, name) for red in (0, 1)]
    page.open(daemon)
    page["#undress"].click()
    page.add(*(write(tmp_path / f"{name} {i}", text) for i, text in enumerate(shirts)))
    before = page.document()
    page["#worn li:last-child [title='Wear earlier']"].click()
    after = page.document()
    assert page.texts("#worn span") == [f"{name} 1", f"{name} 0"]
    assert ids_of(before)["upper"] != ids_of(after)["upper"] and after == page.run_curl(tmp_path)
    assert name in "".join(page.texts("#bake-upper li")) and len(page.texts("img")) == 1


def test_an_archetype_sets_the_examples_body_aside_until_none_is_chosen(page, daemon):
    page.open(daemon)
    before = page.document()
    assert page.visible("#set-aside") == []
    Select(page["#archetype"]).select_by_value("Male Tall")
    assert page.document()["sex"] == "male" != before["sex"]
    assert page.texts("#worn s") == [path.name for path in EXAMPLE[:4]]
    assert "Choose None" in page.visible("#set-aside")[0]
    Select(page["#archetype"]).select_by_value("")
    assert page.document() == before


@pytest.mark.parametrize("words", ["shirt colour", "Shirt\u00a0Color", "shirt/colours"])
def test_a_search_for_colour_finds_its_three_sliders(page, daemon, words):
    page.open(daemon)
    page["#search"].send_keys(words)
    assert page.visible(".slider label")[:3] == ["Red", "Green", "Blue"]


def test_archetypes_sliders_and_agents(page, daemon):
    page.open(daemon)
    Select(page["#archetype"]).select_by_value("Male Tall")
    before = page.document()
    assert before["sex"] == "male"
    page["#search"].send_keys("height")
    page["#param-33"].send_keys(Keys.HOME)
    index = [slider["id"] for slider in daemon.get("/v1/character").json["sliders"]].index(33)
    assert page.document()["visual_params"][index] == 0 < before["visual_params"][index]

    stored = daemon.dress(ident(0xC05), example(resolution=64)).ok().json
    page["#agent"].send_keys(ident(0xC05), Keys.TAB)
    assert page.document() == stored == page.run_curl(page.downloads)


def test_a_failure_names_the_file_shows_no_old_result_and_passes(page, daemon, tmp_path):
    page.open(daemon)
    page.add(write(tmp_path / "notes.txt", "milk, eggs"), status="Failed")
    assert "notes.txt" in page["#error"].text
    assert not page["#portrait"].is_displayed() and page.texts("#bakes *, #warnings li") == []
    assert not any(page[f"#save-{each}"].is_enabled() for each in ("portrait", "model", "document"))
    page["#worn li:last-child [title='Take off']"].click()
    page.settle()
    assert not page["#error"].is_displayed()


def test_the_token_is_asked_for(page, start, tmp_path):
    page.driver.get(start("--token-file", write(tmp_path / "token", "open-sesame-0123456789")).url)
    wait_until(page["#login"].is_displayed)
    page["#token"].send_keys("wrong", Keys.ENTER)
    wait_until(lambda: "wrong" in page["#error"].text)
    page["#token"].clear()
    page["#token"].send_keys("open-sesame-0123456789", Keys.ENTER)
    assert page.document() == page.run_curl(EXAMPLE[0].parent, KILN_TOKEN="open-sesame-0123456789")
    assert not page["#login"].is_displayed() and "sesame" not in page.driver.page_source


def test_it_opens_on_the_dressed_example(page, linden):
    page.open(linden)
    assert page.document() == linden.bake(example(resolution=512, layers=True))
    assert page.texts("#warnings li") == [] and page.in_view("#portrait")


def test_sliders_have_the_viewers_groups_labels_and_values(page, linden):
    page.open(linden)
    page["#search"].send_keys("nose tip")
    assert page.visible("#sliders summary") == ["Shape", "Nose"]
    assert page.visible(".slider label") == ["Nose Tip Angle", "Nose Tip Shape"]
    assert page.visible(".slider small")[:2] == ["Downturned", "Upturned"]
    assert page["#param-19"].get_property("value") == "60"
    page["[aria-label='Nose Tip Angle']"].send_keys(Keys.CONTROL, "a", Keys.NULL, "25")
    expected = example(resolution=512, layers=True, sliders={"Nose Tip Angle": 25})
    assert page.document() == linden.bake(expected) == page.run_curl(EXAMPLE[0].parent)
    assert page["#param-19"].get_property("value") == "25"


@pytest.mark.parametrize("width, height", [(1400, 900), (900, 700), (375, 700)])
def test_the_portrait_stays_in_view_beside_the_last_slider(page, linden, width, height):
    screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 500}
    page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    try:
        page.open(linden)
        page["#search"].send_keys("e")
        page["#param-10020"].send_keys(Keys.RIGHT)
        page.settle()
        assert page.driver.execute_script("return scrollY") > 5000
        assert page.in_view("#portrait") and page.in_view("#param-10020")
        assert page["html"].get_property("scrollWidth") <= width
    finally:
        page.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_the_focus_follows_a_file_that_is_moved(page, daemon):
    page.open(daemon)
    page["#worn li:nth-child(3) [title='Wear earlier']"].send_keys(Keys.ENTER)
    for _ in range(2):
        page.driver.switch_to.active_element.send_keys(Keys.ENTER)
    page.settle()
    assert page.texts("#worn span")[:2] == ["3-hair.bodypart", "1-shape.bodypart"]
    assert page.driver.switch_to.active_element.accessible_name == "Wear earlier: 3-hair.bodypart"
    page["#worn li:nth-child(5) [title='Take off']"].send_keys(Keys.ENTER)
    assert page.driver.switch_to.active_element.accessible_name == "Take off: 6-pants.clothing"


def test_an_inventory_archive(page, linden, data, tmp_path):
    archive = data / "iar/diva-clothing-library.iar"
    page.open(linden)
    page.add(archive)
    assert page.texts("#worn span") == [archive.name]
    first = page.document()
    (ken,) = (text for text in page.texts("#archived option") if text.startswith("Ken (in "))
    Select(page["#archived"]).select_by_visible_text(ken)
    second = page.document()
    assert second["sex"] == "male" and second["attachments"] and ids_of(second) != ids_of(first)
    assert second == page.run_curl(archive.parent)

    page.add(write(tmp_path / "broken.iar", archive.read_bytes()[:5000]), status="Failed")
    assert "broken.iar" in page["#error"].text and "cut short" in page["#error"].text


def test_stored_agents_show_why_they_look_wrong_and_can_be_refreshed(page, kilnd, grid):
    name = "<b>Sunday</b> trousers"
    garment = grid.wear(wearable(PANTS, {}, {2: WHITE}), "@501", name)
    content = grid.assets.pop(garment)
    daemon = kilnd()
    daemon.post(f"/v1/agents/{ident(1)}/refresh?missing_textures=substitute&resolution=64").ok()
    for number in range(2, 15):
        daemon.dress(ident(number), example(resolution=64)).ok()
    page.driver.get(daemon.url + "/#agents")
    warnings = "#agent-list > li:first-child .warnings li"
    wait_until(lambda: name in "".join(page.texts(warnings)))
    wait_until(lambda: page["#agent-list img"].get_property("naturalWidth") == 256)
    assert page.texts("#agent-list h3") == [ident(number) for number in range(1, 13)]
    page["#more-agents"].click()
    wait_until(lambda: len(page.texts("#agent-list h3")) == 14)

    grid.assets[garment] = content
    page[".refresh"].click()
    wait_until(lambda: "has been refreshed" in page[".outcome"].text)
    assert name not in "".join(page.texts(warnings))
    page[".open"].click()
    assert page.document() == daemon.appearance(ident(1)).json


def test_agents_are_shown_and_found_by_name_and_by_warnings(page, start, people, data):
    ann, bob = people.resident("Ann <i>Lee</i>"), people.resident("Bob Stone")
    bob.wear(ident(404), PANTS, "Lost trousers")
    daemon = start("--grid-url", people.url, *LINDEN)
    for resident in ann, bob:
        daemon.post(f"/v1/agents/{resident.id}/refresh?missing_textures=substitute").ok()
    wait_until(lambda: all("name" in each for each in daemon.get("/v1/agents").json["agents"]))

    def expect(*names):
        wait_until(lambda: page.texts("#agent-list h3") == list(names))

    def search(text):
        page["#find-agent"].send_keys(Keys.CONTROL, "a")
        page["#find-agent"].send_keys(Keys.DELETE, text, Keys.TAB)

    page.driver.get(daemon.url + "/#agents")
    expect(ann.name, bob.name)
    search("stone")
    expect(bob.name)
    search(ann.id.upper())
    expect(ann.name)
    search("nobody")
    wait_until(page["#no-match"].is_displayed)
    search("")
    page["#only-warned"].click()
    expect(bob.name)


def test_the_audits_page_filters_and_keeps_names_as_text(page, people, tmp_path):
    name = "Eve </script><script>document.title='taken'</script>"
    people.resident(name).wear(ident(404), PANTS, '"><img src=x>Jeans')
    people.resident("Ann Lee")
    kiln("audit", people.url, "-o", tmp_path / "audit.html", status=3)
    page.driver.get((tmp_path / "audit.html").as_uri())
    assert page.driver.title == "Kiln audit" and page.texts("h3") == [name, "Ann Lee"]
    assert page["article img"].get_property("naturalWidth") == 160
    assert len(page.texts("img")) == 2 and page["#shown"].text == "2 shown"

    page["#wanted"].send_keys("JEANS eve")
    assert page.texts("article:not([hidden]) h3") == [name]
    page["#wanted"].send_keys(Keys.BACKSPACE * 9)
    Select(page["#standing"]).select_by_value("sound")
    assert page.texts("article:not([hidden]) h3") == ["Ann Lee"]
