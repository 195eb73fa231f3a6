"""The answer, the worksheets, the help and the catalog tab, in Chromium."""

import re

import numpy as np
import pytest
from web.browsing import button, expect, field, settled, type_in, upload

# Every request for the job waits, even if it is aborted, until `release()` is called.
HOLD = """(job) => {
    const real = fetch, held = (window.held = []);
    window.release = () => { window.fetch = real; held.forEach((resume) => resume()); };
    window.fetch = async (address, options) => {
        if (address.endsWith(job)) await new Promise((resume) => held.push(resume));
        return real(address, options);
    };
}"""
PASS_GREEN = "rgb(29, 107, 58)"


def unfold_all(page):
    page.locator("#form details").evaluate_all("all => all.forEach((fold) => fold.open = true)")


def test_the_example_with_a_short_block_offers_remedies_that_work(page):
    type_in(page, {"guide.max_length": "50"})
    expect(page.locator("#headline")).to_contain_text("Nothing passes")
    remedy = page.get_by_role("button", name=re.compile("name no application"))
    part = remedy.inner_text().partition(" passes")[0]
    remedy.click()
    expect(page.locator("#headline")).to_contain_text(part)
    expect(field(page, "application")).to_have_value("")


def test_a_grey_point_lies_at_the_life_of_its_worksheet(page):
    spans = {"layout.block_span": "60:300", "layout.rail_span": "40:200"}
    type_in(page, {"guide.series": "MGN, EG"} | spans)
    chart = page.locator("#chart:not(.behind) svg")
    expect(chart).to_be_visible()
    ticks = chart.locator('text[text-anchor="end"]').evaluate_all(
        "all => all.map((e) => [e.y.baseVal[0].value - 4, +e.textContent.replaceAll(',', '')])"
    )
    scale = np.polyfit([y for y, _ in ticks], np.log([life for _, life in ticks]), 1)
    dots = chart.locator("g.fails circle").all()
    lives = [np.exp(np.polyval(scale, float(dot.get_attribute("cy")))) for dot in dots]
    in_scale = [pair for pair in zip(dots, lives, strict=True) if 50 < pair[1] < 1e8]
    assert len(in_scale) >= 3
    for dot, life in in_scale[:3]:
        dot.dispatch_event("click", centre_of(dot))
        sheet = page.get_by_role("dialog")
        expect(sheet).to_have_accessible_name(re.compile("^FAIL"))
        said = re.search(r"Life\s+([\d,.]+) h", sheet.locator("dl").first.inner_text())[1]
        assert float(said.replace(",", "")) == pytest.approx(life, rel=0.03)
        page.keyboard.press("Escape")
        expect(sheet).to_be_hidden()


def centre_of(element):
    box = element.bounding_box()
    return {"clientX": box["x"] + box["width"] / 2, "clientY": box["y"] + box["height"] / 2}


def test_nothing_is_green_on_a_design_with_an_objection(page):
    expect(page.locator("#glance")).to_have_css("background-color", PASS_GREEN)
    page.get_by_label("inverted", exact=True).check()  # with a static safety under 5
    limits = {"require.life": "10", "require.static_safety": "1", "require.rating_ratio": "1"}
    load = {"mass.0.mass": "3200", "mass.0.at.x": "0", "motion.speed": "0.2", "motion.accel": "0.5"}
    type_in(page, {"guide.parts": "HGH20CA"} | limits | load)
    assert page.locator("#glance").inner_text().endswith(", with an objection")
    expect(page.locator("#glance")).not_to_have_css("background-color", PASS_GREEN)
    button(page, "Show the working").click()
    expect(page.locator(".stamp")).to_have_text("PASS, WITH OBJECTION")
    expect(page.locator(".stamp")).not_to_have_css("background-color", PASS_GREEN)
    page.get_by_role("dialog").get_by_role("link", name="Makers' formulas only").first.click()
    expect(field(page, "conditions.formulas_only")).to_be_focused()


def test_the_help_for_a_place_follows_the_cad_frame(page):
    place = field(page, "mass.0.at.x")
    for travel, words in (("+y", "assembly's coordinates"), ("", "centre of the blocks")):
        type_in(page, {"travel": travel})
        place.focus()
        expect(page.locator("#hint")).to_contain_text(words)
        expect(place).to_have_accessible_description(re.compile(words))


def test_a_stroke_of_1_2_is_asked_whether_it_is_metres(page):
    type_in(page, {"guide.series": "HG", "motion.stroke": "1.2"})
    question = page.locator("#verdict > .notice")
    expect(question).to_contain_text(re.compile(r"Stroke: 1.2 .* Did you mean '1.2 m'\?"))
    type_in(page, {"motion.stroke": "1.2 m"})
    expect(question).to_have_count(0)


def test_a_logs_figures_stand_beside_its_name(page, tmp_path):
    time = np.linspace(0, 2, 501)
    rows = np.column_stack([time, 160 * (1 - np.cos(np.pi * time))])
    np.savetxt(log := tmp_path / "run.csv", rows, "%.6f", ",", header="time,position", comments="")
    type_in(page, {"guide.series": "HG"})
    upload(page, field(page, "motion.trace"), log)
    beside = page.locator(".file", has_text="run.csv")
    expect(beside).to_contain_text("Stroke 320 mm")
    speed, accel = map(float, re.findall(r"([\d.]+) m/s", beside.inner_text()))
    # Derived: the amplitude of 0.16 m times π a second, and times its square.
    assert (speed, accel) == pytest.approx((0.16 * np.pi, 0.16 * np.pi**2), rel=0.03)


@pytest.mark.parametrize("width", [1280, 400])
def test_ordinary_values_fit_their_boxes(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    texts = {"motion.speed": "12000 mm/min", "motion.accel": "10000 mm/s²"}
    texts |= {"motion.stroke": "27 9/16 in", "mass.0.at.x": "-1234.5 mm", "mass.0.at.y": "-1234.56"}
    type_in(
        page,
        {"guide.series": "HG"}
        | texts
        | {"require.life": "10,000,000 cycles", "guide.max_height": "1.1875 in"},
    )
    for name in [*texts, "require.life", "guide.max_height"]:
        assert field(page, name).evaluate("e => e.scrollWidth <= e.clientWidth"), name


def test_at_400_px_the_help_covers_no_field_and_moves_none(page):
    page.set_viewport_size({"width": 400, "height": 700})
    unfold_all(page)
    faults = page.locator("#form .with-unit input").evaluate_all(
        """(inputs) => inputs.filter((input) => {
            const hint = document.getElementById("hint");
            const top = () => input.getBoundingClientRect().top + scrollY, before = top();
            input.focus();
            const box = input.getBoundingClientRect();
            const isCovered = document.elementFromPoint(box.x + 5, box.y + 15) !== input;
            const isCutOff = hint.scrollHeight > hint.clientHeight;
            return isCovered || isCutOff || Math.abs(top() - before) > 0.5;
        }).map((input) => input.id)"""
    )
    assert faults == []
    expect(page.locator("#hint")).to_be_in_viewport()
    # A tap on a field low on the screen, while another has the focus.
    field(page, "name").focus()
    field(page, "motion.speed").evaluate("e => e.scrollIntoView({ block: 'end' })")
    page.mouse.click(*centre_of(field(page, "motion.speed")).values())
    expect(field(page, "motion.speed")).to_be_focused()


def test_a_slow_worksheet_says_so_and_can_be_given_up(page):
    sheet = page.get_by_role("dialog")
    page.evaluate(HOLD, "worksheet")
    button(page, "Show the working").click()
    expect(sheet).to_have_accessible_name("Calculating…")
    page.evaluate("release()")
    expect(sheet).to_have_accessible_name(re.compile("^PASS"))
    button(sheet, "Close").click()

    page.evaluate(HOLD, "worksheet")
    button(page, "Show the working").click()
    expect(sheet.get_by_role("progressbar")).to_be_visible()
    button(sheet, "Close").click()
    page.evaluate("release()")
    type_in(page, {"guide.series": "HG"})
    expect(sheet).to_be_hidden()


def test_a_second_report_does_not_cancel_the_first(page):
    type_in(page, {"guide.series": "HG"})
    links = page.locator("#alternatives td button")
    parts = [links.nth(n).inner_text().split()[1] for n in (0, 1)]
    names = []
    page.on("download", lambda download: names.append(download.suggested_filename))
    page.evaluate(HOLD, "report")
    button(page, "Report").dblclick()
    links.nth(1).click()
    button(page.get_by_role("dialog"), "Report").click()
    assert page.evaluate("held.length") == 2
    page.evaluate("release()")
    while len(names) < 2:
        page.wait_for_event("download")
    assert set(names) == {f"Example-axis-{part}-report.html" for part in parts}
    expect(page.locator("button[aria-busy]")).to_have_count(0)


def test_the_catalog_tab_keeps_its_state_and_has_the_drop_in_box_first(page):
    page.get_by_role("tab", name="Catalog").click()
    code, series = field(page, "code"), field(page, "find-series")
    assert code.bounding_box()["y"] < field(page, "find-pattern").bounding_box()["y"]
    series.fill("HG, EG")
    code.fill("HGH20CA2R1000ZAH")
    for _ in range(2):
        expect(series).to_have_value("HG, EG")
        expect(page.locator("#equivalents")).to_contain_text("Drop-ins")
        expect(page.locator("#parts")).not_to_contain_text("MGN")
        for part in ("HGH20CA", "EGH15CA"):
            expect(button(page.locator("#parts"), part)).to_be_visible()
        page.reload()
    page.get_by_role("tab", name="Axis").click()
    page.reload()
    settled(page)
    expect(field(page, "motion.stroke")).to_be_visible()
