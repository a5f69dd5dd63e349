import re

import pytest
from playwright.sync_api import expect

from tests.browser.jupyter import LAPTOP, drag, lines

SLOW_CURVE = """
import time
def slow(x):
    time.sleep(0.01)
    return cv.standard_est(x, max_lag=20)
ex = cv.CovExplorer(curves=[slow]); ex.set_band(None, n_bootstrap=2000); ex
"""


def areas(explorer, colour):
    return explorer.locator(f'.cv-figure-main path.area[style*="{colour}"][d^="M"]')


def test_the_brush_estimates_on_a_window_until_it_is_cleared(notebook, explorer):
    strip = explorer.locator(".cv-figure-series .cv-overlay")
    drag(strip, 0.25, 0.75)
    expect(explorer.get_by_label("Window end")).to_have_value(re.compile("191[567]"))
    start, end = notebook.python("ex.window")
    assert start == pytest.approx(1772, abs=1)
    direct = (
        f"cv.standard_est(sunspots.loc[{start}:{end}], max_lag=ex.max_lag, kind='autocorrelation')"
    )
    assert notebook.python(f"ex.estimates['Standard'] == {direct}")
    drag(strip, 0.9, 0.9)
    notebook.expect_python("ex.window", None)
    drag(strip, 0.1, 0.5)
    expect(explorer.get_by_label("Window end")).to_have_value(re.compile("184[345]"))
    explorer.get_by_label("Use the whole series").click()
    notebook.expect_python("ex.window", None)
    expect(explorer.locator(".brushintsel .selection")).to_be_hidden()


def test_each_view_draws_its_own_curves(notebook, explorer):
    for tab, kind in [
        ("Covariance", "autocovariance"),
        ("Partial", "partial"),
        ("Variogram", "semivariogram"),
    ]:
        path = lines(explorer).first.get_attribute("d")
        explorer.get_by_role("tab", name=tab).click()
        notebook.expect_python("ex.estimates['Hall'].kind", kind)
        expect(explorer.locator(".cv-y-label")).to_have_text(re.compile(kind, re.IGNORECASE))
    explorer.get_by_role("tab", name="Spectrum").click()
    expect(lines(explorer).first).not_to_have_attribute("d", path)
    expect(areas(explorer, "--cv-alarm")).to_have_count(1)
    expect(explorer.locator(".cv-place")).to_have_text("Period 11.08")
    expect(explorer.get_by_text("A valid curve can have some too")).to_be_visible()


def test_one_cursor_runs_through_the_charts_and_they_zoom_together(notebook, explorer):
    main, distance = (
        explorer.get_by_label(f"Cursor on the {name}") for name in ("autocorrelation", "distance")
    )
    dots = lines(explorer, "scatter").get_attribute("d")
    distance.hover(position={"x": distance.bounding_box()["width"] * 11 / 72, "y": 20})
    expect(main).to_have_attribute("aria-valuenow", "11")
    value = notebook.python("format(ex.estimates['Standard'].values[11], '.3g')")
    expect(explorer.get_by_role("listitem").first).to_have_text(f"Standard{value}(278)")
    expect(lines(explorer, "scatter")).not_to_have_attribute("d", dots)
    assert lines(explorer, "scatter").get_attribute("d").count("M") == 278

    drag(main, 0.25, 0.5)
    expect(explorer.get_by_role("button", name="Reset zoom")).to_be_visible()
    assert notebook.python("ex.zoom") == pytest.approx((18, 36), abs=0.3)
    expect(distance).to_have_attribute("aria-valuemax", main.get_attribute("aria-valuemax"))
    expect(explorer.locator(".cv-figure-distance .tick").first).to_have_text("20")
    explorer.get_by_role("button", name="Reset zoom").click()
    notebook.expect_python("ex.zoom", None)


def test_the_axis_keeps_up_with_changes_in_quick_succession(notebook, explorer):
    labels = explorer.locator(".cv-figure-distance .axis").first.locator(".tick")
    for last in (100, 10):
        # The last two put their ticks in the same places, and reach a busy page together.
        notebook.page.evaluate(
            "setTimeout(() => { for (const end = Date.now() + 1500; Date.now() < end; ); }, 150)"
        )
        notebook.python(f"[setattr(ex, 'max_lag', n) for n in (37, {1000 // last}, {last})]")
        notebook.page.wait_for_timeout(300)  # a late write would undo a label that was right
        expect(labels).to_have_text([str(k * last // 5) for k in range(6)])


def test_any_two_curves_can_be_compared(notebook, explorer):
    shaded = areas(explorer, "--cv-muted").get_attribute("d")
    explorer.get_by_label("Curve B").select_option(label="Tapered")
    expect(areas(explorer, "--cv-muted")).not_to_have_attribute("d", shaded)
    lag = notebook.python(
        "int(np.abs(ex.estimates['Standard'].values - ex.estimates['Tapered'].values).argmax())"
    )
    expect(explorer.locator('[data-metric="max_distance"]')).to_contain_text(f"at {lag}")
    expect(explorer.locator(".cv-gap")).to_be_visible()
    explorer.get_by_label("Curve A").select_option(label="None")
    notebook.expect_python("(ex.compare, ex.metrics)", (None, {}))


def test_each_band_is_drawn_and_named(notebook, explorer):
    for label, entry, method in [
        ("Calibrated", "95% band", "calibrated, pointwise"),
        ("White noise", "95% white noise", "white noise"),
        ("Circular bootstrap", "95% bootstrap", "circular block bootstrap"),
    ]:
        explorer.get_by_label("Band", exact=True).select_option(label=label)
        expect(explorer.get_by_role("listitem").last).to_contain_text(entry)
        expect(areas(explorer, "--cv-")).to_have_count(2)
        assert notebook.python("ex.wait_for_band().method") == method
    expect(explorer.get_by_text("outside its own bootstrap band")).to_be_visible()


def test_a_long_bootstrap_shows_progress_leaves_the_controls_live_and_cancels(notebook):
    explorer = notebook.show(SLOW_CURVE)
    explorer.get_by_label("Band", exact=True).select_option(label="Moving bootstrap")
    expect(explorer.get_by_role("progressbar")).to_have_attribute("value", re.compile(r"0\.\d"))
    explorer.get_by_label("Cursor on the autocorrelation").press("ArrowRight")
    expect(explorer.locator(".cv-place")).to_have_text("Lag 2")
    explorer.get_by_role("button", name="Cancel").click()
    expect(explorer.get_by_text("Cancelled.")).to_be_visible()
    notebook.expect_python(
        "[t.name for t in __import__('threading').enumerate() if 'covests' in t.name]", []
    )
    assert notebook.python("ex.wait_for_band()") is None


@pytest.mark.parametrize("width", [1366, 700])
def test_nothing_overflows_and_nothing_jumps(notebook, explorer, width):
    notebook.page.set_viewport_size({**LAPTOP, "width": width})
    try:
        box = explorer.bounding_box()
        assert width < 1366 or box["height"] <= 640
        assert explorer.evaluate("element => element.scrollWidth <= element.clientWidth")
        explorer.get_by_role("slider", name="Bandwidth, in years").press("PageUp")
        notebook.expect_python("'bandwidth' in ex.settings['curves'][1]['options']", True)
        assert explorer.bounding_box()["height"] == box["height"]
    finally:
        notebook.page.set_viewport_size(LAPTOP)
