"""The sweep, as a whole process from CSV in to CSV out, against the baseline.

    python benchmarks/sweep.py [--million]

The memory figure needs psutil, which comes with the dask extra.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
from baseline import Baseline
from workload import LAYOUTS, varied_cases, write_workload

import selector

BASELINE_CASES = 300
CHECKED_CASES = 12


def check_baseline(baseline, count=CHECKED_CASES):
    """It must find the product's lives and safeties, or the race would mean nothing."""
    cases, parts = varied_cases(count), baseline.parts
    base = {"layout": {"rails": [1, 2], "blocks_per_rail": [1, 2, 3]}}
    every = selector.sweep(cases, base=base, all=True)
    # The baseline knows neither preload nor a slide table's travelling load.
    every = every[every.preload_class.isna() & (every.kind != "slide_table") & every.passes]
    rows = {name: row for row, name in enumerate(zip(parts.maker, parts.part, strict=True))}
    for case in cases.itertuples():
        own = every[every.case == case.case]
        part = [rows[name] for name in zip(own.maker, own.part, strict=True)]
        layout = [LAYOUTS.index(n) for n in zip(own.rails, own.blocks_per_rail, strict=True)]
        found = np.array(baseline.layouts(case))[layout, :, part]
        np.testing.assert_allclose(found, own[["life_km", "static_safety"]], rtol=1e-9)
    return len(every)


def baseline_seconds(baseline, cases):
    began = time.perf_counter()
    for case in cases.itertuples():
        baseline.best(case)
    return time.perf_counter() - began


def sweep_command(folder, count):
    cases, base = write_workload(folder, count)
    return [
        sys.executable,
        "-m",
        "selector",
        "sweep",
        cases,
        "--base",
        base,
        "-o",
        folder / "o.csv",
    ]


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
    parser.add_argument("--cases", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3, help="the best of so many counts")
    parser.add_argument("--million", action="store_true", help="also run ten times the cases")
    options = parser.parse_args()
    baseline, sample, tries = Baseline(), varied_cases(BASELINE_CASES), range(options.repeats)
    print(f"The baseline agrees with the product on {check_baseline(baseline):,} designs.")
    slow = BASELINE_CASES / min(baseline_seconds(baseline, sample) for _ in tries)
    print(f"baseline  {slow:9,.0f} cases/s, on one core")
    with tempfile.TemporaryDirectory() as folder:
        command = sweep_command(Path(folder), options.cases)
        seconds = min(sweep_seconds(command) for _ in tries)
        fast = options.cases / seconds
        print(f"sweep     {fast:9,.0f} cases/s, on {os.cpu_count()} cores: {seconds:.2f} s")
        print(f"ratio     {fast / slow:9.0f} (target: at least 100)")
        met = fast / slow >= 100
        if options.million:
            command = sweep_command(Path(folder), 10 * options.cases)
            longer = sweep_seconds(command)
            print(f"{10 * options.cases:,} cases: {longer:.1f} s")
            print(f"time      {longer / seconds:9.1f} times as long (target: at most 11)")
            memory = peak_bytes(command) / 1e6
            print(f"memory    {memory:9.0f} MB at most (target: under 1,000)")
            met &= longer / seconds <= 11 and memory < 1000
    return met


if __name__ == "__main__":
    sys.exit(not main())
