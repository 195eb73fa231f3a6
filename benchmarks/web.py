"""An edit of the page's example, against the same query as a command."""

import compileall
import http.client
import json
import re
import signal
import statistics
import subprocess
import sys
import time
from pathlib import Path

from timing import SELECTOR, hear_ctrl_c, run

import selector

ROUNDS = 21
PACKAGE = Path(selector.__file__).parent
EXAMPLE = PACKAGE / "web" / "example.toml"


def edit(connection: http.client.HTTPConnection, mass: str) -> float:
    """Seconds from the request to the last byte of the answer, with its drawing."""
    work = {"text": EXAMPLE.read_text("utf-8"), "edits": {"mass.0.mass": mass}}
    started = time.perf_counter()
    body = json.dumps({"work": work})
    connection.request("POST", "/do/answer", body, {"Content-Type": "application/json"})
    reply = json.load(connection.getresponse())
    seconds = time.perf_counter() - started
    if f"{mass} kg" not in reply["parts"]["drawing"]:
        sys.exit("the answer is not that of the edit")
    return seconds


def timed_pairs(port: int) -> list[tuple[float, float]]:
    """Each has a mass of its own, so that no answer is one that the page has kept."""
    connection = http.client.HTTPConnection("127.0.0.1", port)
    return [
        (edit(connection, mass), run([*SELECTOR, "select", str(EXAMPLE), "--mass", mass])[0])
        for mass in map(str, range(140, 140 + ROUNDS + 1))
    ][1:]


if __name__ == "__main__":
    hear_ctrl_c()
    compileall.compile_dir(PACKAGE, quiet=1)
    command = [*SELECTOR, "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            pairs = timed_pairs(int(re.search(r":(\d+)/", server.stdout.readline())[1]))
        finally:
            server.send_signal(signal.SIGINT)
            server.communicate()
    page, whole = (statistics.median(pair[side] for pair in pairs) for side in (0, 1))
    print(f"an edit on the page {page:.3f} s; the same query as a command {whole:.3f} s")
    print(f"ratio {page / whole:.2f} (at most 1)")
    sys.exit(page > whole)
