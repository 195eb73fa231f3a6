"""How the time to a proven optimum grows from 5 to 50 axes, with at most five part numbers."""

import sys
import tempfile
import time
from pathlib import Path

from workload import varied_cases

import selector

COUNTS = (5, 10, 20, 50)
PART_NUMBERS = 5
MOST_SECONDS = 30


def family(folder: Path, count: int) -> dict:
    """A product family: the sweep's varied axes, each in a file and in its own quantity."""
    axes = []
    for number, case in enumerate(varied_cases(max(COUNTS)).head(count).itertuples()):
        path = folder / f"axis-{number}.toml"
        path.write_text(
            f'mounting = "{case.mounting}"\n'
            f"mass = [{{ mass = {case.mass}, at = [{case.x}, {case.y}, {case.z}] }}]\n"
            f"motion = {{ stroke = {case.stroke}, speed = {case.speed}, accel = {case.accel} }}\n"
            f"require = {{ life = {case.life} }}\n"
            f"[layout]\nrails = [1, 2]\nblocks_per_rail = [1, 2, 3]\n"
            f"block_span = {case.block_span}\nrail_span = {case.rail_span}\n"
        )
        axes.append({"file": str(path), "quantity": 1 + number % 4})
    return {"axis": axes, "require": {"max_part_numbers": PART_NUMBERS}}


def main() -> bool:
    met = True
    with tempfile.TemporaryDirectory() as folder:
        selector.select_machine(family(Path(folder), 1))  # so that no import is timed
        for by in ("cost", "size"):
            first = None
            for count in COUNTS:
                started = time.perf_counter()
                result = selector.select_machine(family(Path(folder), count), by=by)
                seconds = time.perf_counter() - started
                first = first or seconds
                growth = f"{seconds / first:.1f} × the time of {COUNTS[0]}"
                print(f"by {by}, {count:2} axes: {result.status} in {seconds:.2f} s, {growth}")
                met &= result.status == "optimal" and seconds <= MOST_SECONDS
    return met


if __name__ == "__main__":
    sys.exit(not main())
