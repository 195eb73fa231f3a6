"""Reports of every kind, and the means to read them."""

import json
import re
from functools import cached_property
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
from support import EXAMPLES, run

PICK_AND_PLACE = EXAMPLES / "pick-and-place.toml"
MOTION = "--stroke 300 --speed 0.5 --accel 5"
HOSTILE = '<script>alert(1)</script> $\\frac{$ ]]> "&{{7*7}} 軸\x1b'
VISIBLE = HOSTILE.replace("\x1b", "\\x1b")


class Report(HTMLParser):
    """A written report, with the JSON of the same run."""

    def __init__(self, path, *arguments):
        super().__init__()
        result = run(*arguments, "--report", path, "--format", "json")
        assert result.exit_code in (0, 1), result.stderr
        self.path, self.json = path, json.loads(result.stdout)
        self.html = path.read_text(encoding="utf-8")
        self.elements, self.rows, self._text = [], [], []
        self._in_cell = False
        self.feed(re.sub(r"<style>.*?</style>", "", self.html, flags=re.S))

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        self._text.append("" if tag == "span" else " ")
        if tag == "tr":
            self.rows.append([])
        self._in_cell = tag in ("td", "th")
        if self._in_cell:
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self._in_cell = False

    def handle_data(self, data):
        self._text.append(data)
        if self._in_cell:
            self.rows[-1][-1] += data

    @cached_property
    def text(self):
        return " ".join("".join(self._text).split())

    def pictures(self, description):
        found = map(ElementTree.fromstring, re.findall(r"<svg.*?</svg>", self.html, re.S))
        return [svg for svg in found if svg.get("aria-label") == description]


def labels(svg):
    return [text.text for text in svg.iter("text")]


def written(folder, name, document):
    path = folder / name
    path.write_text(json.dumps(document))
    return path


def _hostile_catalog(folder):
    path, name = folder / "catalog.csv", HOSTILE[:-1].replace('"', '""')
    path.write_text(
        "maker,part,C,C0,rating_km,height,width,length,stiffness_N_per_um,source\n"
        f'"maker{name}","part{name}",9000,15000,50,24,34,60,200,"source{name}"\n',
        encoding="utf-8",
    )
    return ["--catalog", path]


def _hostile_axis(folder):
    move = {"speed": 0.5, "accel": 5}
    axis = {
        "name": f"axis{HOSTILE}",
        "mass": [{"name": f"mass{HOSTILE}", "mass": 20, "at": [10, 20, 30]}],
        "force": [{"name": f"force{HOSTILE}", "force": [0, 50, 0], "at": [0, 0, 40]}],
        "peak": [{"name": f"peak{HOSTILE}{'W' * 120}", "force": [0, 0, -500]}],
        "move": [
            {"name": f"move{HOSTILE}", "distance": 300, **move},
            {"name": "back", "distance": -300, **move},
        ],
    }
    return [written(folder, "axis.json", axis), *_hostile_catalog(folder)]


def _hostile_machine(folder):
    name = f"axis{HOSTILE}"
    placed = {"travel": "+x", "normal": "+z", "origin": [0, 0, 0]}
    machine = {
        "name": f"machine{HOSTILE}",
        "tool": {"on": name, "at": [0, 50, 100]},
        "operation": [{"name": f"cut{HOSTILE}", "force": [100, 100, 0]}],
        "mass": [{"name": f"mass{HOSTILE}", "on": name, "mass": 20, "at": [0, 0, 50]}],
        "axis": [{"name": name, **placed, "motion": {"stroke": 300, "speed": 0.2}}],
    }
    return [written(folder, "machine.json", machine), *_hostile_catalog(folder)]


def _crowded(folder):
    """More loads than are drawn, all in one place, and more phases than are listed."""
    at = [5, 5, 20]
    axis = {
        "mass": [{"name": f"part {n}", "mass": 1 + n, "at": at} for n in range(14)],
        "force": [
            {"name": f"push {n}", "force": [n - 3, 9 - 2 * n, 5], "moment": [1, 0, 0], "at": at}
            for n in range(7)
        ],
        "peak": [{"name": "crash", "force": [0, 900, 0], "at": at, "during": "step 13"}],
        "move": [
            {"name": f"step {n}", "distance": 200 * (-1) ** n, "speed": 0.5, "accel": 2 + n}
            for n in range(20)
        ],
        "layout": {"rails": 4, "blocks_per_rail": 6},
    }
    return written(folder, "crowded.json", axis)


def _trace(folder, *, timed):
    time = np.linspace(0, 4, 5001)
    load = np.where(np.arange(len(time)) == 1234, -3000.0, -400.0)
    columns = {"position": 250 - 250 * np.cos(time * np.pi / 2), "Fz": load}
    columns |= {name: np.sin(3 * time) for name in ("Fy", "Mx", "My", "Mz")}
    columns |= {"time": time} if timed else {}
    table = np.column_stack(list(columns.values()))
    np.savetxt(folder / "loads.csv", table, "%.9g", ",", header=",".join(columns), comments="")
    motion = {"trace": "loads.csv"} | ({} if timed else {"cycles_per_minute": 10})
    return written(folder, "trace.json", {"motion": motion, "guide": {"series": ["HG"]}})


def _infeasible(folder):
    path = folder / "router.toml"
    path.write_text((EXAMPLES / "router.toml").read_text().replace('"10 um"', '"0.01 um"'))
    return path


def _flags(text):
    return lambda _: text.split()


def _example(command, text="", path=PICK_AND_PLACE):
    return lambda _: [*command.split(), path, *text.split()]


# The command line of each, given a folder for its files.
SAMPLES = {
    "select": _example("select"),
    "check": _example("check HGH15CA"),
    "failing": _example("check MGN7C"),
    "none": _example("select", "--life 1e9 --max-height 12"),
    "no candidates": _example("select", "--kind slide_table"),
    "bushing": _flags(f"check SM20W --mass 9 --at 20,10,30 --mounting vertical {MOTION}"),
    "no rating": _flags(f"check SM20 --mass 9 --at 0,30,0 --rails 1 {MOTION}"),
    "spline": _example(
        "select", "--kind ball_spline", EXAMPLES / "published/thk-spline-vertical.toml"
    ),
    "table": _flags("select --kind slide_table --mass 1.5 --at 0,9,30 --stroke 10 --cpm 2"),
    "no dimensions": _flags(f"check SEB9A --mass 5 --rails 1 --block-span touching {MOTION}"),
    "unloaded": _flags("select --force 50,0,0 --stroke 100 --speed 0.1"),
    "crowded": lambda folder: ["check", "HGH20CA", _crowded(folder)],
    "trace": lambda folder: ["select", _trace(folder, timed=True)],
    "untimed trace": lambda folder: ["check", "HGH15CA", _trace(folder, timed=False)],
    "strip": _example("study", "--vary mass.work.mass=5:50:5"),
    "map": _example("study", "--vary mass.work.mass=10:1500:50 --vary speed=0.5,1,3"),
    "slices": _example(
        "study", "--vary speed=0.5,1 --vary mounting=wall,inverted --vary life=5000:40000:5000"
    ),
    "barren study": _example("study", "--vary speed=1,2 --life 1e9 --max-height 12"),
    "tolerance": _example("study", "--tolerance mass=30% --samples 50 --top 2"),
    "tolerance grid": _example("study", "--tolerance mass=30% --samples 20 --vary speed=0.5,1"),
    "machine": _example("machine", path=EXAMPLES / "router.toml"),
    "infeasible": lambda folder: ["machine", _infeasible(folder)],
    "hostile select": lambda folder: ["select", *_hostile_axis(folder)],
    "hostile study": lambda folder: [
        *("study", *_hostile_axis(folder), "--tolerance", "mass=5%", "--samples", "10")
    ],
    "hostile machine": lambda folder: ["machine", *_hostile_machine(folder)],
}
