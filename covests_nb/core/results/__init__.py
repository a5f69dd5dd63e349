"""The immutable results."""

from covests_nb.core.results.accepting import as_covariance, as_estimate, variance_of
from covests_nb.core.results.band import WHITE_NOISE, Band
from covests_nb.core.results.estimate import (
    COVARIANCE_KINDS,
    SEQUENCE,
    Estimate,
    derive,
    describe,
    has_even_lags,
    require_even_lags,
)
from covests_nb.core.results.study import Study

__all__ = [
    "COVARIANCE_KINDS",
    "SEQUENCE",
    "WHITE_NOISE",
    "Band",
    "Estimate",
    "Study",
    "as_covariance",
    "as_estimate",
    "derive",
    "describe",
    "has_even_lags",
    "require_even_lags",
    "variance_of",
]
