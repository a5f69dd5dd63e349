"""Accepting an estimate, or a plain sequence, as an argument."""

from typing import Any

import numpy as np
import pandas as pd

from covests_nb.core.arguments import real_array
from covests_nb.core.intake import lag_array
from covests_nb.core.results.band import Band
from covests_nb.core.results.estimate import COVARIANCE_KINDS, Estimate


def as_estimate(est: Any, name: str = "est") -> Estimate:
    """Return `est` itself, or a plain sequence as an estimate at lags 0, 1, 2, ..."""
    if isinstance(est, Estimate):
        return est
    if isinstance(est, Band):
        raise TypeError(f"{name} is a Band. Pass its .estimate.")
    values = real_array(est, name)
    if values.ndim != 1 or values.size == 0:
        raise ValueError(
            f"{name} has shape {values.shape}, but must be an Estimate or a flat sequence of "
            "values at lags 0, 1, 2, ..."
        )
    if np.isinf(values).any():
        raise ValueError(f"{name} is infinite at lag {np.isinf(values).argmax()}.")
    if isinstance(est, pd.Series) and str(est.index.name).partition(" (")[0] == "lag":
        return Estimate(values, lag_array(est.index, None))  # as from `to_series`
    return Estimate(values, np.arange(len(values), dtype=np.float64))


def as_covariance(est: Any, who: str) -> Estimate:
    """Return `est` as an estimate, which must be an autocovariance or an autocorrelation."""
    estimate = as_estimate(est)
    if estimate.kind not in COVARIANCE_KINDS:
        raise ValueError(
            f"{who} needs an autocovariance or an autocorrelation, but est has "
            f"kind={estimate.kind!r}. Apply it before the transform."
        )
    return estimate


def variance_of(estimate: Estimate, who: str) -> float:
    """Return the value at lag 0, which must be there and be positive."""
    if estimate.lags[0] != 0:
        raise ValueError(
            f"{who} needs the value at lag 0, but the lags start at {estimate.lags[0]:g}."
        )
    if not estimate.values[0] > 0:
        raise ValueError(
            f"{who} needs a positive variance, but the value at lag 0 is {estimate.values[0]:g}. "
            "A constant series has none."
        )
    return float(estimate.values[0])
