import numpy as np
import pytest
from scipy import linalg

import covests_nb as cv
from covests_nb.core.metrics import METRICS

SUNSPOTS = cv.datasets.sunspots()
A, B = cv.standard_est(SUNSPOTS, max_lag=30), cv.tapered_est(SUNSPOTS, max_lag=50)


def test_metrics_follow_their_definitions_on_the_shared_lags():
    difference = A.values - B.values[:31]
    matrix, size = linalg.toeplitz(difference), np.abs(difference)
    assert {name: metric(A, B) for name, metric in METRICS.items()} == pytest.approx(
        {
            "area_between": sum((size[h] + size[h + 1]) / 2 for h in range(30)),
            "max_distance": size.max(),
            "spectral_norm": np.linalg.norm(matrix, 2),
            "hilbert_schmidt": np.linalg.norm(matrix),
            "mse": np.mean(size**2),
        }
    )


def test_lags_label_sequences_and_select_from_estimates():
    assert cv.area_between([1, 1, 1], [0, 0, 0], lags=[0, 0.5, 4]) == 4
    assert cv.area_between(np.ones_like, np.zeros_like, lags=[1, 3]) == 2
    assert cv.max_distance(A, B, lags=[7]) == abs(A.values[7] - B.values[7])


def test_lags_are_shared_despite_rounding():
    coarse, fine = (
        cv.Estimate(np.ones(4), np.arange(4) * 0.3),
        cv.Estimate(np.zeros(10), np.arange(10) * 0.1),
    )
    assert cv.area_between(coarse, fine) == pytest.approx(0.9)


@pytest.mark.parametrize("view", [lambda e: e, cv.normalise_acf, cv.to_pacf, cv.to_vario])
def test_a_truth_is_converted_to_the_kind_of_the_estimate(view):
    x, truth = cv.simulate("arma", ar=[0.6], n=200_000, rng=0)
    assert cv.max_distance(view(cv.standard_est(x, max_lag=5)), truth) < 0.03


def test_nan_lags_are_skipped_with_a_warning_or_refused():
    with pytest.warns(cv.FewPairsWarning, match="Skipped 1 of 3"):
        assert cv.mse([1, np.nan, 3], [0, 0, 0]) == 5
    with pytest.raises(ValueError, match="lag 1 is NaN"):
        cv.spectral_norm([1, np.nan, 3], [0, 0, 0])


@pytest.mark.parametrize("metric", METRICS.values())
@pytest.mark.parametrize(
    ("other", "message"),
    [
        (cv.normalise_acf(B), "different kinds"),
        (cv.Estimate([1, 2], [0.5, 1.5]), "no shared lags"),
        (cv.Estimate([1, 2], [0, 0.7]), "no shared lags"),
        (cv.standard_est([1, 2, 4], step="1h"), "in years and b in hours"),
    ],
)
def test_estimates_that_cannot_be_compared(metric, other, message):
    with pytest.raises(ValueError, match=message):
        metric(A, other)


@pytest.mark.parametrize("transform", [cv.to_vario, cv.to_pacf, cv.normalise_acf])
def test_a_transformed_sequence_meets_the_truth_in_its_own_kind(transform):
    truth = cv.simulate("arma", ar=[0.5], n=10).truth
    assert cv.max_distance(transform([4 / 3, 2 / 3, 1 / 3]), truth) < 1e-12


def test_an_estimate_keeps_its_lags_as_a_series():
    x = cv.simulate("gaussian", n=100, step=0.1, rng=0).series
    a, b = cv.standard_est(x), cv.tapered_est(x)
    assert cv.area_between(a.to_series(), b.to_series()) == cv.area_between(a, b)
