import copy
import dataclasses
import pickle

import numpy as np
import pytest
from matplotlib import pyplot
from numpy.testing import assert_array_equal

import covests_nb as cv

SUNSPOTS = cv.datasets.sunspots()
ESTIMATE = cv.corrected_est(SUNSPOTS, max_lag=30, kernel=lambda u: np.exp(-u))
BAND = cv.block_bootstrap(SUNSPOTS, max_lag=30, block_length=100, rng=0)
STUDY = cv.compare_estimators(estimators={"<b>$mine": cv.standard_est}, n=50, n_series=4, rng=0)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize(
    "clone", [lambda r: r, copy.deepcopy, lambda r: pickle.loads(pickle.dumps(r))]
)
@pytest.mark.parametrize(
    ("result", "array"), [(ESTIMATE, "values"), (BAND, "lower"), (STUDY, "samples")]
)
def test_results_are_immutable_also_after_a_pickle(result, array, clone):
    twin = clone(result)
    assert_array_equal(getattr(twin, array), getattr(result, array))
    assert (repr(twin), twin.params) == (repr(result), result.params)
    with pytest.raises(ValueError, match="read-only"):
        getattr(twin, array)[0] = 0
    with pytest.raises(TypeError):
        twin.params["new"] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        twin.params = {}


def test_tables_carry_the_unit_and_are_the_users_to_change():
    frame = ESTIMATE.to_frame()
    assert (frame.index.name, list(frame)) == ("lag (years)", ["autocovariance", "n_pairs"])
    frame.iloc[0] = 0
    assert (
        ESTIMATE.to_series().iloc[0]
        == ESTIMATE.to_matrix()[5, 5]
        == pytest.approx(np.var(SUNSPOTS))
    )
    assert list(BAND.to_frame()) == ["estimate", "lower", "upper", "mean"]


def test_plots_overlay_with_different_pens():
    ax = ESTIMATE.plot()
    assert cv.standard_est(SUNSPOTS).plot(ax, label="mine", lw=3) is ax
    first, second = ax.lines
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Lag (years)", "Autocovariance")
    assert_array_equal(first.get_ydata(), ESTIMATE.values)
    assert first.get_color() != second.get_color()
    assert [text.get_text() for text in ax.get_legend().texts] == ["corrected_est", "mine"]


@pytest.mark.parametrize(
    ("band", "words"),
    [
        (cv.white_noise_band, "white noise, around zero"),
        (cv.confidence_band, "around the estimate (calibrated"),
    ],
)
def test_a_plot_says_which_band_it_shows(band, words):
    x = cv.simulate("arma", rng=0).series
    assert words in band(x).plot().get_legend().texts[-1].get_text()


def test_metric_plots_show_the_metrics():
    other = cv.standard_est(SUNSPOTS, max_lag=30)
    area, distance = cv.plot_area_between(ESTIMATE, other), cv.plot_distance(ESTIMATE, other)
    assert f"{cv.area_between(ESTIMATE, other):.3g}" in area.get_legend().texts[-1].get_text()
    assert distance.lines[0].get_ydata().max() == cv.max_distance(ESTIMATE, other)


@pytest.mark.parametrize(
    "result", [ESTIMATE, BAND, STUDY, cv.standard_est(np.sin(np.arange(100_000)))]
)
def test_the_display_has_a_small_picture_and_opens_no_figure(result):
    html = result._repr_html_()
    assert "data:image/png" in html
    assert len(html) < 80_000
    assert "<b>$mine" not in html
    assert len(repr(result)) < 130
    assert not pyplot.get_fignums()
