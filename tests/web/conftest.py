import pytest
from web.serving import Server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running
        assert running.interrupt()[1] == ""


@pytest.fixture(scope="module")
def browser():
    from web.browsing import chromium  # which skips the test if Playwright is missing

    with chromium() as running:
        yield running


@pytest.fixture
def page(browser, server):
    from web.browsing import new_tab, profile

    with profile(browser, server) as context:
        yield new_tab(context, server)
