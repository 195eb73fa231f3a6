"""A process that does one job at a time for the server: `python -m selector.web.worker`."""

from __future__ import annotations

import gc
import pickle
import sys
import traceback
from contextlib import suppress
from typing import Any, BinaryIO

from markupsafe import escape

from selector.web import jobs

_FAULT = (
    "selector met a fault of its own, and has printed the details where it was started. "
    "Your axis is as you left it."
)


def main() -> None:
    orders, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    # The first answer loads the catalog and the templates, so it is given before anyone waits.
    _reply("answer", {"work": jobs.example().to_dict()}, {})
    gc.freeze()
    gc.set_threshold(50_000)
    with suppress(EOFError, OSError):  # the server has ended
        _send("ready", replies)
        while True:
            _send(_reply(*pickle.load(orders)), replies)


def _reply(*order: Any) -> jobs.Reply:
    try:
        return jobs.run(*order)
    except Exception:
        traceback.print_exc()
        return {"mistake": {"fields": [], "html": str(escape(_FAULT))}}


def _send(reply: object, stream: BinaryIO) -> None:
    pickle.dump(reply, stream)
    stream.flush()


if __name__ == "__main__":
    main()
