"""The time to a proven optimum: for families, with a price list, for a stack, and for 500 axes.

With --stopping, how well the whole command keeps to --time-limit and answers Ctrl-C.
"""

import json
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from timing import SELECTOR, hear_ctrl_c
from workload import varied_cases, write_price_list

import selector

LAYOUTS = {"rails": [1, 2], "blocks_per_rail": [1, 2, 3]}
MOST_SECONDS = 30
MOST_SECONDS_FOR_500 = 75
MOST_STACK_RATIO = 10
MOST_SECONDS_AFTER_CTRL_C = 1


def family(folder: Path, count: int, part_numbers: int | None = 5) -> dict:
    """A product family: the sweep's varied axes, each in a file and in its own quantity."""
    axes = []
    for number, case in enumerate(varied_cases(500).head(count).itertuples()):
        path = folder / f"axis-{number}.toml"
        path.write_text(
            f'mounting = "{case.mounting}"\n'
            f"mass = [{{ mass = {case.mass}, at = [{case.x}, {case.y}, {case.z}] }}]\n"
            f"motion = {{ stroke = {case.stroke}, speed = {case.speed}, accel = {case.accel} }}\n"
            f"require = {{ life = {case.life} }}\n"
            f"[layout]\nblock_span = {case.block_span}\nrail_span = {case.rail_span}\n"
        )
        axes.append({"file": str(path), "quantity": 1 + number % 4, "layout": LAYOUTS})
    return {"axis": axes, "require": {"max_part_numbers": part_numbers}}


def stack(**require: object) -> dict:
    """Five axes on top of each other, which all accelerate, under a tool that cuts."""
    axes, masses = [], []
    ways = [("+x", "+z"), ("+y", "+z"), ("+z", "+x"), ("+y", "+x"), ("+x", "+z")]
    for level, (travel, normal) in enumerate(ways):
        name, origin, span = "ABCDE"[level], [40 * level, 0, 120 * level], 420 - 70 * level
        axes.append(
            {
                "name": name,
                "on": axes[-1]["name"] if axes else None,
                "travel": travel,
                "normal": normal,
                "origin": origin,
                "motion": {"stroke": 900 - 180 * level, "speed": 0.8, "accel": 4},
                "layout": LAYOUTS | {"block_span": span, "rail_span": span},
            }
        )
        masses.append({"on": name, "mass": 60 / (1 + level), "at": np.add(origin, 45).tolist()})
    return {
        "axis": axes,
        "mass": masses,
        "tool": {"on": "E", "at": [260, 0, 520]},
        "operation": [{"name": "idle"}, {"name": "cut", "force": [200, 120, -90]}],
        "require": require,
    }


def timed(label: str, machine: dict, most: float = MOST_SECONDS, **options: object) -> float:
    """Seconds of processor time, which are infinite for a miss."""
    started = time.process_time()
    result = selector.select_machine(machine, **options)
    seconds = time.process_time() - started
    print(f"{label}: {result.status} in {seconds:.2f} s (at most {most:.3g})", flush=True)
    return seconds if result.status == "optimal" and seconds <= most else np.inf


def main() -> bool:
    times = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        prices = write_price_list(folder / "prices.csv")
        selector.select_machine(family(folder, 1), by="cost")  # so that no import is timed
        for by in ("cost", "size"):
            five = timed(f"by {by}, 5 axes", family(folder, 5), by=by)
            most = MOST_STACK_RATIO * five
            limits = {"max_part_numbers": 3, "tool_deflection": 8}
            times += [
                five,
                timed(f"by {by}, a stack of 5", stack(), most, by=by),
                timed(f"by {by}, the same with limits", stack(**limits), most, by=by),
                timed(f"by {by}, 50 axes", family(folder, 50), by=by),
                timed(f"by {by}, 500 axes", family(folder, 500, 8), MOST_SECONDS_FOR_500, by=by),
            ]
        for count, parts in ((12, 5), (30, 5), (100, 5), (30, None)):
            label = f"with breaks and stock, {count} axes, {parts or 'any'} part numbers"
            times.append(timed(label, family(folder, count, parts), by="cost", prices=prices))
    return max(times) < np.inf


def stopped(label: str, command: list[str], most: float, ctrl_c_at: float | None = None) -> bool:
    """Whether the process ended within `most` seconds on the wall clock, and in good order."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    try:
        printed, said = process.communicate(timeout=ctrl_c_at)
    except subprocess.TimeoutExpired:
        process.send_signal(signal.SIGINT)
        printed, said = process.communicate()
    seconds = time.perf_counter() - started
    found = json.loads(printed) if printed else {"status": "still reading", "axes": []}
    outcome = found["status"] + (", with an answer" if found["axes"] else ", no answer")
    outcome += ", report shortened" * ("whole report" in " ".join(said.split()))
    print(f"{label}: {seconds:.2f} s (at most {most:g}); {outcome}", flush=True)
    return seconds <= most and process.returncode in (0, 1, 130) and "Traceback" not in said


def stopping() -> bool:
    hear_ctrl_c()
    kept = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        path, report = folder / "machine.json", ["--report", str(folder / "report.html")]
        priced = ["--prices", str(write_price_list(folder / "prices.csv"))]
        for count, part_numbers, prices in ((30, 5, priced), (100, 5, priced), (500, 8, [])):
            path.write_text(json.dumps(family(folder, count, part_numbers)))
            command = [*SELECTOR, "machine", str(path), "--by", "cost", "--format", "json", *prices]
            for limit in (2, 5, 10):
                label = f"{count} axes, limit {limit} s"
                limited = [*command, "--time-limit", str(limit)]
                kept.append(stopped(label, limited, limit))
                kept.append(stopped(f"{label}, with a report", limited + report, limit))
            for moment in (0.5, 2.5, 7):
                label, most = (
                    f"{count} axes, Ctrl-C at {moment} s",
                    moment + MOST_SECONDS_AFTER_CTRL_C,
                )
                kept.append(stopped(label, command + report, most, moment))
    return all(kept)


if __name__ == "__main__":
    sys.exit(not (stopping() if "--stopping" in sys.argv else main()))
