"""The report of `study`."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np
import pyarrow.compute as pc

from selector.batch.solving.solve import ERROR, OK
from selector.batch.study import Study, label
from selector.explain.select import select_from
from selector.explain.trade_offs import trade_offs
from selector.explain.worksheets import worked_again
from selector.figures import at_least, counted, figure
from selector.output import phrases
from selector.output.content import (
    Bullets,
    Item,
    Note,
    Page,
    Section,
    Table,
    Text,
    section,
    stamp,
)
from selector.output.report import design_sections as shared
from selector.output.report.axis_pages import nothing_passes
from selector.output.report.charts.bars import pass_share_chart
from selector.output.report.charts.candidates import candidate_chart
from selector.output.report.charts.winner_map import MARKS, NO_WINNER, UNLISTED, UNREAD, winner_map
from selector.output.report.drawing.views import drawing
from selector.output.terminal import study_text
from selector.search.problem import Problem
from selector.search.standings import Standings

_MOST_WINNERS, _MOST_RUNS = 60, 60


def study_page(study: Study) -> Page:
    point, statuses = _point_to_work(study), Counter(row["status"] for row in study.winners)
    sources = study.table["source"].drop_null().unique().to_pylist()
    sections = [
        _map(study, point) if study.inputs else _robust(study),
        section("Where the answer changes", *_changes(study)),
        section("Share of the samples passed", _pass_shares(study)),
        section("Points that could not be read", Bullets(study_text.error_words(study))),
        section("Objections", Bullets(study_text.objection_words(study))),
        shared.warnings(study_text.warning_words(study)),
        section("Assumptions", Bullets(study.assumptions)),
        _worked(study, point),
        *([shared.sources(sources)] if sources else []),
    ]
    if study.inputs:
        found = f"a design passes at {statuses[OK]:,} of {counted(len(study.winners), 'point')}"
    else:
        found = study_text.winner_words(study, study.winners[0])
    has_objection = any(study.table["objections"].to_pylist()[: None if study.inputs else 1])
    stamped = stamp(OK in statuses and ERROR not in statuses, has_objection)
    name, verdict = study.cases.axis(point).name, f"{study_text.title(study)}: {found}"
    return Page("Linear guide study", name, stamped, verdict, sections)


def _point_to_work(study: Study) -> int:
    """The one nearest the middle of the grid that has a winner, or failing that, can be read."""
    shape = np.array([len(column.kind) for column in study.inputs] or [1])[:, None]
    places = np.array(np.unravel_index(np.arange(len(study.winners)), shape[:, 0]))
    distance = (((places + 0.5) / shape - 0.5) ** 2).sum(axis=0)
    status = np.array([row["status"] for row in study.winners])
    return int(np.lexsort([distance.round(9), status != OK, status == ERROR])[0])


def _point_words(study: Study, point: int) -> str:
    return ", ".join(f"{column.name} {label(column, point)}" for column in study.cases.columns)


def _best_at(study: Study, point: int) -> dict[str, Any]:
    rows = study.table.filter(pc.equal(study.table["case"], str(point + 1)))
    return rows.slice(0, 1).to_pylist()[0]


def _map(study: Study, point: int) -> Section:
    names = [
        study_text.winner_words(study, row) if row["status"] == OK else None
        for row in study.winners
    ]
    wins = Counter(filter(None, names))
    commonest = dict(wins.most_common(_MOST_WINNERS))
    numbers = {name: n for n, name in enumerate((name for name in wins if name in commonest), 1)}
    cells = np.array(
        [
            numbers.get(name, UNLISTED) if name else UNREAD if row["status"] == ERROR else NO_WINNER
            for name, row in zip(names, study.winners, strict=True)
        ]
    )
    key = [(str(number), f"{name} ({wins[name]:,})") for name, number in numbers.items()]
    others = {
        UNLISTED: counted(len(wins) - len(numbers), "rarer winner"),
        NO_WINNER: "nothing passes",
        UNREAD: "could not be read",
    }
    key += [
        (MARKS[mark], f"{words} ({count:,})")
        for mark, words in others.items()
        if (count := np.count_nonzero(cells == mark))
    ]
    picture = winner_map(study.inputs, cells, point)._replace(key=key)
    return section("Which guide wins where", picture)


def _changes(study: Study) -> list[Item]:
    if not study.runs:
        return []
    if len(study.runs) > _MOST_RUNS:
        return [
            Text([f"Too often to list here: --format json has all {len(study.runs):,} ranges."])
        ]
    rows: list[list[str]] = []
    for others, pairs in study_text.changes(study):
        rows += [["" if n else others, *pair] for n, pair in enumerate(pairs)]
    header, start = ["With", study.inputs[0].name, "Design"], 0 if study.inputs[1:] else 1
    return [Table(header[start:], [row[start:] for row in rows], "<<<"), Note([study_text.KEY])]


def _pass_shares(study: Study) -> Table:
    """For tolerances over a grid."""
    rows = []
    for point in range(len(study.winners)) if study.sampling and study.inputs else ():
        best = _best_at(study, point)
        share = "" if best["part"] is None else f"{at_least(100 * best['pass_share'], 4)} %"
        rows.append([_point_words(study, point), study_text.winner_words(study, best), share])
    return Table(["Point", "Design", "Passes in"], rows, "<<>")


def _robust(study: Study) -> Section:
    """For tolerances alone."""
    assert study.sampling is not None
    rows = [row for row in study.table.to_pylist() if row["part"] is not None]
    shares = [(study_text.winner_words(study, row), row["pass_share"]) for row in rows]
    items: list[Item] = [study_text.robust_table(study)]
    if key := study_text.robust_key(study):
        items.append(Note([key]))
    if not rows:
        items.append(
            Text([f"None passes in {figure(100 * study.sampling.confidence, 5)} % of the samples."])
        )
    if (drawn := study.as_drawn) is not None:
        name = study_text.winner_words(study, vars(drawn.design))
        shares.insert(0, (f"{name} (without tolerances)", drawn.pass_share))
        items.append(section("Without tolerances", Text([study_text.as_drawn_words(drawn)])))
    chart = pass_share_chart(shares, study.sampling.confidence)
    return section("Designs that bear the tolerances", chart, *items)


def _worked(study: Study, point: int) -> Section:
    axis, job, best = study.cases.axis(point), study.job, _best_at(study, point)
    problem = Problem(axis, job.catalog, job.prices, by=job.by)
    title = (
        f"One point in full: {_point_words(study, point)}" if study.inputs else "The axis as drawn"
    )
    role = "Chosen"
    if best["part"] is None:
        selection = select_from(problem, job.by, 1, pareto=False)
        if selection.best is None:
            return section(title, *nothing_passes(selection))
        best, role = vars(selection.best), "Best without tolerances"
    sheet = worked_again(best, axis, job.catalog, job.prices)
    design = sheet.design
    own = [sentence for sentence in sheet.assumptions if sentence not in study.assumptions]
    rivals = trade_offs(Standings(problem, job.by))
    why = ["This is the point nearest the middle of the grid that has an answer."]
    return section(
        title,
        Note(why if study.inputs else []),
        section(f"{role}: {phrases.headline(design)}", *shared.standing(sheet)),
        shared.objections(design),
        drawing(sheet),
        shared.warnings(phrases.warning_sentences(design)),
        shared.inputs(axis),
        section("Further assumptions", Bullets(own)),
        shared.cycle(sheet),
        section("Candidates", candidate_chart(rivals, axis, design, role)),
        shared.headroom(sheet),
        shared.calculation(sheet),
        shared.bill(design),
        section("Advice", Bullets(sheet.advice)),
    )
