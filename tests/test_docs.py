"""The commands, code and files in the manual run, and print what it shows."""

import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
from schema_keys import KEYS
from support import EXAMPLES, ROOT, run_json

import selector

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The one example that shows a failure, and `diff` finding its changes.
EXIT_1 = ("--max-height 16", "selector diff", "published/")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.skipif(not shutil.which("sh"), reason="the commands are written for a POSIX shell")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name
)
def test_a_pages_examples_run(page, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])

    def output_of(*command):
        how = {"cwd": tmp_path, "env": os.environ | {"PATH": path, "PYTHONUTF8": "1"}}
        done = subprocess.run(command, capture_output=True, encoding="utf-8", **how)
        allowed = (0, 1) if any(words in command[-1] for words in EXIT_1) else (0,)
        assert done.returncode in allowed and "Traceback" not in done.stderr, (command, done.stderr)
        return done.stdout

    printed = ""
    for language, text in blocks(page):
        if language == "sh":
            printed = "".join(
                output_of("sh", "-c", line) for line in text.replace("\\\n", "").splitlines()
            )
        elif language == "python":
            assert output_of(sys.executable, "-c", text)
        elif language == "toml":
            assert selector.select(tomllib.loads(text)).best
        elif language == "output":
            assert all(piece in printed for piece in text.split("…\n")), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)$", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [title.lower().replace(" ", "-") for title in titles]


def test_every_key_is_in_the_manual():
    axis_page, json_page = (
        (ROOT / "docs" / name).read_text("utf-8") for name in ("axis-file.md", "selecting.md")
    )
    assert not [name for name in KEYS if f"`{name.rpartition('.')[2]}`" not in axis_page]
    example = EXAMPLES / "pick-and-place.toml"
    sheet = run_json("check", "HGH20CA", example)
    keys = {*run_json("select", example), *sheet, *sheet["design"]} - {"format"}
    assert not [key for key in keys if f"`{key}`" not in json_page]
