"""The HTML report in headless Chromium, and the JUnit file beside it."""

import json
import os
import shutil
from xml.etree import ElementTree

import pytest
from conftest import ROOT, run_airlight
from needs import needs
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

ODD_NAME = "<img src=x onerror=alert(1)>&\"'<!--é"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    (folder / "reference").mkdir()
    for name, source in {"a-passes": "sunset", ODD_NAME: "noon", "z-stale": "orbit"}.items():
        shutil.copy(ROOT / "scenes" / f"{source}.toml", folder / f"{name}.toml")
        shutil.copy(ROOT / "scenes" / f"{source}.known.json", folder / f"{name}.known.json")
        shutil.copy(ROOT / "reference" / f"{source}.exr", folder / "reference" / f"{name}.exr")
    for name, table in {
        ODD_NAME: "realtime]\nmultiple_scattering_factor = 2",
        "z-stale": "render]\nmax_order = 3",
    }.items():
        with (folder / f"{name}.toml").open("a") as file:
            file.write(f"\n[{table}\n")
    assert run_airlight("validate", ".", cwd=folder).returncode == 2
    return folder / "report"


@pytest.fixture
def browser():
    options = webdriver.ChromeOptions()
    for argument in ("--headless", "--disable-gpu", "--disable-background-networking", "--window-size=1400,1300"):
        options.add_argument(argument)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium will not start as root with one
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, Service(shutil.which("chromedriver"))) as opened:
        yield opened
        assert opened.get_log("browser") == []


@pytest.fixture
def page(browser, report):
    browser.get((report / "report.html").as_uri())
    return browser


def test_junit_holds_every_verdict_and_names_stay_text(report):
    cases = {
        case.get("name"): [child.tag for child in case]
        for case in ElementTree.parse(report / "junit.xml").iter("testcase")
    }
    assert cases == {"a-passes": [], ODD_NAME: ["failure"], "z-stale": ["error"]}


@needs("chromedriver")
def test_a_sweep_is_plotted_against_each_key_and_opens_on_its_worst_view(browser, cli, tmp_path):
    (tmp_path / "sky.toml").write_text('spectrum.mode = "rgb"\ncamera.resolution = [16, 9]')
    day = ("--sweep", "sun.elevation_deg=[40, -5, 10]", "--sweep", "camera.position_m.2=[2, 3000]")
    scenes = json.loads(cli("validate", "sky.toml", *day, "--spp", 16, "--json").stdout)["scenes"]
    browser.get((tmp_path / "report" / "report.html").as_uri())
    assert browser.find_element(By.ID, "name").text.startswith(max(scenes, key=lambda one: one["mean_error"])["name"])
    plots = browser.find_elements(By.CSS_SELECTOR, "#sweeps svg")
    assert [len(plot.find_elements(By.TAG_NAME, "polyline")) for plot in plots] == [2, 3]
    plots[0].find_elements(By.TAG_NAME, "circle")[-2].click()
    assert "sun.elevation_deg=10@" in browser.find_element(By.ID, "name").text


@needs("chromedriver")
def test_the_report_sorts_by_severity_and_its_controls_work(page, report):
    def find(name):
        return page.find_element(By.ID, name)

    def drawn(name):
        return page.execute_script("return arguments[0].toDataURL()", find(name))

    buttons = page.find_elements(By.CSS_SELECTOR, "nav button")
    assert [button.text.split("\n")[0] for button in buttons] == ["z-stale", ODD_NAME, "a-passes"]
    assert "stale" in find("messages").text
    assert not find("details").is_displayed()

    buttons[1].click()
    assert find("name").text == f"{ODD_NAME} fail"
    assert page.find_elements(By.TAG_NAME, "img") == []
    for canvas, act in [
        ("pair", lambda: find("wipe").send_keys(Keys.HOME)),
        ("pair", lambda: find("exposure").send_keys(Keys.LEFT)),
        ("pair", lambda: ActionChains(page).click_and_hold(find("pair")).move_by_offset(90, 0).release().perform()),
        ("error", lambda: Select(find("scale")).select_by_value("0.01")),
        ("significance", lambda: Select(find("channel")).select_by_visible_text("R")),
    ]:
        before = drawn(canvas)
        act()
        assert drawn(canvas) != before

    ActionChains(page).move_to_element(find("error")).perform()
    _, reference, tested, error, *_ = find("values").text.split("\n")[3].split()
    assert float(error.strip("%")) == pytest.approx(100 * (float(tested) / float(reference) - 1), abs=0.02)

    buttons[2].click()
    assert [title.text for title in page.find_elements(By.CSS_SELECTOR, "#plots h3")] == [
        "Along the horizon",
        "Along the sun's meridian",
    ]
    assert len(page.find_elements(By.CSS_SELECTOR, "#plots polygon")) == 12
    assert "horizon" in find("regions").text
    assert "composite" in find("times").text
    page.save_screenshot(report / "screenshot.png")
