"""How many cores this process may use, and how it holds its memory."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_LARGE_BLOCK_BYTES = 30_000_000  # the C library takes no notice of one above 32 MiB
_ROOT = Path("/")


def keep_freed_memory() -> None:
    """Make the C library reuse the memory of temporary arrays.

    By default glibc hands each large array back to the system, and faults it in again for the next.
    Once it has freed one block of some size, it keeps the memory of all smaller ones.
    """
    bytes(_LARGE_BLOCK_BYTES)


def core_count() -> int:
    """The cores that this process may run on, or fewer if its container has a CPU quota."""
    if sys.platform != "linux":
        return os.cpu_count() or 1
    return min([len(os.sched_getaffinity(0)), *map(math.ceil, _cpu_quotas())])


def _cpu_quotas() -> Iterator[float]:
    """The quota, in cores, of this process's control group and of each group above it."""
    try:
        lines = (_ROOT / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return
    for line in lines:
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers:  # cgroup v2
            mount, files = "sys/fs/cgroup", ["cpu.max"]
        elif "cpu" in controllers.split(","):  # cgroup v1
            mount, files = "sys/fs/cgroup/cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        else:
            continue
        # A container may see its own group at the top of the mount, whatever its path on the host.
        path = PurePosixPath(group.lstrip("/"))
        for folder in (path, *path.parents):
            with suppress(OSError, ValueError):  # no quota is "max" in v2, and -1 in v1
                text = " ".join((_ROOT / mount / folder / name).read_text() for name in files)
                quota_us, period_us = map(int, text.split())
                if quota_us > 0:
                    yield quota_us / period_us
