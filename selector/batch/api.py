"""The Python calls for many axes. Each returns a pandas DataFrame."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from selector.api import CatalogSource, PriceSource, as_parts, check_count
from selector.axis_file.document import Source
from selector.axis_file.reader import document_of
from selector.batch.defaults import DEFAULT_CONFIDENCE, DEFAULT_SAMPLES, DEFAULT_SEED
from selector.batch.diff import Change, difference
from selector.batch.inputs.case_table import read_cases
from selector.batch.results.writers import to_frame
from selector.batch.running.runner import solved
from selector.batch.solving.solve import Job
from selector.batch.study import run_study, sampling_for
from selector.errors import InputError
from selector.files import FilePath
from selector.model.alerts import alerts_of, without_alerts
from selector.model.axis import Axis
from selector.search.ranking import check_order

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    cases: pd.DataFrame | FilePath,
    *,
    base: Axis | Source | None = None,
    by: str = "size",
    top: int = 1,
    all: bool = False,
    catalog: CatalogSource = None,
    prices: PriceSource = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """The best design for each case of a frame, a table or a folder of axis files.

    Each case is `base` with its own cells laid over it. A bad one gets the status "error" and a
    message. `top` gives a row for each of the best few, and `all` for every candidate. The work is
    shared among `workers` local processes, or sent to the Dask `scheduler` at that address.
    What the reader guessed or ignored is in the result's `attrs["notes"]`, and its warnings on how
    the input was read are in `attrs["alerts"]`.
    """
    check_order(by)
    check_count(top, "top")
    if all and top != 1:
        raise InputError("top", "all=True lists every candidate", "Give one or the other.")
    listed = read_cases(cases, document_of({} if base is None else base))
    job = Job(*as_parts(catalog, prices), by, int(top or 1), bool(all))
    frame = to_frame(solved(listed, job, workers=workers, scheduler=scheduler))
    frame.attrs["alerts"] = [*alerts_of(job.catalog, job.prices, listed), *listed.case_alerts]
    frame.attrs["notes"] = without_alerts(listed.notes)
    return frame


def study(
    axis: Axis | Source,
    *,
    vary: Mapping[str, object] | pd.DataFrame | None = None,
    tolerance: Mapping[str, object] | None = None,
    confidence: float | str = DEFAULT_CONFIDENCE,
    samples: int = DEFAULT_SAMPLES,
    seed: int = DEFAULT_SEED,
    by: str = "size",
    top: int = 1,
    catalog: CatalogSource = None,
    prices: PriceSource = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """The best design at every combination of the values in `vary`, a row a point.

    `vary` maps a key to a list or to "start:stop:step"; a frame gives each key the distinct values
    of its column. `tolerance` maps a key to "10%" or "20 mm" either way: the design must then pass
    in the share `confidence` of the samples, and the column `pass_share` says how many it does.
    """
    check_order(by)
    check_count(top, "top")
    base, values = document_of(axis), {} if vary is None else vary
    if not isinstance(values, Mapping):
        values = {str(name): column.dropna().unique().tolist() for name, column in values.items()}
    sampling = sampling_for(tolerance or {}, base, confidence, samples, seed)
    job = Job(*as_parts(catalog, prices), by, int(top))
    found = run_study(base, (), values, sampling, job, workers=workers, scheduler=scheduler)
    frame = to_frame(found.table)
    frame.attrs["alerts"] = list(found.alerts)
    frame.attrs["notes"] = list(found.assumptions)
    return frame


def diff(
    old: pd.DataFrame | FilePath, new: pd.DataFrame | FilePath, *, threshold: float | str = 0.05
) -> pd.DataFrame:
    """A row for each case that changed between two sweeps; empty if none did.

    A cost or a margin counts as changed if it moved by more than `threshold` of its old value.
    A change of version, catalog or currency is told in the result's `attrs["notes"]`.
    """
    import pandas as pd

    found = difference(old, new, threshold)
    figures = [name for name in Change._fields if name.endswith(("_cost", "_margin"))]
    frame = pd.DataFrame(found.changes, columns=Change._fields).astype(
        dict.fromkeys(figures, float)
    )
    frame.attrs["notes"] = found.notes
    return frame
