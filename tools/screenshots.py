"""Take the pictures of the explorer that the README and the docs show."""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.jupyter import LAPTOP, Notebook, serve

IMAGES = Path(__file__).parents[1] / "docs/images"
SCENES = {
    "Light": """
import covests_nb as cv
ex = cv.CovExplorer()
ex.update("Hall", bandwidth=2)
ex.cursor = 11
ex
""",
    "Dark": """
ex = cv.CovExplorer(curves=["standard_est", "splines_est"])
ex.load_example("matern")
ex.compare = ("Standard", "Truth")
ex.band = "calibrated"
ex
""",
}


def main() -> None:
    """Draw each scene in JupyterLab, in its theme."""
    with (
        tempfile.TemporaryDirectory() as folder,
        serve([sys.executable, "-m", "jupyterlab"], Path(folder)) as server,
        sync_playwright() as playwright,
    ):
        viewport = {**LAPTOP, "height": 900}
        page = chromium.launch(playwright).new_page(viewport=viewport, device_scale_factor=1.5)
        notebook = Notebook(page, server.url(f"lab/tree/{server.write_notebook('')}"))
        notebook.command("application:toggle-left-area")
        for theme, code in SCENES.items():
            notebook.command("apputils:change-theme", theme=f"JupyterLab {theme}")
            explorer = notebook.show(code)
            page.wait_for_timeout(3000)  # for the theme's splash screen to fade
            explorer.screenshot(path=IMAGES / f"explorer-{theme.lower()}.png")


if __name__ == "__main__":
    main()
