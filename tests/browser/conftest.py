import sys

import pytest
from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.jupyter import LAPTOP, Notebook, serve

SETUP = "import covests_nb as cv, numpy as np; sunspots = cv.datasets.sunspots()"


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield chromium.launch(playwright)


@pytest.fixture
def page(browser):
    with browser.new_context(viewport=LAPTOP) as context:
        yield context.new_page()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serve([sys.executable, "-m", "jupyterlab"], tmp_path_factory.mktemp("lab")) as running:
        yield running


@pytest.fixture(scope="session")
def _open_notebook(browser, server):
    with browser.new_context(
        viewport=LAPTOP, permissions=["clipboard-read", "clipboard-write"]
    ) as context:
        notebook = Notebook(context.new_page(), server.url(f"lab/tree/{server.write_notebook('')}"))
        notebook.python("None", before=SETUP)
        yield notebook


@pytest.fixture
def notebook(_open_notebook):
    """One JupyterLab page serves all tests. Each starts empty, and fails on any page error."""
    yield _open_notebook
    _open_notebook.page.mouse.move(0, 0)
    _open_notebook.run("import ipywidgets; ipywidgets.Widget.close_all()")
    errors = _open_notebook.errors.copy()
    _open_notebook.errors.clear()
    assert not errors


@pytest.fixture
def explorer(notebook):
    """The default explorer, which the kernel knows as `ex`."""
    return notebook.show("ex = cv.CovExplorer(); ex")
