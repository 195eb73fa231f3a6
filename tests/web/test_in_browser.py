"""The page as a user meets it, in Chromium. Any console error fails a test."""

import re
import tomllib

import numpy as np
import pytest
from support import EXAMPLES, run_json
from web.browsing import button, downloaded, expect, field, settled, type_in, upload

from selector.files import schema

SCRIPT = "<script>alert(1)</script><img src=x onerror=alert(2)>\"'"


def test_type_save_reopen_and_reload(page, tmp_path):
    headline = page.locator("#headline")
    for first_screen in (headline, field(page, "mass.0.mass"), page.locator("#drawing svg").first):
        expect(first_screen).to_be_in_viewport(ratio=1)
    assert page.locator("#alternatives .wide").evaluate("e => e.scrollWidth <= e.clientWidth")
    before = headline.inner_text()
    page.get_by_label("Mass", exact=True).fill("900 lb")
    page.get_by_label("wall", exact=True).check()
    settled(page)
    expect(page.locator("#drawing")).to_contain_text("408.2 kg")
    answer = headline.inner_text()
    path = downloaded(page, button(page, "Save"), tmp_path)
    assert tomllib.loads(path.read_text())["mass"][0]["mass"] == "900 lb"
    assert answer != before and run_json("select", path)["designs"][0]["part"] in answer
    assert answer in downloaded(page, button(page, "Report"), tmp_path).read_text("utf-8")

    page.reload()
    expect(field(page, "mass.0.mass")).to_have_value("900 lb")
    expect(headline).to_have_text(answer)
    button(page, "New").click()
    expect(headline).to_have_text(before)
    upload(page, button(page, "Open…"), path)
    expect(headline).to_have_text(answer)
    expect(page.get_by_label("wall", exact=True)).to_be_checked()


def test_a_mistake_keeps_the_old_answer_and_a_slow_reply_is_dropped(page):
    answer, stroke = page.locator("#headline").inner_text(), field(page, "motion.stroke")
    type_in(page, {"motion.stroke": "7 kg"})
    expect(stroke).to_have_attribute("aria-invalid", "true")
    expect(stroke).to_have_accessible_description(re.compile("'kg' is a unit of mass"))
    expect(page.locator("#old")).to_contain_text("This answer is old")
    expect(page.locator("#headline")).to_have_text(answer)

    # The next reply is held back, and comes even though its request is aborted.
    page.evaluate("""() => {
        const real = fetch;
        window.fetch = async (address, options) => {
            if (!address.endsWith("answer")) return real(address, options);
            window.fetch = real;
            const reply = await (await real(address, { ...options, signal: null })).json();
            await new Promise((release) => document.body.append(Object.assign(
                document.createElement("i"), { id: "held", release })));
            return { ok: true, json: () => reply };
        };
    }""")
    stroke.fill("1111")
    expect(page.locator("#held")).to_be_attached()
    type_in(page, {"motion.stroke": "555"})
    page.locator("#held").evaluate("e => { e.release(); return new Promise(r => setTimeout(r)) }")
    expect(page.locator("#drawing")).to_contain_text("stroke 555")
    expect(page.locator("#old")).to_be_hidden()


def test_drag_a_mass(page):
    type_in(page, {"layout.rail_span": "200", "layout.block_span": "254", "mass.0.at.x": "1 in"})
    above = page.locator("#drawing svg").first
    first, second, third = (above.locator(".block").nth(n).bounding_box() for n in range(3))
    box = above.locator(".handle").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    # Half the block span forward and a quarter of the rail span up, as the drawing shows them.
    to = (x + (second["x"] - first["x"]) / 2, y - (third["y"] - first["y"]) / 4)
    page.mouse.move(*to, steps=3)
    page.mouse.up()
    settled(page)
    x, y, z = (field(page, f"mass.0.at.{axis}").input_value() for axis in "xyz")
    assert float(x.removesuffix(" in")) == pytest.approx(6, abs=0.15) and x.endswith(" in")
    assert (float(y), z) == (pytest.approx(50, abs=3), "60")
    expect(page.locator("#details")).to_contain_text(f", {y}, 60)")
    button(page, "Undo").click()
    expect(field(page, "mass.0.at.x")).to_have_value("1 in")


def test_a_remedy_and_the_worksheets_by_keyboard_and_by_chart(page, tmp_path):
    type_in(page, {"guide.series": "HG", "guide.max_height": "10"})
    expect(page.locator("#headline")).to_contain_text("Nothing passes")
    page.locator('.remedy[data-asked*="max_height"]').press("Enter")
    expect(page.locator("#headline")).to_contain_text("HIWIN HG")
    expect(field(page, "guide.max_height")).not_to_have_value("10")
    type_in(page, {"guide.max_height": ""})
    page.get_by_label("life", exact=True).check()
    expect(page.locator("#alternatives h2")).to_contain_text("longest-lived")

    link = page.locator("#alternatives td button").nth(2)
    part, sheet = link.inner_text().split()[1], page.get_by_role("dialog")
    link.press("Enter")
    expect(sheet).to_have_accessible_name(re.compile(part))
    expect(sheet.get_by_role("heading", name="Installation")).to_be_visible()
    assert part in downloaded(page, button(sheet, "Report"), tmp_path).read_text("utf-8")
    page.keyboard.press("Escape")
    expect(link).to_be_focused()
    page.locator("#chart:not(.behind) g.subject circle").click()
    expect(sheet).to_have_accessible_name(f"PASS {page.locator('#headline').inner_text()}")


def test_uploads(page, tmp_path):
    time = np.linspace(0, 2, 501)
    rows = np.column_stack([time, 160 * (1 - np.cos(np.pi * time))])
    np.savetxt(log := tmp_path / "run.csv", rows, "%.6f", ",", header="time,position", comments="")
    type_in(page, {"guide.series": "HG"})
    upload(page, field(page, "motion.trace"), log)
    expect(page.locator("#drawing")).to_contain_text("stroke 320")
    button(page, "Undo").click()
    expect(field(page, "motion.stroke")).to_have_value("700")
    type_in(page, {"guide.series": ""})
    upload(page, field(page, "prices"), EXAMPLES / "prices.csv")
    expect(page.locator("#alternatives")).not_to_contain_text("Est. USD")
    expect(page.locator("#alternatives")).to_contain_text("USD")
    button(page, "Show how it was read").click()
    expect(page.get_by_role("dialog")).to_contain_text("block HGH20CA, 45.00 each")
    page.keyboard.press("Escape")
    button(page, "Remove prices.csv").click()
    expect(page.locator("#alternatives")).to_contain_text("Est. USD")
    upload(page, field(page, "catalogs"), EXAMPLES / "my-catalog.csv")
    page.get_by_label("Search the built-in parts too").uncheck()
    expect(page.locator("#headline")).to_contain_text("Acme")
    page.reload()
    expect(page.locator("#headline")).to_contain_text("Acme")


def test_the_catalog(page):
    page.get_by_role("tab", name="Axis").press("ArrowRight")
    page.get_by_label("Name or rail code").fill("HGR20")
    expect(page.locator("#parts")).to_contain_text("HGW20CC")
    expect(page.locator("#parts")).not_to_contain_text("HGH25CA")
    page.get_by_label("Order code or part name").fill("HGH20CA2R1000ZAH")
    expect(page.locator("#equivalents")).to_contain_text("Drop-ins")
    button(page.locator("#equivalents"), "SHS20V").click()
    expect(page.get_by_role("dialog")).to_contain_text("Mounting holes")
    button(page, "Check on my axis").click()
    expect(page.get_by_role("dialog")).to_have_accessible_name(re.compile("(PASS|FAIL) THK SHS20V"))


def test_a_script_in_every_text_field_stays_text(page, tmp_path):
    own = (EXAMPLES / "my-catalog.csv").read_text("utf-8").replace("Acme", SCRIPT[:-2])
    (parts := tmp_path / "'&lt;.csv").write_text(own, "utf-8")
    upload(page, field(page, "catalogs"), parts)
    page.get_by_label("Search the built-in parts too").uncheck()
    type_in(page, {"name": SCRIPT, "mass.0.name": SCRIPT})
    expect(page.locator("#drawing")).to_contain_text(SCRIPT)
    expect(page.locator("#headline")).to_contain_text(SCRIPT[:-2])
    page.locator("#alternatives td button").first.click()
    expect(page.get_by_role("dialog")).to_contain_text(SCRIPT)
    page.keyboard.press("Escape")
    assert "<script" not in downloaded(page, button(page, "Report"), tmp_path).read_text("utf-8")
    type_in(page, {"mass.0.mass": SCRIPT})
    expect(page.locator("#old")).to_contain_text(SCRIPT)

    for section in schema.LISTS[1:]:
        field(page, f"add-{section}").dispatch_event("click")
        expect(page.locator(f"#panel-{section} .entry").first).to_be_attached()
    page.get_by_role("tab", name="Catalog").click()
    count = page.locator("input:not([type], [data-setting])").evaluate_all(
        """(inputs, text) => inputs.filter((input) => {
            input.value = text;
            return input.dispatchEvent(new Event("input", { bubbles: true }));
        }).length""",
        SCRIPT,
    )
    assert count > 100
    expect(page.locator("#equivalents-mistake")).to_contain_text(SCRIPT)
    expect(page.locator("#parts-mistake")).to_contain_text(SCRIPT)
    assert page.locator("body script, body img[src=x]").count() == 0
    page.reload()
    expect(field(page, "force.0.at.z")).to_have_value(SCRIPT)
    expect(page.locator("#old")).to_contain_text(SCRIPT)
    assert page.locator("body script, body img[src=x]").count() == 0


def test_every_field_is_labelled_and_nothing_overflows_at_400_px(page):
    page.set_viewport_size({"width": 400, "height": 800})
    page.locator("details").evaluate_all("folds => folds.forEach((fold) => fold.open = true)")
    unlabelled = page.locator("input, select").evaluate_all(
        "all => all.filter((e) => !e.labels.length && !e.ariaLabel).map((e) => e.outerHTML)"
    )
    assert unlabelled == []
    field(page, "mass.0.mass").scroll_into_view_if_needed()
    expect(page.locator("#glance")).to_be_in_viewport()
    expect(page.locator("#glance")).to_have_text(page.locator("#headline").inner_text())
    assert page.evaluate("document.documentElement.scrollWidth") == 400
    page.get_by_role("tab", name="Catalog").click()
    expect(page.locator("#parts table")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 400
