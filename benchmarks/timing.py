"""Timing whole processes against each other within one run."""

import compileall
import os
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

import selector

SELECTOR = (sys.executable, "-m", "selector")


def hear_ctrl_c() -> None:
    """A shell's background job ignores Ctrl-C, and so would every process that it starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def run(command: Sequence[str]) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    per_mb = 1e6 if sys.platform == "darwin" else 1e3
    return time.perf_counter() - started, usage.ru_maxrss / per_mb


def compare(command: Sequence[str], imports: str, most: float, rounds: int) -> tuple[bool, float]:
    """Print the medians of alternating runs. Returns whether the ratio holds, and the memory."""
    # An installed package has its bytecode compiled, and so has the yardstick.
    compileall.compile_dir(Path(selector.__file__).parent, quiet=1)
    yardstick = (sys.executable, "-c", f"import {imports}")
    pairs = [(run(command), run(yardstick)) for _ in range(rounds + 1)][1:]
    ours, theirs = (statistics.median(pair[side][0] for pair in pairs) for side in (0, 1))
    memory = max(pair[0][1] for pair in pairs)
    print(f"selector {ours:.3f} s in {memory:.0f} MB; import {imports} {theirs:.3f} s")
    print(f"ratio {ours / theirs:.2f} (at most {most:g})")
    return ours / theirs <= most, memory
