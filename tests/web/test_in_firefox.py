"""Typing, dragging, Undo, Open and Save in Firefox, which Selenium drives."""

import os
import shutil

import pytest
from support import run_json
from web.serving import AXIS, PATIENCE_S

if not os.environ.get("CI"):
    pytest.importorskip("selenium")
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait


@pytest.fixture
def firefox(server, tmp_path, monkeypatch):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    driver = shutil.which("geckodriver")
    if not (program and driver):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("firefox and geckodriver are not both on PATH")
    monkeypatch.setenv("SE_OFFLINE", "true")
    options = webdriver.FirefoxOptions()
    options.binary_location = program
    options.add_argument("-headless")
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(tmp_path / "saved"))
    options.set_preference("browser.download.alwaysOpenPanel", False)
    (tmp_path / "saved").mkdir()
    with webdriver.Firefox(options, webdriver.FirefoxService(driver)) as running:
        running.set_window_size(1400, 1000)
        running.get(server.address)
        yield running


def test_type_drag_undo_open_and_save(firefox, tmp_path):
    def element(name):
        return firefox.find_element("id", name)

    def until(condition):
        WebDriverWait(firefox, PATIENCE_S, 0.05).until(lambda _: condition())

    def settle():
        until(lambda: element("results").get_attribute("aria-busy") == "false")

    def shown():
        settle()
        names = ("mass", "at.x", "at.y", "at.z")
        return [element(f"mass.0.{name}").get_property("value") for name in names]

    def control(letter):
        ActionChains(firefox).key_down(Keys.CONTROL).send_keys(letter).key_up(
            Keys.CONTROL
        ).perform()

    def dragging():
        handle = firefox.find_element("css selector", "#drawing .handle")
        return ActionChains(firefox, 0).click_and_hold(handle).move_by_offset(25, -15)

    text = "\ufeff# Feeder" + AXIS.replace("[30, 0, 60]", '["1 in", 0, "2 in"]')
    (path := tmp_path / "feeder.toml").write_bytes(text.replace("\n", "\r\n").encode())
    example = shown()
    element("chooser").send_keys(str(path))
    until(lambda: element("undo").is_enabled())
    assert shown() == ["45", "1 in", "0", "2 in"]

    element("mass.0.mass").click()
    control("a")
    ActionChains(firefox).send_keys("900 lb").perform()
    typed = shown()
    assert typed[0] == "900 lb" and "408.2 kg" in element("drawing").text

    dragging().release().perform()
    dragged = shown()
    x, y = (float(each.removesuffix(" in")) for each in dragged[1:3])
    assert x > 1 and y > 0 and dragged[2].endswith(" in") and dragged[3] == "2 in"
    dragging().send_keys(Keys.ESCAPE).move_by_offset(9, 9).release().perform()
    assert shown() == dragged

    firefox.refresh()
    assert shown() == dragged
    element("mass.0.mass").click()
    for earlier in (typed, ["45", *typed[1:]], example):
        control("z")
        assert shown() == earlier
    control("y")
    element("redo").click()
    assert shown() == typed

    element("save").click()
    saved = tmp_path / "saved" / "feeder.toml"
    until(lambda: saved.exists() and saved.stat().st_size)
    assert saved.read_bytes() == path.read_bytes().replace(b"45", b'"900 lb"')
    assert run_json("select", saved)["designs"][0]["part"] in element("headline").text
