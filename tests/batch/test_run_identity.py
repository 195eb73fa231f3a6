"""What a stopped sweep is known by when it is resumed."""

from selector.axis_file.document import read_document
from selector.batch.inputs.case_table import read_cases
from selector.batch.overview import overview
from selector.batch.running.piece import Order
from selector.batch.solving.solve import Job
from selector.catalog import snapshot
from selector.catalog.builtin import parsed_catalog
from selector.catalog.load import fingerprint


def test_a_run_begun_before_the_snapshot_is_the_same_run_after_it(tmp_path):
    table, place = tmp_path / "cases.csv", str(tmp_path / "snapshot")
    table.write_text("mass,stroke,speed\n5,300,0.1\n")
    cases = read_cases(str(table), read_document({}))
    parsed, kept = (snapshot.kept_at(place, [], parse) for parse in (parsed_catalog, None))
    first, second = (
        overview(cases, Order(Job(catalog, None, "size", 1), fingerprint(catalog))).identity
        for catalog in (parsed, kept)
    )
    assert first == second
