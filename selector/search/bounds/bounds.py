"""Which options cannot pass a case, and how well the others can rank at best.

A bound only decides what to skip, so one that ignores a rule stays safe. Each sets figures of the
case against figures of the option, or of a whole bundle of options, in single precision.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from selector.model.columns import Flags, Floats, Ints, in_chunks
from selector.search.bounds import floors
from selector.search.bounds.bundles import PLACES, Bundles
from selector.search.bounds.figures import (
    FINE,
    Figures,
    case_figures,
    each_case,
    limit_thresholds,
    objection_thresholds,
    single,
)
from selector.search.problem import Problem

RULED_OUT = np.float32(np.inf)
_LARGEST = np.finfo(np.float32).max
_VALUES_AT_ONCE = 24_000  # to stay in the processor's cache


class Queues(NamedTuple):
    """Keys by [case, turn], rounded down to leave their last bits for the bundle's number.

    One plain sort then orders both. A case's last turn is always RULED_OUT.
    """

    packed: Any
    mask: int

    @property
    def last_turn(self) -> int:
        return self.packed.shape[1] - 1

    def at(self, case: Ints | slice, turn: Ints | slice) -> tuple[Floats, Ints]:
        """The key and the bundle."""
        packed = self.packed[case, turn]
        return (packed & ~self.mask).view(np.float32), (packed & self.mask).astype(np.intp)


class Bounds:
    """Of some cases, over the bundles that might serve any of them."""

    def __init__(self, problem: Problem, bundles: Bundles) -> None:
        self._by, self._sound = bundles.by, problem.wants_sound
        self._has_length = problem.axis.layout.rail_length_mm is not None
        self._bundles, self._members = bundles, bundles.figures
        cases = each_case(problem, bundles.options)
        with np.errstate(all="ignore"):
            figures = case_figures(problem, cases, bundles.by)
        rules = limit_thresholds(problem) + objection_thresholds() * self._sound
        demands = {f"threshold {number}": rule.demand(cases) for number, rule in enumerate(rules)}
        demands = {name: single(demand, len(cases))[0] for name, demand in demands.items()}
        may_serve = [-demand.min() >= bundles.least[name][0] for name, demand in demands.items()]
        self._serving = np.flatnonzero(np.all(may_serve, axis=0))
        self._thresholds = [
            name
            for name, demand in demands.items()
            if (-demand.max() < self._members[name][self._serving]).any()
        ]
        figures |= {name: demands[name] for name in self._thresholds}
        self._cases = {name: single(each, len(cases)).T.copy() for name, each in figures.items()}

    def of_bundles(self) -> Queues:
        """Each case's bundles, in the order of the best that any member can rank."""
        cases, serving = len(self._cases["travel"]), self._serving
        bundles, rails = len(serving), np.count_nonzero(~self._bundles.on_shaft[serving])
        kinds = [
            (
                some,
                {name: each.take(serving[some], 1) for name, each in self._bundles.least.items()},
            )
            for some in (slice(rails), slice(rails, bundles))
        ]
        keys: Any = np.empty((cases, bundles + 1), np.float32)
        queues = Queues(keys.view(np.int32), 2 ** len(self._bundles.members).bit_length() - 1)
        numbers = np.append(serving, 0).astype(np.int32)
        for rows in in_chunks(cases, 2 * _VALUES_AT_ONCE // (bundles + 1) + 1):
            case = {name: figure[rows] for name, figure in self._cases.items()}
            keys[rows, -1] = RULED_OUT
            for some, best in kinds:
                keys[rows, some] = self._keys(case, best, thorough=False)
            packed = queues.packed[rows]
            packed &= ~queues.mask
            packed |= numbers
            packed.sort(axis=1)
        return queues

    def of_members(self, case: Ints, bundle: Ints) -> Floats:
        """[pair, place]: the same for each member of the bundle beside each case."""
        # Cases that open one bundle share a tile, which is then one product of matrices.
        count = np.bincount(bundle, minlength=len(self._bundles.members))
        sharing = len(case) / (np.count_nonzero(count) or 1)
        depth = int(np.clip(np.sqrt(8 * sharing) - 2, 1, 64))  # deeper ones waste more places
        tiles = -(-count // depth)
        order = np.argsort(bundle.astype(np.min_scalar_type(len(count))), kind="stable")
        slot = np.empty_like(bundle)
        slot[order] = np.arange(len(case)) + np.repeat(_starts(tiles * depth - count), count)
        of_tile = np.repeat(np.arange(len(tiles)), tiles)
        in_tile = np.zeros((len(of_tile), depth), np.intp)
        in_tile.ravel()[slot] = case
        keys: Any = np.empty((*in_tile.shape, PLACES), np.float32)
        for rows in in_chunks(len(of_tile), _VALUES_AT_ONCE // (depth * PLACES)):
            cases = _Taken(self._cases, in_tile[rows])
            keys[rows] = self._keys(cases, _Taken(self._members, of_tile[rows]), thorough=True)
        return keys.reshape(-1, PLACES).take(slot, 0)

    def _keys(self, case: Figures, option: Figures, *, thorough: bool) -> Floats:
        """Arrays are [..., case, option]. What seldom decides is left to a `thorough` look."""

        def excess(load: str, rating: str = "dynamic") -> Floats:
            """The block's load over its rating, less what the case allows."""
            radial = case[load] @ option[f"{rating} radial"]
            return np.maximum(radial, case[load] @ option[f"{rating} lateral"], out=radial)

        def exceeds(figure: str, other: str) -> Flags:
            return case[figure] @ option[other] > 0

        with np.errstate(all="ignore"):
            out = excess("mean") > 0
            out |= exceeds("lengths", "lengths")
            if self._has_length:
                out |= exceeds("given lengths", "given lengths")
            is_free = "spanned" in self._cases
            more_span: Any = _more_span(case, option) if is_free else np.float32(0)
            for name in self._thresholds:
                out |= -case[name] < option[name]
            if option["per shaft"].any():
                out |= _sags(case, option, more_span)
            if thorough or case["static decides"].any():
                out |= exceeds("peak", "static")
            if thorough:
                out |= option["is spare"]
            if self._sound and thorough:
                if "hanging" in self._cases:
                    out |= exceeds("hanging", "static")
                out |= (case["stroke"] < option["short below"]) & (excess("doubled") > 0)
            if "moved" in self._cases:
                moved = case["moved"] @ option["moved"]
                if "close moved" in self._members:
                    in_contact = case["moved"] @ option["close moved"]
                    may_be_close = case["least span"] < -option["minus close below"]
                    either = np.where(may_be_close, np.minimum(moved, in_contact), moved)
                    moved = np.where(case["most span"] < option["close below"], in_contact, either)
                out |= moved > case["most moved"]
            if self._by == "life":
                spent = excess("drawn")
                if "close radial" in self._members:
                    close = case["most span"] < option["close below"]
                    spent = np.where(close, np.maximum(spent, excess("drawn", "close")), spent)
                spent = np.maximum(spent, 0) * case["load over rating"]
                key = np.fmax(spent ** option["exponent"] * case["per life"], 0)
            else:
                key = case["key"] @ option["key"]
                if self._by == "stiffness":
                    key += np.fmax(moved * case["per room"], 0)
                elif is_free:
                    key += more_span * option["key per mm"]
            # Many times as quick as choosing between the two.
            return np.add(key, out * _LARGEST * _LARGEST, out=key)


class _Taken(dict[str, Any]):
    """Some rows of each figure, gathered when it is first read."""

    def __init__(self, figures: Figures, rows: Ints) -> None:
        self._figures, self._rows = figures, rows

    def __missing__(self, name: str) -> Any:
        self[name] = self._figures[name].take(self._rows, 0)
        return self[name]


def _starts(sizes: Ints) -> Ints:
    return np.cumsum(sizes) - sizes


def _more_span(case: Figures, option: Figures) -> Floats:
    """How far above the least of its range a free block span must be, for the life."""
    needed = option["clear span"]
    for rating in (option["dynamic radial"], option["dynamic lateral"]):
        slope, spare = np.maximum(case["spanned"] @ rating, 0), -(case["mean"] @ rating)
        needed = np.fmax(needed, case["most span"] * slope / (np.maximum(spare, 0) + slope))
    return np.maximum((1 - FINE) * needed - case["least span"], 0) * option["has gaps"]


def _sags(case: Figures, option: Figures, more_span: Floats) -> Flags:
    least_span = case["least span"] * option["has gaps"] + option["own span"] + more_span
    most_span = case["most span"] * option["has gaps"] - option["minus own span"]
    sag, length = floors.sag(
        case["travel"] + option["block length"],
        case["given length"],
        (-option["minus block length"], -option["minus close below"]),
        (least_span, most_span),
        force=case["shaft force"] * option["per shaft"],
        weight=case["shaft gravity"] * option["shaft weight"],
        moment=case["shaft moment"] * option["per shaft"],
    )
    out = sag > case["most sag"] + case["most sag per length"] * length
    if case["any span moment"].any():
        least = floors.sag_per_length(case["travel"], option["block length"], most_span)
        least *= case["any span moment"] * option["per couple"]
        out |= least > case["most sag per length"]
    return out
