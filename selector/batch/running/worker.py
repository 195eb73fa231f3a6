"""A process that solves a sweep's chunks: `python -m selector.batch.running.worker`."""

from __future__ import annotations

import pickle
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

from selector.worker_process import serve


class _WithoutPandas:
    """pyarrow imports pandas if it can, which takes longer than all the other imports together."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def _prepare() -> Callable[[Any], object]:
    sys.meta_path.insert(0, _WithoutPandas())
    from selector.batch.running.piece import Order, Piece, work

    # PyArrow would load these with the first results. Here the parent is still reading the cases.
    for name in ("numpy.ma", "pyarrow.compute"):
        import_module(name)
    order: Order

    def solve(request: Any) -> Piece:
        """The pickled order comes with the first chunk only, as it holds the whole catalog."""
        nonlocal order
        pickled_order, chunk = request
        if pickled_order:
            order = pickle.loads(pickled_order)
        return work(chunk, order)

    return solve


if __name__ == "__main__":
    serve(_prepare)
