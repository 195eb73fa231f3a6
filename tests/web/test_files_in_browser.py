"""Files and mistakes as the user meets them, and a random session against the command line."""

import random
import re
import shlex
import tomllib
from contextlib import chdir

import pytest
from support import EXAMPLES, run_json
from web.browsing import (
    button,
    downloaded,
    expect,
    field,
    held_back,
    settled,
    type_in,
    upload,
)
from web.serving import AXIS
from web.test_files import LOG, MASSES, PICTURE, PRICES, log_of, written

from selector.figures import at_least

WITH_TABLE = 'masses = "masses.csv"\n' + AXIS


def marked(page):
    return page.locator("#form [aria-invalid]").evaluate_all("all => all.map((input) => input.id)")


def test_another_axis_asks_for_its_own_table_of_the_same_name(page, tmp_path):
    upload(page, field(page, "prices"), written(tmp_path, "p.csv", PRICES))
    for name in ("spindle", "gantry"):
        upload(page, button(page, "Open…"), written(tmp_path / name, "a.toml", WITH_TABLE))
        expect(field(page, "masses-mistake")).to_contain_text("has not been uploaded")
        expect(page.locator("#headline")).to_have_count(0)  # nor is the last axis's answer shown
        if name == "spindle":
            expect(page.locator("#form .file")).to_have_text([re.compile("masses.csv")])
            button(page, "Use them here too").click()
            expect(page.locator("#form .file")).to_contain_text(["masses.csv", "p.csv"])
        table = written(tmp_path / name, "masses.csv", MASSES.replace("spindle", name))
        upload(page, field(page, "masses"), table)
        expect(page.locator("#drawing")).to_contain_text(name)
    for _ in ("upload", "Open"):
        button(page, "Undo").click()
    expect(page.locator("#drawing")).to_contain_text("spindle")


def test_a_file_that_cannot_be_read_changes_nothing(page, tmp_path):
    upload(page, field(page, "prices"), written(tmp_path, "p.csv", PRICES))
    before = downloaded(page, button(page, "Save"), tmp_path).read_bytes()
    upload(page, button(page, "Open…"), written(tmp_path, "empty.toml", ""))
    expect(page.locator("#trouble")).to_contain_text("empty.toml: this file is empty")
    for name in ("motion.trace", "prices"):
        upload(page, field(page, name), written(tmp_path, "photo.png", PICTURE))
        expect(field(page, f"{name}-mistake")).to_contain_text("photo.png")
    assert downloaded(page, button(page, "Save"), tmp_path).read_bytes() == before
    expect(page.locator("#form .file")).to_have_text([re.compile("p.csv")])
    expect(page.locator("#old")).to_be_hidden()

    type_in(page, {"mass.0.mass": "1", "mass.0.name": "a"})
    expect(page.locator(".mistake p")).to_have_count(2)
    button(field(page, "prices-mistake"), "Dismiss").click()
    upload(page, field(page, "motion.trace"), written(tmp_path, "run.csv", LOG))
    expect(page.locator(".mistake p")).to_have_count(0)


def test_a_refused_log_is_taken_once_its_columns_are_named(page, tmp_path):
    log = written(tmp_path, "run.csv", LOG.replace("time,position", "time,Q17"))
    upload(page, field(page, "motion.trace"), log)
    expect(field(page, "motion.stroke")).to_have_value("700")
    type_in(page, {"motion.columns": 'position = "Q17"'})
    page.keyboard.press("Enter")
    expect(page.locator("#drawing")).to_contain_text("stroke 200")
    expect(page.locator(".mistake p")).to_have_count(0)


def test_what_is_typed_during_an_upload_is_kept(page, tmp_path):
    with held_back(page, "attach"):
        field(page, "masses").evaluate("e => { while (e = e.parentElement) e.open = true }")
        with page.expect_file_chooser() as chooser:
            field(page, "masses").click()
        chooser.value.set_files(written(tmp_path, "m.csv", MASSES))
        field(page, "motion.stroke").fill("12")
    expect(page.locator("#drawing")).to_contain_text("spindle")
    page.keyboard.type("3")
    expect(page.locator("#drawing")).to_contain_text("stroke 123")


def test_every_wrong_box_is_marked_and_a_blank_coordinate_is_wrong(page):
    page.get_by_label("vertical", exact=True).check()
    type_in(page, {"mass.0.at.z": "", "motion.speed": "fast", "guide.series": "QQ"})
    for _ in ("as typed", "reloaded"):
        assert marked(page) == ["mass.0.at.z", "motion.speed", "guide.series"]
        expect(page.locator("#old p")).to_have_count(3)
        page.reload()
        settled(page)
    page.locator("#old p", has_text="blank").get_by_role("button").click()
    page.keyboard.type("90")
    settled(page)
    assert marked(page) == ["motion.speed", "guide.series"]
    expect(field(page, "mass.0.at.z")).to_have_value("90")


class Session:
    """A user who acts at random, and a plain list of what each revision should be."""

    def __init__(self, page, folder, seed):
        self.page, self.folder, self.rng = page, folder, random.Random(seed)
        self.revisions, self.at = [self.fresh(150, 700)], 0
        self.figures = iter(self.rng.sample(range(11, 140), 129))  # so every act is a change

    @staticmethod
    def fresh(mass, stroke):
        return {"masses": [mass], "stroke": stroke, "files": {}}

    @property
    def meant(self):
        return self.revisions[self.at]

    def record(self, **changes):
        self.revisions[self.at + 1 :] = [self.meant | changes]
        self.at += 1

    def type_mass(self):
        masses, figure = list(self.meant["masses"]), next(self.figures)
        masses[entry := self.rng.randrange(len(masses))] = figure
        field(self.page, f"mass.{entry}.mass").fill(str(figure))
        self.record(masses=masses)

    def add_or_remove(self):
        masses = self.meant["masses"]
        if len(masses) > 1:
            entry = self.rng.randrange(len(masses))
            button(self.page, f"Remove mass {entry + 1}").click()
            self.record(masses=masses[:entry] + masses[entry + 1 :])
        else:
            field(self.page, "add-mass").click()
            self.page.keyboard.press("Tab")
            self.page.keyboard.type(str(figure := next(self.figures)))
            self.record(masses=[*masses, None])
            self.record(masses=[*masses, figure])

    def upload(self):
        """Each has the name of the last of its kind, and other content."""
        figure = next(self.figures)
        name, file, content = self.rng.choice(
            [
                ("masses", "m.csv", MASSES.replace("7", str(figure))),
                ("motion.trace", "run.csv", log_of(100 + figure)),
                ("prices", "p.csv", (EXAMPLES / "prices.csv").read_text() + f"# {figure}\n"),
            ]
        )
        upload(self.page, field(self.page, name), written(self.folder, file, content))
        stroke = None if name == "motion.trace" else self.meant["stroke"]
        self.record(files=self.meant["files"] | {file: content}, stroke=stroke)

    def upload_a_picture(self):
        chooser = field(self.page, self.rng.choice(["masses", "motion.trace", "prices"]))
        upload(self.page, chooser, written(self.folder, "m.csv", PICTURE))

    def open(self):
        text = AXIS.replace("45", str(figure := next(self.figures))).replace("\n", "\r\n")
        upload(self.page, button(self.page, "Open…"), written(self.folder, "a.toml", text))
        self.record(**self.fresh(figure, 700))

    def undo(self):
        for _ in range(self.rng.randint(1, 3)):
            self.page.keyboard.press("Control+z")
            self.at = max(self.at - 1, 0)

    def redo(self):
        self.page.keyboard.press("Control+y")
        self.at = min(self.at + 1, len(self.revisions) - 1)

    def reload(self):
        self.page.reload()

    def check(self, folder):
        """The saved file is the revision meant, and the command shown gives the page's answer."""
        path = downloaded(self.page, button(self.page, "Save"), folder)
        values = tomllib.loads(path.read_text())
        assert [entry.get("mass") for entry in values["mass"]] == self.meant["masses"]
        assert values["motion"].get("stroke") == self.meant["stroke"]
        if None in self.meant["masses"]:
            expect(self.page.locator("#old")).to_be_visible()
            return False
        for file, content in self.meant["files"].items():
            written(folder, file, content)
        command = shlex.split(self.page.locator("#details > .note code").inner_text())
        assert ("p.csv" in command) == ("p.csv" in self.meant["files"])
        with chdir(folder):
            best = run_json(*command[1:])["designs"][0]
        expect(self.page.locator("#old")).to_be_hidden()
        expect(self.page.locator("#headline")).to_contain_text(best["part"])
        expect(self.page.locator("#verdict")).to_contain_text(f"{at_least(best['life_h'])} h")
        return True


@pytest.mark.parametrize("seed", [23])
def test_a_random_session_ends_in_the_command_lines_answer(page, tmp_path, seed):
    user = Session(page, tmp_path, seed)
    acts = [user.type_mass, user.upload, user.undo] * 4 + [user.add_or_remove, user.redo] * 3
    acts += [user.reload] * 3 + [user.open, user.upload_a_picture] * 2
    user.rng.shuffle(acts)
    compared = 0
    for number, act in enumerate(acts):
        act()
        settled(page)
        compared += user.check(tmp_path / str(number))
    assert compared > len(acts) / 2


def test_standards_fill_in_the_axis_stay_for_the_next_and_are_undone(page, tmp_path):
    headline = page.locator("#headline")
    upload(page, field(page, "standards"), written(tmp_path, "bad.toml", "[[mass]]\nmass = 5\n"))
    expect(field(page, "standards-mistake")).to_contain_text("belongs to one axis")
    firm = written(tmp_path, "firm.toml", '[guide]\npreferred = "PMI"\n')
    upload(page, field(page, "standards"), firm)
    expect(headline).to_contain_text("PMI")
    expect(page.locator("#answer")).to_contain_text("--standards firm.toml")
    upload(page, button(page, "Open…"), written(tmp_path, "a.toml", AXIS))
    expect(page.locator("#answer")).to_contain_text("a.toml --standards firm.toml")
    page.reload()
    expect(headline).to_contain_text("PMI")
    expect(page.locator("#answer")).to_contain_text("The standards in firm.toml apply.")
    for _ in ("Open", "upload"):
        button(page, "Undo").click()
    expect(page.locator("#answer")).not_to_contain_text("firm.toml")
    expect(headline).not_to_contain_text("PMI")
