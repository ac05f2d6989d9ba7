import pytest

from tests.browser.driving import chromium, serve, watched


@pytest.fixture(scope="session")
def server():
    with serve() as url:
        yield url


@pytest.fixture(scope="package")
def browser():
    """Closed after these tests, because Playwright's event loop would disturb Dask's."""
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with watched(browser) as page:
        yield page
    assert page.errors == []
