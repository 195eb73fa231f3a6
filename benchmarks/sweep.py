"""The sweep, as a whole process from CSV in to CSV out, against the baseline.

    python benchmarks/sweep.py [--million] [NAME ...]

The memory figure needs psutil, which comes with the dask extra.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from baseline import Baseline
from workload import BASE, FREE_SPANS, LAYOUTS, varied_cases, write_price_list

import selector
from selector.resources import core_count, keep_freed_memory

BASELINE_CASES = 300
CHECKED_CASES = 12


class Race(NamedTuple):
    target: float  # times the baseline
    cases: int
    flags: str = ""
    base: str = BASE


RACES = {
    "size": Race(250, 100_000),
    "cost": Race(100, 100_000, "--by cost"),
    "prices": Race(100, 100_000, "--by cost --prices prices.csv"),
    "mass": Race(100, 100_000, "--by mass"),
    "life": Race(30, 50_000, "--by life"),
    "top5": Race(30, 50_000, "--top 5"),
    "deflection": Race(30, 50_000, "--set require.deflection=20"),
    "free-size": Race(5, 20_000, base=FREE_SPANS),
    "free-cost": Race(5, 20_000, "--by cost", FREE_SPANS),
}


def check_baseline(baseline, count=CHECKED_CASES):
    """It must find the product's lives and safeties, or the race would mean nothing."""
    cases, parts = varied_cases(count), baseline.parts
    base = {"layout": {"rails": [1, 2], "blocks_per_rail": [1, 2, 3]}}
    every = selector.sweep(cases, base=base, all=True)
    # The baseline knows neither preload nor a slide table's travelling load.
    every = every[every.preload_class.isna() & (every.kind != "slide_table") & every.passes]
    names = zip(parts.maker, parts.series, parts.part, strict=True)
    rows = {name: row for row, name in enumerate(names)}
    for case in cases.itertuples():
        own = every[every.case == case.case]
        part = [rows[name] for name in zip(own.maker, own.series, own.part, strict=True)]
        layout = [LAYOUTS.index(n) for n in zip(own.rails, own.blocks_per_rail, strict=True)]
        found = np.array(baseline.layouts(case))[layout, :, part]
        np.testing.assert_allclose(found, own[["life_km", "static_safety"]], rtol=1e-9)
    return len(every)


def baseline_seconds(baseline, cases):
    keep_freed_memory()  # as the product does, or the baseline is up to three times as slow
    began = time.perf_counter()
    for case in cases.itertuples():
        baseline.best(case)
    return time.perf_counter() - began


def sweep_command(folder, race):
    cases, base = varied_cases(race.cases), folder / "base.toml"
    if race.base == FREE_SPANS:
        cases = cases.drop(columns=["block_span", "rail_span"])
    cases.to_csv(folder / "cases.csv", index=False)
    base.write_text(race.base)
    flags = [folder / flag if flag.endswith(".csv") else flag for flag in race.flags.split()]
    files = [folder / "cases.csv", "--base", base, *flags, "-o", folder / "o.csv"]
    return [sys.executable, "-m", "selector", "sweep", *files]


def sweep_seconds(command):
    Path(command[-1]).unlink(missing_ok=True)
    began = time.perf_counter()
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    return time.perf_counter() - began


def peak_bytes(command):
    """Of all the processes together. It has a run of its own, since watching takes time."""
    import psutil

    peak = 0
    with psutil.Popen(command, stderr=subprocess.DEVNULL) as parent:
        while parent.poll() is None:
            with suppress(psutil.Error):
                family = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(process.memory_info().rss for process in family))
            time.sleep(0.02)
    return peak


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help=f"of {', '.join(RACES)}; all unless given")
    parser.add_argument("--repeats", type=int, default=3, help="the best of so many counts")
    parser.add_argument("--million", action="store_true", help="also run ten times the cases")
    options = parser.parse_args()
    baseline, sample, tries = Baseline(), varied_cases(BASELINE_CASES), range(options.repeats)
    print(f"The baseline agrees with the product on {check_baseline(baseline):,} designs.")
    met = True
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_price_list(folder / "prices.csv")
        for name in options.names or RACES:
            race = RACES[name]
            command = sweep_command(folder, race)
            # By turns, so that a machine whose speed drifts treats both alike.
            turns = [(baseline_seconds(baseline, sample), sweep_seconds(command)) for _ in tries]
            plain, seconds = map(min, zip(*turns, strict=True))
            slow = BASELINE_CASES / plain
            ratio = race.cases / seconds / slow
            print(
                f"{name:10} {race.cases:,} in {seconds:.2f} s on {core_count()} cores: "
                f"{ratio:.3g} × the baseline's {slow:.0f} a second (target: {race.target:g})"
            )
            met &= ratio >= race.target
            if options.million and name == "size":
                met &= grows_in_proportion(folder, race, seconds)
    return met


def grows_in_proportion(folder, race, seconds):
    command = sweep_command(folder, race._replace(cases=10 * race.cases))
    longer, memory = sweep_seconds(command), peak_bytes(command) / 1e6
    print(f"{10 * race.cases:,} cases: {longer / seconds:.1f} times as long (target: 11)")
    print(f"in {memory:.0f} MB at most (target: 1,000)")
    return longer / seconds <= 11 and memory < 1000


if __name__ == "__main__":
    sys.exit(not main())
