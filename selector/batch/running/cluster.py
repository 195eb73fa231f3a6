"""Solving chunks on a Dask cluster."""

from __future__ import annotations

import gc
import logging
import pickle
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from selector.batch.inputs.cases import Chunk
from selector.batch.running.piece import Order, Piece, work
from selector.errors import InputError, quoted
from selector.version import __version__

CONNECT_SECONDS = 10
FIRST_WORKER_SECONDS = 10
NEXT_WORKER_SECONDS = 120  # once all have left in mid-run
_RESULT_SECONDS = 30
_FLAG = "--scheduler"
_RESUME = "--resume keeps what is finished."


class _Sent(NamedTuple):
    number: int
    chunk: bytes
    workers: set[str]  # that may run it


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            remedy = 'Install the extra from the project\'s folder: pip install ".[dask]".'
            raise InputError(_FLAG, "Dask is not installed", remedy) from None
        self._address, self._dask = address, distributed

    def pieces(
        self, order: Order, chunks: Iterator[tuple[int, Chunk]], count: int
    ) -> Iterator[tuple[int, Piece]]:
        # Sent with every task: data scattered once is lost with the worker that holds it.
        pickled, task = pickle.dumps(order), _portable_task()
        running: dict[Any, _Sent] = {}
        checked: set[str] = set()
        with self._connected() as client:

            def send(number: int, chunk: bytes) -> None:
                # Only to workers that were checked: the task's bytecode can kill any other.
                how = {"pure": False, "workers": sorted(threads)}
                future = client.submit(task, __version__, pickled, chunk, **how)
                running[future] = _Sent(number, chunk, set(threads))

            while count:
                threads = self._threads(
                    client, NEXT_WORKER_SECONDS if checked else FIRST_WORKER_SECONDS
                )
                if new := threads.keys() - checked:
                    _check_cluster(client, new, task, is_first=not checked)
                    checked |= new
                for future, sent in list(running.items()):
                    if sent.workers.isdisjoint(threads):  # all that it could run on have left
                        running.pop(future)
                        future.cancel()
                        send(sent.number, sent.chunk)
                room = max(2 * sum(threads.values()) - len(running), 0)
                for number, chunk in islice(chunks, room):
                    send(number, pickle.dumps(chunk))
                with suppress(TimeoutError):
                    self._dask.wait(list(running), timeout=1, return_when="FIRST_COMPLETED")
                for future in [future for future in running if future.done()]:
                    try:
                        reply = future.result(timeout=_RESULT_SECONDS)
                    except TimeoutError:  # it went with its worker, and is being solved again
                        continue
                    if not isinstance(reply, bytes):
                        _check_version(reply, "a worker that joined later")
                    count -= 1
                    yield running.pop(future).number, pickle.loads(reply)

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        import dask

        # Dask logs tracebacks for what is reported here in a sentence.
        log = logging.getLogger("distributed.client")
        quiet = {"distributed.admin.large-graph-warning-threshold": "1 TB"}
        was_disabled, log.disabled = log.disabled, True
        try:
            with dask.config.set(quiet), self._client() as client, client.as_current():
                _check_software(client.sync(client.scheduler.versions), "the scheduler")
                yield client
        except self._dask.KilledWorker:
            what = "several workers died on the same cases, perhaps for want of memory"
            raise InputError(_FLAG, what, f"See their logs; {_RESUME}") from None
        except InputError:
            raise
        except (OSError, CancelledError):
            what = f"the connection to {quoted(self._address)} was lost"
            raise InputError(_FLAG, what, f"Start the scheduler again; {_RESUME}") from None
        finally:
            log.disabled = was_disabled

    @contextmanager
    def _client(self) -> Iterator[Any]:
        with _without_collecting_garbage():
            client = self._new_client()
        try:
            yield client
        finally:
            with _without_collecting_garbage():
                client.close()

    def _new_client(self) -> Any:
        with suppress(OSError, ValueError, TypeError, RuntimeError), warnings.catch_warnings():
            # What matters of this is reported by `_check_cluster`, in a sentence.
            warnings.filterwarnings("ignore", "Mismatched versions")
            if self._address:  # given none, Dask would start a cluster of its own
                how = {"timeout": CONNECT_SECONDS, "set_as_default": False}
                return self._dask.Client(self._address, **how)
        what = f"no Dask scheduler answers at {quoted(self._address)}"
        remedy = (
            "Give the address that 'dask scheduler' prints, like tcp://HOST:8786, and see that "
            "it runs the same Dask as this machine."
        )
        raise InputError(_FLAG, what, remedy)

    def _threads(self, client: Any, patience: float) -> dict[str, int]:
        """By each worker's address, once there are any."""
        deadline = time.monotonic() + patience
        while client.status == "running":
            if threads := client.nthreads():
                return threads
            if time.monotonic() > deadline:
                what = f"the scheduler has had no workers for {patience:g} s"
                raise InputError(_FLAG, what, f"Start some with 'dask worker {self._address}'.")
            time.sleep(0.2)
        raise ConnectionError


@contextmanager
def _without_collecting_garbage() -> Iterator[None]:
    """Dask opens and closes a client under one lock, which a dead client's finaliser also takes."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _portable_task() -> Callable[..., bytes | str | None]:
    """A nested function travels as code, so it runs where this package is absent or different."""

    def selector_sweep(version: str, order: bytes = b"", chunk: bytes = b"") -> bytes | str | None:
        """The pickled piece; or with no chunk or the wrong version, the worker's version."""
        try:
            from selector.version import __version__ as own
        except ImportError:
            return None
        if own != version or not chunk:
            return own
        from selector.batch.running.cluster import work_on_bytes

        return work_on_bytes(order, chunk)

    return selector_sweep


def work_on_bytes(order: bytes, chunk: bytes) -> bytes:
    return pickle.dumps(work(pickle.loads(chunk), _unpickled(order)))


@lru_cache(maxsize=2)
def _unpickled(order: bytes) -> Order:
    """One object for a whole run, since the search's caches go by the catalog's identity."""
    return pickle.loads(order)


def _check_cluster(
    client: Any, workers: set[str], task: Callable[..., Any], is_first: bool
) -> None:
    """Their Python and Dask first, which they tell without being sent any code."""

    def named(address: str) -> str:
        return f"the worker at {address}" if is_first else "a worker that joined later"

    told = client.get_versions()["workers"]
    present = sorted(workers & told.keys())
    for address in present:
        _check_software(told[address], named(address))
    replies = client.run(task, __version__, workers=present, on_error="ignore") if present else {}
    for address, version in replies.items():
        _check_version(version, named(address))


def _check_software(versions: dict[str, Any], whose: str) -> None:
    from distributed.versions import get_versions

    packages, ours = versions.get("packages", {}), get_versions()["packages"]
    python = ".".join(str(packages.get("python")).split(".")[:2])
    for name, theirs, own in (
        ("Python", python, "{}.{}".format(*sys.version_info)),
        ("Dask", packages.get("dask"), ours["dask"]),
        ("distributed", packages.get("distributed"), ours["distributed"]),
    ):
        if theirs != own:
            what = f"{whose} runs {name} {theirs}, and this machine runs {own}"
            remedy = "Use the same Python and Dask here, on the scheduler and on every worker."
            raise InputError(_FLAG, what, remedy)


def _check_version(version: str | None, worker: str) -> None:
    if version != __version__:
        has = f"selector {version}" if version else "no selector"
        what = f"{worker} has {has}, and this is {__version__}"
        raise InputError(_FLAG, what, "Install the same version on every worker.")
