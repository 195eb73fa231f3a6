"""One history of every change, which outlives a reload, New, Open, a restart and a release."""

import json
from pathlib import Path

import pytest
from web.browsing import (
    button,
    centre_of,
    downloaded,
    expect,
    field,
    held_back,
    new_tab,
    profile,
    settled,
    take_hold,
    type_in,
    upload,
)
from web.serving import AXIS, Server
from web.test_files import LOG, MASSES, PRICES, written

# What the page of release 0.2.2 put in Chromium's storage, and what its Save then gave.
RELEASED = json.loads(Path(__file__).with_name("stored_by_0_2_2.json").read_text("utf-8"))
SERVER_GONE = "ERR_CONNECTION_(REFUSED|RESET)|ERR_EMPTY_RESPONSE"


def press(page, keys):
    page.keyboard.press(keys)
    settled(page)


def reload(page):
    page.reload()
    settled(page)


def test_every_kind_of_change_is_undone_and_redone_in_order(page, tmp_path):
    def state():
        settled(page)
        return page.locator("#form input, #form select, #order input").evaluate_all(
            "all => all.map((input) => [input.id, input.value, input.checked])"
        ), page.locator("#form .file").all_text_contents()

    def retype():
        field(page, "mass.0.mass").select_text()
        page.keyboard.type("275")

    changes = [
        retype,
        page.get_by_label("wall", exact=True).check,
        field(page, "add-mass").click,
        lambda: page.keyboard.type("motor"),
        button(page, "Remove mass 1").click,
        lambda: upload(page, field(page, "prices"), written(tmp_path, "p.csv", PRICES)),
        page.get_by_label("life", exact=True).check,
        lambda: upload(page, button(page, "Open…"), written(tmp_path, "a.toml", AXIS)),
        lambda: type_in(page, {"motion.stroke": "3 ft"}),
        button(page, "New").click,
    ]
    states = [state()]
    for change in changes:
        change()
        states.append(state())
    reload(page)
    for before in reversed(states[:-1]):
        page.keyboard.press("Control+z")
        assert state() == before
    expect(button(page, "Undo")).to_be_disabled()
    reload(page)
    for number, after in enumerate(states[1:]):
        page.keyboard.press("Control+y" if number % 2 else "Control+Shift+z")
        assert state() == after
    expect(button(page, "Redo")).to_be_disabled()


def test_undo_takes_back_only_the_last_figure_typed(page):
    stroke = field(page, "motion.stroke")
    stroke.select_text()
    page.keyboard.type("250")
    for _ in "50":
        page.keyboard.press("Backspace")
    page.keyboard.type("99")
    expect(button(page, "Undo")).to_have_attribute("title", "Undo the change to Stroke")
    for earlier in ("250", "700"):
        press(page, "Control+z")
        expect(stroke).to_have_value(earlier)
        expect(page.locator("#drawing")).to_contain_text(f"stroke {earlier}")


def test_a_drag_keeps_the_units_and_escape_cancels_it(page):
    typed = ["1 in", "0", "2 in"]
    type_in(page, {"mass.0.at.x": "1 in", "mass.0.at.z": "2 in", "motion.stroke": "500"})
    press(page, "Control+z")
    x, y = take_hold(page)
    page.mouse.move(x, y - 20, steps=2)
    expect(field(page, "mass.0.at.y")).not_to_have_value("0")
    assert centre_of(page)[::2] == typed[::2] and centre_of(page)[1].endswith(" in")
    page.keyboard.press("Escape")
    page.mouse.move(x + 30, y)
    page.mouse.up()
    settled(page)
    assert centre_of(page) == typed
    button(page, "Redo").click()  # the cancelled drag has not cost what could be redone
    expect(field(page, "motion.stroke")).to_have_value("500")


def test_nothing_in_an_old_answer_or_drawing_acts(page):
    def click_the_remedy():
        box = page.locator(".remedy").first.bounding_box()
        page.mouse.click(box["x"] + 9, box["y"] + 9)

    with held_back(page, "answer"):
        field(page, "mass.0.at.x").fill("77")
        x, y = take_hold(page)
        page.mouse.move(x + 30, y + 30, steps=2)
        page.mouse.up()
    settled(page)
    assert centre_of(page) == ["77", "0", "60"]

    type_in(page, {"guide.parts": "HGH15CA", "mass.0.mass": "3000"})
    with held_back(page, "answer"):
        field(page, "motion.speed").fill("0.9")
        click_the_remedy()
    type_in(page, {"motion.stroke": "far"})
    click_the_remedy()
    settled(page)
    for _ in ("stroke", "speed", "mass"):  # so no remedy came between them
        press(page, "Control+z")
    expect(field(page, "mass.0.mass")).to_have_value("150")


def test_a_remedy_gives_way_to_what_is_typed_before_it_arrives(page):
    type_in(page, {"guide.parts": "HGH15CA", "mass.0.mass": "3000"})
    with held_back(page, "remedy"):
        page.locator('.remedy[data-asked*="mass.mass"]').click()
        field(page, "mass.0.mass").fill("10")
    settled(page)
    expect(field(page, "mass.0.mass")).to_have_value("10")


def test_add_keeps_the_keys_that_follow_and_a_double_click_removes_one(page):
    field(page, "add-mass").click()
    settled(page)
    expect(field(page, "mass.1.mass-mistake")).to_be_visible()
    expect(page.locator("#form [aria-invalid]")).to_have_count(0)
    with held_back(page, "add"):
        field(page, "add-mass").click()
        for key in (*"motor", "Tab", "1"):
            page.keyboard.press(key)
    settled(page)
    page.keyboard.type("2")
    expect(field(page, "mass.2.name")).to_have_value("motor")
    expect(field(page, "mass.2.mass")).to_have_value("12")

    # The second click comes after the form has changed, or before.
    button(page, "Remove mass 1").click()
    settled(page)
    button(page, "Remove mass 1").dispatch_event("click", {"detail": 2})
    with held_back(page, "remove"):
        button(page, "Remove mass 1").click()
        button(page, "Remove mass 1").click()
    settled(page)
    expect(page.locator("#panel-mass .entry")).to_have_count(1)
    expect(field(page, "mass.0.name")).to_have_value("motor")


def test_an_old_tab_takes_nothing_from_a_newer_one(page, server):
    type_in(page, {"mass.0.mass": "11"})
    newer = new_tab(page.context, server)
    type_in(newer, {"mass.0.mass": "22"})
    newer.close()
    reload(page)
    expect(field(page, "mass.0.mass")).to_have_value("11")
    expect(field(new_tab(page.context, server), "mass.0.mass")).to_have_value("22")

    type_in(page, {"mass.0.mass": "33"})
    last = new_tab(page.context, server)
    expect(field(last, "mass.0.mass")).to_have_value("33")
    button(last, "Open that").click()
    expect(field(last, "mass.0.mass")).to_have_value("22")


def test_a_restart_keeps_the_edits_and_names_every_lost_upload(browser, tmp_path):
    axis = written(tmp_path, "feeder.toml", 'masses = "m.csv"\n' + AXIS)
    written(tmp_path, "m.csv", MASSES)
    files = {"motion.trace": ("run.csv", LOG), "prices": ("p.csv", PRICES)}
    with Server(tmp_path, axis) as first, profile(browser, first, SERVER_GONE) as context:
        page = new_tab(context, first)
        for name, file in files.items():
            upload(page, field(page, name), written(tmp_path, *file))
        first.interrupt()
        type_in(page, {"mass.0.mass": "61"})
        expect(page.locator("#old")).to_contain_text("not running")
        button(page, "Save").click()
        expect(page.locator("#trouble")).to_contain_text("not running")

        written(tmp_path, "m.csv", MASSES.replace("spindle", "router"))
        with Server(tmp_path, axis, port=first.port):
            expect(page.locator("#old p")).to_contain_text(["run.csv", "p.csv"])
            expect(page.locator("#trouble")).to_be_hidden()
            reload(page)
            expect(page.locator("#old p")).to_have_count(2)
            for name, (file, _) in files.items():
                upload(page, field(page, name), tmp_path / file)
            expect(page.locator("#drawing")).to_contain_text("router")
            expect(field(page, "mass.0.mass")).to_have_value("61")
            expect(new_tab(context, first).locator("#trouble")).to_contain_text("from last time")

        axis.write_text(AXIS.replace("45", "46"))
        with Server(tmp_path, axis, port=first.port):
            reload(page)
            expect(page.locator("#trouble")).to_contain_text("has changed on the disk")
            expect(field(page, "mass.0.mass")).to_have_value("46")
            button(page, "Undo").click()
            expect(field(page, "mass.0.mass")).to_have_value("61")


def store(page, stores):
    page.evaluate(
        """(stores) => {
            [localStorage, sessionStorage].forEach((store) => store.clear());
            for (const [name, items] of Object.entries(stores)) Object.assign(window[name], items);
        }""",
        stores,
    )
    reload(page)


@pytest.mark.parametrize("where", ["sessionStorage", "localStorage"])
def test_the_work_that_release_0_2_2_kept_opens_whole(page, tmp_path, where):
    store(page, {where: RELEASED["example"][where]})
    assert centre_of(page) == ["10", "0", "40"]  # it took the blank y for 0
    expect(page.get_by_label("life", exact=True)).to_be_checked()
    expect(field(page, "files-encoding")).to_have_value("utf-8")
    expect(page.locator("#old p")).to_contain_text(["shop.csv"])  # uploads never outlived it
    upload(page, field(page, "prices"), written(tmp_path, "shop.csv", RELEASED["shop.csv"]))
    expect(page.locator("#old")).to_be_hidden()
    path = downloaded(page, button(page, "Save"), tmp_path)
    assert (path.name, path.read_text("utf-8")) == ("feeder.toml", RELEASED["example"]["saved"])


def test_the_edits_that_release_0_2_2_kept_of_a_named_file_open(browser, tmp_path):
    axis = written(tmp_path, "feeder.toml", RELEASED["feeder.toml"])
    with Server(tmp_path, axis) as own, profile(browser, own) as context:
        page = new_tab(context, own)
        store(page, {"sessionStorage": RELEASED["named"]["sessionStorage"]})
        path = downloaded(page, button(page, "Save"), tmp_path / "saved")
    assert path.read_text("utf-8") == RELEASED["named"]["saved"]


def test_full_or_spoilt_storage_costs_no_present_work(page, tmp_path):
    store(page, {"sessionStorage": {"selector:history:example": '{"steps": 5'}})
    expect(field(page, "mass.0.mass")).to_have_value("150")
    # The browser is left with room for two of these files, and not for three.
    page.evaluate("""() => {
        for (let size = 1 << 23; size > 100; size >>= 1) {
            try { sessionStorage.setItem(size, "x".repeat(size)) } catch {}
            sessionStorage.spare ??= "x".repeat(25_000);
        }
        delete sessionStorage.spare;
    }""")
    for mass in "123":
        text = AXIS.replace("45", mass) + "#" + "x" * 10_000
        upload(page, button(page, "Open…"), written(tmp_path, "long.toml", text))
    reload(page)
    press(page, "Control+z")
    expect(field(page, "mass.0.mass")).to_have_value("2")
    expect(button(page, "Undo")).to_be_disabled()
