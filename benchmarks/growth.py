"""Ten times the moves, peaks, sine forces or all of them may cost at most twelve times as much.

`select` is timed within this process, so that start-up does not flatter the ratio. An argument
sets the smaller count, which is 10 by default.
"""

import sys
import time
from typing import Any

import numpy as np

import selector

MOST = 12
# Moves, peaks and sine forces, from the count that grows.
SHAPES = {
    "moves": lambda n: (n, 0, 0),
    "peaks": lambda n: (2, n, 0),
    "sine forces": lambda n: (2, 0, n),
    "moves and peaks": lambda n: (n, n, 0),
    "moves and sine forces": lambda n: (n, 0, n),
    "all three": lambda n: (n, n, n),
}


def axis(moves: int, peaks: int, sines: int) -> dict[str, Any]:
    """No two moves or loads are alike, so that none can stand for another."""
    rng = np.random.default_rng(0)

    def load(newtons: float) -> dict[str, Any]:
        force, at = rng.uniform(-1, 1, (2, 3)) * [[newtons], [100]]
        return {"force": force.tolist(), "at": at.tolist()}

    return {
        "mass": [{"mass": 45, "at": [0, 0, 50]}],
        "move": [
            {"name": f"m{n}", "distance": (100 + n // 2) * (-1) ** n, "accel": rng.uniform(3, 6)}
            for n in range(moves)
        ],
        "motion": {"speed": 0.5},
        "peak": [load(1000) for _ in range(peaks)],
        "force": [
            load(200 * min(moves / sines, 1)) | {"shape": "sine", "during": f"m{n % moves}"}
            for n in range(sines)
        ],
        "layout": {"rail_span": 150, "block_span": 200},
    }


def seconds(document: dict[str, Any], rounds: int) -> float:
    times = []
    for _ in range(rounds):
        started = time.process_time()
        selector.select(document)
        times.append(time.process_time() - started)
    return min(times)


if __name__ == "__main__":
    few = int(sys.argv[1]) if sys.argv[1:] else 10
    ratios = []
    for name, counts in SHAPES.items():
        small, large = seconds(axis(*counts(few)), 2), seconds(axis(*counts(10 * few)), 1)
        ratios.append(large / small)
        print(
            f"{name}: {few} in {small:.2f} s, {10 * few} in {large:.2f} s, {ratios[-1]:.1f} ×",
            flush=True,
        )
    print(f"worst ratio {max(ratios):.1f} (at most {MOST})")
    sys.exit(max(ratios) > MOST)
