"""`select` on traces of a million rows, as a whole process, against reading each with pandas.

    python benchmarks/trace.py [--largest]

`--largest` tries the memory of a trace with as many rows as are accepted, a peak and a report.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import SELECTOR, compare, run

from selector.files import caps

IS_LARGEST = "--largest" in sys.argv
ROWS, HERTZ = caps.TABLE_ROWS - 1 if IS_LARGEST else 1_000_000, 4000
MOST_MB, MOST_MB_OF_LARGEST = 500, 2000
# Times the reading with pandas, which takes about 0.8 s for a million rows of loads: so 20 s.
MOST_FOR_MOTION, MOST_FOR_LOADS = 3, 25


def motion() -> tuple[np.ndarray, np.ndarray]:
    """Time and position: swings of changing length, from an encoder with steps of 1 µm."""
    time = np.arange(ROWS) / HERTZ
    position = (200 + 50 * np.sin(0.08 * np.pi * time)) * np.sin(2 * np.pi * time)
    return time, np.round(position, 3)


def write_loads(path: Path, changes: np.ndarray) -> None:
    loads = np.array([0, 0, -500, 5, -8, 0]) + changes * [100, 300, 300, 30, 30, 30]
    header = "time,position,Fx,Fy,Fz,Mx,My,Mz"
    digits = ["%.5f", "%.3f", *["%.2f"] * 6]
    np.savetxt(path, np.column_stack([*motion(), loads]), digits, ",", header=header, comments="")


def load_trace(path: Path) -> list[str]:
    write_loads(path, np.random.default_rng(0).normal(size=(ROWS, 6)))
    return []


def with_emergency_stop(path: Path) -> list[str]:
    axis = path.with_suffix(".toml")
    axis.write_text("[[peak]]\naccel = 30\n")
    return [str(axis), "--mass", "20", "--at", "0,0,150"]


def with_deflection_limit(path: Path) -> list[str]:
    return ["--set", "require.deflection=20 um"]


def smooth_trace_with_emergency_stop(path: Path) -> list[str]:
    """Five sine waves of unlike frequencies, so that very many rows come near each peak."""
    turns = np.outer(motion()[0], [0.71, 1.37, 2.93, 4.19, 7.57])
    write_loads(path, np.pad(np.sin(2 * np.pi * turns + np.arange(5)), ((0, 0), (1, 0))))
    return with_emergency_stop(path)


def motion_log(path: Path) -> list[str]:
    header = "time,position"
    np.savetxt(path, np.column_stack(motion()), ["%.5f", "%.3f"], ",", header=header, comments="")
    return ["--mass", "20", "--at", "0,0,150"]


def each_holds(path: Path) -> bool:
    holds = True
    noisy = load_trace, with_emergency_stop, with_deflection_limit  # all read the first's file
    for write in (*noisy, smooth_trace_with_emergency_stop, motion_log):
        command = (*SELECTOR, "select", "--trace", str(path), *write(path))
        print(f"{write.__name__.replace('_', ' ')}, {path.stat().st_size / 1e6:.0f} MB")
        reading = f"pandas; pandas.read_csv({str(path)!r})"
        most, rounds = (MOST_FOR_MOTION, 5) if write is motion_log else (MOST_FOR_LOADS, 1)
        quick, memory = compare(command, reading, most, rounds)
        holds &= quick and memory < MOST_MB
    return holds


def largest_holds(path: Path) -> bool:
    load_trace(path)
    report = ("--report", str(path.with_suffix(".html")))
    seconds, memory = run(
        (*SELECTOR, "select", "--trace", str(path), *with_emergency_stop(path), *report)
    )
    print(f"{ROWS:,} rows: {seconds:.0f} s in {memory:.0f} MB (at most {MOST_MB_OF_LARGEST:,})")
    return memory < MOST_MB_OF_LARGEST


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(not (largest_holds if IS_LARGEST else each_holds)(Path(folder, "trace.csv")))
