"""From a result to its report, and onto the disk."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from markupsafe import Markup

from selector.explain.results import Selection, Worksheet
from selector.files.safe_writing import check_report_path, replacing, writing
from selector.model.alerts import Tally
from selector.output.content import Page, reworded
from selector.output.report.templates import environment, style_sheet
from selector.version import __version__


def write_report(result: object, path: str, alerts: Sequence[str] = ()) -> None:
    """The report of a Selection, a Worksheet or a Study, or a Page that is ready."""
    check_report_path(path)
    html = report_html(result, alerts)
    with writing(path, "Choose another place."), replacing(path) as file:
        file.write(html.encode())


def _page_of(result: object) -> Page:
    if isinstance(result, Page):
        return result
    # Imported here, as it loads matplotlib, which a machine's time limit may have no room for.
    from selector.output.report.axis_pages import selection_page, worksheet_page

    if isinstance(result, Selection):
        return selection_page(result)
    if isinstance(result, Worksheet):
        return worksheet_page(result)
    # Only a study needs PyArrow, which is slow to load.
    from selector.batch.study import Study
    from selector.output.report.study_page import study_page

    if isinstance(result, Study):
        return study_page(result)
    raise TypeError(f"there is no report of a {type(result).__name__}")


def report_html(
    result: object, alerts: Sequence[str] = (), reword: Callable[[str], str] = str
) -> str:
    """`reword` puts each sentence in the reader's terms, if those are not the command line's."""
    style = Markup(style_sheet("page.css", "drawing.css"))
    template = environment().get_template("page.html.jinja")
    page = _page_of(result)
    return template.render(
        page=page._replace(sections=[reworded(each, reword) for each in page.sections]),
        tallies=[reword(each) for each in alerts if isinstance(each, Tally)],
        alerts=[reword(each) for each in alerts if not isinstance(each, Tally)],
        style=style,
        version=__version__,
    )
