"""The classical estimators (3) and (4)."""

from typing import Any

import numpy as np

from covests_nb.core.arguments import Floats, check_flag
from covests_nb.core.estimators.request import Request, make_request
from covests_nb.core.intake import Length, read_input
from covests_nb.core.lag_sums import lag_sums, pair_counts
from covests_nb.core.results import Estimate


def standard_est(
    x: Any,
    *,
    pd: bool = True,
    times: Any = None,
    step: Length | None = None,
    max_lag: int | None = None,
    kind: str = "autocovariance",
    mean: float | None = None,
    missing: str = "pairwise",
) -> Estimate:
    """Estimate the autocovariance by the mean of lagged products: the paper's (4) or (3).

    C(h) = sum_j (x[j] - m) (x[j + h] - m) / N, or divided by N - h if `pd` is false.

    Parameters
    ----------
    x : array_like or Series
        The values; NaN is a gap. The index of a pandas or xarray series gives the times.
    pd : bool
        Divide by N, which is positive-definite when there are no gaps. Dividing by N - h is
        less biased, but noisy at long lags and not positive-definite.
    times : array_like, optional
        Numbers, dates, periods or durations, in any order.
    step : float, str or Timedelta, optional
        The sampling step, such as 0.5, "6h" or "month". By default it is found from the times.
    max_lag : int, optional
        The last lag, in steps. By default N - 1.
    kind : {"autocovariance", "autocorrelation"}
        An autocorrelation is divided by its value at lag 0.
    mean : float, optional
        The mean m, if it is known. By default the sample mean.
    missing : {"pairwise", "zero", "raise"}
        With gaps, "pairwise" takes the mean product of the observed pairs, times 1 - h/N if `pd`.
        "zero" fills the gaps with the mean and divides by the number observed, which keeps (4)
        positive-definite but biases it toward zero.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> cv.standard_est([1, 2, 3, 4, 5]).values
    array([ 2. ,  0.8, -0.2, -0.8, -0.8])
    """
    series = read_input(x, times, step)
    series.require_grid("standard_est")
    request = make_request("standard_est", series, max_lag, kind, mean, missing)
    values, n_pairs = standard_values(request, pd=check_flag(pd, "pd"))
    request.warn_of_gaps(values, promised_valid=pd)
    return request.result(values, n_pairs, {"pd": bool(pd)})


def standard_values(request: Request, *, pd: bool) -> tuple[Floats, Floats]:
    """Return (4) or (3) as autocovariances, and the pair counts."""
    series = request.series
    sums = lag_sums(request.deviations(), request.max_lag)
    possible = np.arange(series.length, series.length - request.max_lag - 1, -1.0)
    if not series.has_gaps:
        return sums / (series.length if pd else possible), possible
    n_pairs = pair_counts(request.observed, request.max_lag)
    if request.missing == "zero":
        expected_pairs = possible * series.n_observed / series.length
        mean_products = np.where(n_pairs > 0, sums, 0) / expected_pairs
    else:
        mean_products = sums / np.where(n_pairs > 0, n_pairs, np.nan)
    return mean_products * (possible / series.length if pd else 1), n_pairs
