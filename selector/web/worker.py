"""A process that does one job at a time for the server: `python -m selector.web.worker`."""

from __future__ import annotations

import gc
import traceback
from collections.abc import Callable
from typing import Any

from markupsafe import escape

from selector.web import jobs
from selector.worker_process import serve

_FAULT = (
    "selector met a fault of its own, and has printed the details where it was started. "
    "Your axis is as you left it."
)


def _prepare() -> Callable[[Any], object]:
    # The first answer loads the catalog and the templates, so it is given before anyone waits.
    _reply("answer", {"work": jobs.example().to_dict()}, {})
    gc.freeze()
    gc.set_threshold(50_000)
    return lambda order: _reply(*order)


def _reply(*order: Any) -> jobs.Reply:
    try:
        return jobs.run(*order)
    except Exception:
        traceback.print_exc()
        return {"mistake": {"fields": [], "html": str(escape(_FAULT))}}


if __name__ == "__main__":
    serve(_prepare)
