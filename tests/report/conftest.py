from functools import cache

import pytest
from report.reports import SAMPLES, Report


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """One of the sample reports, by name, written once."""

    @cache
    def write(name):
        folder = tmp_path_factory.mktemp("report")
        return Report(folder / "report.html", *SAMPLES[name](folder))

    return write
