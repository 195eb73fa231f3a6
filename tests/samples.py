"""Seeded random axes, and small catalogs cut from the built-in one."""

import csv

import numpy as np
from support import ROOT

import selector

MAIN_QUERY = ("--mass", "45kg", "--at", "30,0,60", "--stroke", 700, "--speed", 0.5, "--accel", 5)


def main_axis(**sections):
    return {
        "mass": [{"mass": 45, "at": [30, 0, 60]}],
        "motion": {"stroke": 700, "speed": 0.5, "accel": 5},
        **sections,
    }


def spread(random, least, most):
    return float(np.exp(random.uniform(np.log(least), np.log(most))))


def random_axis(seed, **sections):
    """From a gram-scale stage to a heavy table, so that every kind of guide gets to win."""
    random = np.random.default_rng(seed)
    mass = spread(random, 0.5, 300)
    reach = 20 * mass ** (1 / 3)
    axis = {
        "mounting": str(random.choice(["horizontal", "inverted", "wall", "vertical"])),
        "mass": [{"mass": mass, "at": (reach * random.uniform(-1, 1, 3)).tolist()}],
        "motion": {
            "stroke": spread(random, 10, 900),
            "speed": spread(random, 0.05, 1.5),
            "accel": spread(random, 1, 20),
        },
        "require": {"life": spread(random, 500, 40_000)},
    }
    if random.random() < 0.5:
        force, at = (
            (mass * 5 * random.normal(size=3)).tolist(),
            (reach * random.normal(size=3)).tolist(),
        )
        axis["force"] = [{"force": force, "at": at, "during": "forward"}]
    return axis | sections


def builtin_rows():
    files = sorted((ROOT / "catalogs" / "makers").glob("*.csv"))
    return [row for path in files for row in csv.DictReader(path.read_text("utf-8").splitlines())]


def write_rows(path, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def cut_catalog(path, names, **changes):
    """The named built-in parts as a user's catalog; `changes` maps a column to a value a part."""
    rows = zip(builtin_rows(), selector.load_catalog().parts.keeps_name, strict=True)
    by_name = {row["part"]: row for row, _ in sorted(rows, key=lambda pair: pair[1])}
    rows = [
        by_name[name] | {key: values[n] for key, values in changes.items()}
        for n, name in enumerate(names)
    ]
    return write_rows(path, rows)
