"""The best designs that pass in a stated share of samples within the tolerances."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from selector.axis_file.document import Document
from selector.axis_file.reader import read_axis
from selector.axis_file.section import SomeCasesError
from selector.axis_file.settings import changed
from selector.batch.inputs.grid import Tolerance, scattered
from selector.batch.solving.solve import Job
from selector.errors import InputError
from selector.explain.describe import described
from selector.explain.no_effect import with_idle_keys
from selector.model.axis import Span
from selector.model.columns import Flags, Floats, Ints
from selector.model.design import Design
from selector.search.candidates import Options, has_free_span, placed, widest
from selector.search.problem import Candidates, Problem, in_each_case
from selector.search.standings import Standings
from selector.search.verdicts import confirmed, sift

_PAIRS_AT_ONCE = 40_000
# Shares of the room in a free span, from the most compact that passes as drawn.
_WIDER = (0.0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.6, 1.0)


class Sampling(NamedTuple):
    tolerances: Sequence[Tolerance]
    confidence: float
    samples: int
    seed: int

    def is_met(self, pass_share: Floats) -> Flags:
        return pass_share >= self.confidence - 1e-12


class Robust(NamedTuple):
    design: Design  # with the figures of the axis as drawn
    pass_share: float


def robust_designs(
    document: Document, sampling: Sampling, job: Job
) -> tuple[list[Robust], Robust | None]:
    """Up to `job.top` designs that pass as drawn and often enough; and the best as drawn."""
    nominal = Problem(read_axis(document), job.catalog, job.prices, by=job.by)
    sampled = _sampled(nominal, document, sampling)
    search = Standings(nominal, job.by)
    found: dict[int, Robust] = {}
    as_drawn, size = None, max(1, _PAIRS_AT_ONCE // sampling.samples)
    for start in range(0, len(search.order), size):
        rows = search.order[start : start + size]
        rows = rows[confirmed(nominal, search.candidates.take(rows))]
        designs = search.candidates.take(rows)
        if as_drawn is None and len(rows):
            first = designs.take(np.array([0]))
            as_drawn = Robust(
                described(nominal, first)[0].design, float(_pass_share(sampled, first)[0])
            )
        designs, shares = _widened(nominal, sampled, designs, sampling)
        for row in np.flatnonzero(sampling.is_met(shares)).tolist():
            family = int(search.family[rows[row]])
            if family not in found and len(found) < job.top:
                one = designs.take(np.array([row]))
                design = described(nominal, one)[0].design
                design = design if found else with_idle_keys(design, nominal, one)
                found |= {family: Robust(design, float(shares[row]))} if design.passes else {}
        if len(found) == job.top:
            break
    return list(found.values()), as_drawn


def _sampled(nominal: Problem, document: Document, sampling: Sampling) -> Problem:
    from scipy.stats import qmc

    shares = qmc.LatinHypercube(len(sampling.tolerances), rng=sampling.seed).random(
        sampling.samples
    )
    try:
        return nominal.varied(
            read_axis(changed(document, scattered(document, sampling.tolerances, shares)))
        )
    except SomeCasesError as error:
        what = f"the tolerance reaches values that cannot be used ({error.what})"
        raise InputError(error.where, what, "Narrow it.") from None


def _pass_share(sampled: Problem, designs: Candidates) -> Floats:
    trials = in_each_case(sampled, designs)
    # A fixed span may itself have a tolerance; a free one stays as it was chosen.
    layout = sampled.axis.layout
    fixed = placed(
        sampled, trials.case, Options(trials.guide, trials.rails, trials.blocks_per_rail)
    )
    spans = {"block_span_mm": layout.block_span, "rail_span_mm": layout.rail_span}
    trials = trials.replace(
        **{n: getattr(fixed, n) for n, span in spans.items() if not isinstance(span, Span)}
    )
    return (
        sift(sampled, trials, sure=True)
        .passes.reshape(sampled.case_count, len(designs))
        .mean(axis=0)
    )


def _widened(
    nominal: Problem, sampled: Problem, designs: Candidates, sampling: Sampling
) -> tuple[Candidates, Floats]:
    """Each design at the first of some ever wider free spans that passes often enough."""
    if not has_free_span(nominal.axis.layout):
        return designs, _pass_share(sampled, designs)
    shares = np.zeros(len(designs))
    widened = designs
    for share in _WIDER:
        rows: Ints = np.flatnonzero(~sampling.is_met(shares))
        trial = widest(nominal, designs.take(rows), share)
        shares[rows] = _pass_share(sampled, trial)
        widened = widened.with_spans(rows, trial)
    return widened, shares
