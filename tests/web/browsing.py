"""Driving the page in Chromium, as a user would."""

import os
import re
import shutil
from contextlib import contextmanager

import pytest

if not os.environ.get("CI"):
    pytest.importorskip("playwright")
from playwright.sync_api import expect, sync_playwright

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
PATIENCE_MS = 60_000


@contextmanager
def chromium():
    path = shutil.which("chromium")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@contextmanager
def profile(browser, server, excused=None):
    """A user's browser, with nothing stored. Any console error but the `excused` one fails."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 800}), []
    context.set_default_timeout(PATIENCE_MS)
    context.on("console", lambda said: said.type == "error" and faults.append(said.text))
    context.on("weberror", lambda fault: faults.append(str(fault.error)))
    context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    context.on("request", lambda r: server.address in r.url or faults.append(r.url))
    yield context
    context.close()
    assert [fault for fault in faults if not (excused and re.search(excused, fault))] == []


def new_tab(context, server):
    page = context.new_page()
    page.goto(server.address)
    settled(page)
    return page


def settled(page):
    expect(page.locator("#results")).to_have_attribute("aria-busy", "false")


def field(page, name):
    return page.locator(f'[id="{name}"]')


def type_in(page, texts):
    for name, text in texts.items():
        field(page, name).evaluate("e => { while (e = e.parentElement) e.open = true }")
        field(page, name).fill(text)
    settled(page)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def downloaded(page, trigger, folder):
    with page.expect_download() as download:
        trigger.click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def upload(page, trigger, path):
    trigger.evaluate("e => { while (e = e.parentElement) e.open = true }")
    with page.expect_file_chooser() as chooser:
        trigger.click()
    with page.expect_response(re.compile("/do/(attach|open)")):
        chooser.value.set_files(path)
    settled(page)


@contextmanager
def held_back(page, job):
    """Within this the server seems slow: its replies to `job` come only at the end."""
    page.evaluate(
        """(job) => {
            const real = fetch, held = new Promise((release) => {
                window.release = () => release(window.fetch = real);
            });
            window.fetch = async (address, options) => {
                if (address.endsWith(job)) await held;
                return real(address, options);
            };
        }""",
        job,
    )
    yield
    page.evaluate("() => { release() }")


def take_hold(page, mass=0):
    """Press the mouse on a mass in the view from above, and return where it is."""
    box = page.locator(f'#drawing .handle[data-mass="{mass}"]').first.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    return x, y


def centre_of(page, mass=0):
    return [field(page, f"mass.{mass}.at.{axis}").input_value() for axis in "xyz"]
