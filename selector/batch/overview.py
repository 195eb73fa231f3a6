"""One quick pass over the cases before any is solved: what the run is, and what it assumes."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from selector.batch.inputs.cases import CaseList, Chunk
from selector.batch.running.checkpoints import Identity
from selector.batch.running.piece import Order
from selector.batch.running.runner import chunk_count, chunk_size
from selector.batch.solving.solve import Job
from selector.catalog.names.name_messages import code_alerts
from selector.catalog.names.part_names import index_of
from selector.catalog.names.preferred import preferred_parts
from selector.errors import InputError
from selector.explain import assumptions
from selector.explain.deflection_notes import GUIDES_ALONE
from selector.figures import counted
from selector.mechanics import factors
from selector.model.alerts import alerts_of, without_alerts
from selector.model.axis import Axis, block_counts, rail_counts
from selector.model.catalog import Catalog
from selector.search.eligible import eligible_for
from selector.version import __version__

_MOST_ASSUMPTIONS = 30
_MOST_ALERTS = 10
_CHUNKS_KEPT = 4


class Overview(NamedTuple):
    identity: Identity
    alerts: tuple[str, ...]
    assumptions: list[str]
    first_chunks: dict[int, Chunk]  # so that the workers need not wait for them to be read again


def overview(cases: CaseList, order: Order) -> Overview:
    """The cases are hashed as they are understood, which covers every file that they name."""
    job, size = order.job, chunk_size(cases, order.job)
    preferred: dict[str, None] = {}
    digests, assumed, kept = [], Counter[str](), {}
    names: dict[str, None] = {}
    for number in range(chunk_count(cases, job)):
        chunk = cases.chunk(number * size, (number + 1) * size)
        digests.append(_digest(chunk))
        if number < _CHUNKS_KEPT and not any(axis.motion.trace for _, axis in chunk.groups):
            kept[number] = chunk
        for rows, axis in chunk.groups:
            said = (*_of_names(axis, job), *_assumed(axis), *_of_deflection(axis, job))
            if not (job.prices or job.every_candidate):
                said += (assumptions.of_estimate(axis),)
            assumed.update(dict.fromkeys(said, len(rows)))
            names |= dict.fromkeys(axis.guide.parts)
            preferred |= dict.fromkeys(axis.guide.preferred)
    sentences = [
        sentence if count == len(cases) else f"{sentence[:-1]} ({counted(count, 'case')})."
        for sentence, count in assumed.most_common(_MOST_ASSUMPTIONS)
    ]
    alerts = [*alerts_of(job.catalog, job.prices, cases), *cases.case_alerts]
    alerts += [*_code_alerts(names, job), *preferred_parts(job.catalog, list(preferred))[1]]
    shown = alerts[:_MOST_ALERTS]
    if more := len(alerts) - len(shown):
        shown.append(f"The cases have {counted(more, 'more warning')} on how they were read.")
    notes = without_alerts([*cases.notes, *sentences, *_of_parts(job)])
    return Overview(_identity(cases, order, _digest(digests)), tuple(shown), notes, kept)


def _identity(cases: CaseList, order: Order, understood: str) -> Identity:
    job = order.job
    catalog, prices = job.catalog, job.prices
    deciding = {
        "the version": __version__,
        "the catalog": _digest((order.fingerprint, catalog.sources, _notes_of(catalog))),
        "the prices": _digest(prices and {**vars(prices), "notes": ()}),
        "--by": job.by,
        "--top": str(job.top),
        "--all": str(job.every_candidate),
    }
    if standards := cases.base.standards:
        values = {key: given.value for key, given in standards.values.items()}
        deciding["the standards"] = _digest(ascii((standards.name, values)))
    sources = {setting.where: _digest(setting.value) for setting in cases.settings}
    sources["the base file"] = _digest(ascii(cases.base.values))
    cells = [
        (column.name, ascii(column.kinds), column.kind, column.values) for column in cases.columns
    ]
    sources["the cases"] = _digest(cells)
    return Identity(deciding, understood, sources)


def _notes_of(catalog: Catalog) -> str:
    """Each once, since thousands of parts share a few hundred."""
    return ascii(list(dict.fromkeys(catalog.series_notes)))


def _digest(value: object) -> str:
    digest = hashlib.sha256()
    for part in _as_bytes(value):
        digest.update(part)
    return digest.hexdigest()


def _as_bytes(value: object) -> Iterator[bytes]:
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        yield f"{value.dtype}{value.shape}".encode()
        yield value.tobytes()
    elif isinstance(value, tuple | Mapping) or (isinstance(value, list) and _is_nested(value)):
        yield b"(%d" % len(value)
        for item in value.items() if isinstance(value, Mapping) else value:
            yield from _as_bytes(item)
    elif isinstance(value, list):
        yield b"[%d" % len(value) + "\0".join(value).encode(errors="backslashreplace")
    else:
        yield f"{value!a},".encode()


def _is_nested(items: list[object]) -> bool:
    return bool(items) and not isinstance(items[0], str)


def _assumed(axis: Axis) -> Iterator[str]:
    """The defaults that matter most; `select` on one case states them all."""
    layout, conditions, require = axis.layout, axis.conditions, axis.require
    rails, blocks = rail_counts(layout), block_counts(layout)
    yield from without_alerts(axis.notes)
    yield from assumptions.of_unstated_motion(axis.motion)
    if require.strength_only:
        yield assumptions.STRENGTH_ONLY
    elif require.life is None:
        yield assumptions.DEFAULT_LIFE
    yield from assumptions.of_application(axis)
    if require.static_safety is None and axis.application is None:
        least = factors.STATIC_SAFETY[factors.DEFAULT_SERVICE]
        yield f"The static safety must be at least {least:g}, or more where a maker asks for it."
    shock = (
        isinstance(require.static_safety, str) and require.static_safety == factors.SHOCK_SERVICE
    )
    if shock and (conditions.load_factor is None or isinstance(conditions.load_factor, str)):
        yield f"Under shock the load factor is at least {factors.SHOCK_LOAD_FACTOR:g}."
    if conditions.load_factor is None:
        yield f"The load factor is {factors.DEFAULT_LOAD_FACTORS.upper()}'s for the speed."
    if axis.mounting is None:
        yield assumptions.HORIZONTAL
    if axis.drive is None and (axis.motion.trace is None or axis.masses or axis.forces):
        yield assumptions.CENTRED_DRIVE
    if axis.motion.cycles_per_minute is None and not axis.motion.unstated:
        yield "The axis runs without pause, but for any dwell."
    yield from assumptions.of_layouts(layout)
    yield from assumptions.of_default_spans(layout, along=max(blocks) > 1, across=max(rails) > 1)
    if conditions.min_eccentricity is None and not conditions.formulas_only:
        yield (
            "A design must also pass with its load a little off centre. This rule is ours, and "
            "--formulas-only turns it off."
        )
    yield from assumptions.of_surroundings(axis)


def _of_deflection(axis: Axis, job: Job) -> Iterator[str]:
    if job.by == "stiffness" or axis.require.deflection_um is not None:
        yield GUIDES_ALONE
        if axis.guide.stiffness != "published":
            yield (
                "A rail with no published stiffness counts at an estimate, and a preload class "
                "with no published force at an upper figure for life."
            )


def _of_names(axis: Axis, job: Job) -> Iterator[str]:
    """How the names and order codes of parts were taken. A bad one is that case's own error."""
    if axis.guide.parts:
        with suppress(InputError):
            yield from without_alerts(eligible_for(axis, job.catalog).notes)


def _code_alerts(names: Iterable[str], job: Job) -> Iterator[str]:
    """Among many cases' assumptions, these would be lost."""
    for name in names:
        found = index_of(job.catalog).read(name)
        if found and not found.may_be_another:
            yield from code_alerts(index_of(job.catalog), name, found)


def _of_parts(job: Job) -> Iterator[str]:
    yield from job.catalog.notes
    if job.prices:
        yield from job.prices.notes
