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
    SHIRT,
    WHITE,
    example,
    ident,
    ids_of,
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
    page.add(*(write(tmp_path / f"{name} {i}", text) for i, text in enumerate(shirts)))
    before = page.document()
    page["#worn li:last-child [title='Wear earlier']"].click()
    after = page.document()
    assert page.texts("#worn span") == [f"{name} 1", f"{name} 0"]
    assert ids_of(before)["upper"] != ids_of(after)["upper"] and after == page.run_curl(tmp_path)
    assert name in "".join(page.texts("#bake-upper li")) and len(page.texts("img")) == 1


def test_archetypes_sliders_and_agents(page, daemon):
    page.open(daemon)
    Select(page["#archetype"]).select_by_value("Male Tall")
    before = page.document()
    assert before["sex"] == "male"
    page.driver.execute_script("document.getElementById('param-33').closest('details').open = true")
    page["#param-33"].send_keys(Keys.LEFT)
    index = [slider["id"] for slider in daemon.get("/v1/character").json["sliders"]].index(33)
    assert page.document()["visual_params"][index] == before["visual_params"][index] - 1

    stored = daemon.dress(ident(0xC05), example(resolution=64)).ok().json
    page["#agent"].send_keys(ident(0xC05), Keys.TAB)
    assert page.document() == stored == page.run_curl(page.downloads)


def test_an_error_names_the_file_and_passes(page, daemon, tmp_path):
    page.open(daemon)
    page.add(write(tmp_path / "notes.txt", "milk, eggs"), status="Failed")
    assert "notes.txt" in page["#error"].text
    page["#worn [title='Take off']"].click()
    page.settle()
    assert not page["#error"].is_displayed()


def test_the_token_is_asked_for(page, start, tmp_path):
    page.driver.get(start("--token-file", write(tmp_path / "token", "open-sesame-0123456789")).url)
    wait_until(page["#login"].is_displayed)
    page["#token"].send_keys("wrong", Keys.ENTER)
    wait_until(lambda: "wrong" in page["#error"].text)
    page["#token"].clear()
    page["#token"].send_keys("open-sesame-0123456789", Keys.ENTER)
    assert page.document() == page.run_curl(tmp_path, KILN_TOKEN="open-sesame-0123456789")
    assert not page["#login"].is_displayed() and "sesame" not in page.driver.page_source


def test_phone_width(page, daemon):
    phone = {"width": 375, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    page.open(daemon)
    page.add(*EXAMPLE)
    width = page["html"].get_property("scrollWidth")
    page.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert width == 375
