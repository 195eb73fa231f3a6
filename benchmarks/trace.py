"""`select` on traces of a million rows, as a whole process, against reading each with pandas."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import SELECTOR, compare

ROWS, HERTZ = 1_000_000, 4000
MOST_MB = 500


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


if __name__ == "__main__":
    holds = True
    with tempfile.TemporaryDirectory() as folder:
        noisy = load_trace, with_emergency_stop, with_deflection_limit  # all read the first's file
        for write in (*noisy, smooth_trace_with_emergency_stop, motion_log):
            path = Path(folder, "trace.csv")
            command = (*SELECTOR, "select", "--trace", str(path), *write(path))
            print(f"{write.__name__.replace('_', ' ')}, {path.stat().st_size / 1e6:.0f} MB")
            reading = f"pandas; pandas.read_csv({str(path)!r})"
            quick, memory = compare(command, reading, most=3, rounds=5)
            holds &= quick and memory < MOST_MB
    sys.exit(not holds)
