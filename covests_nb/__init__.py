"""Nonparametric autocovariance estimation for Jupyter: ``import covests_nb as cv``.

The methods are those of Bilchouris and Olenko, "CovEsts: Nonparametric Autocovariance Estimation
and Analysis". Only the names in ``__all__`` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from covests_nb.core.blocks import bootstrap_sample, starting_locs
from covests_nb.core.bootstrap import block_bootstrap
from covests_nb.core.corrections import make_pd
from covests_nb.core.errors import (
    CorrectionWarning,
    CoverageWarning,
    CovEstsWarning,
    FewPairsWarning,
    InputWarning,
    ValidityWarning,
)
from covests_nb.core.estimators.hall import adjusted_est, truncated_est
from covests_nb.core.estimators.kernel_corrected import corrected_est, kernel_est
from covests_nb.core.estimators.splines import splines_est
from covests_nb.core.estimators.standard import standard_est
from covests_nb.core.estimators.tapered import tapered_est
from covests_nb.core.kernels import kernel_ec, kernel_symm_ec
from covests_nb.core.matrices import check_pd, nearest_pd, shrink_matrix, shrinking
from covests_nb.core.metrics import area_between, hilbert_schmidt, max_distance, mse, spectral_norm
from covests_nb.core.results import Band, Estimate
from covests_nb.core.transforms import (
    dct_1d,
    idct_1d,
    normalise_acf,
    smooth,
    to_pacf,
    to_spectrum,
    to_vario,
)
from covests_nb.core.windows import taper, window_ec, window_symm_ec
from covests_nb.data import datasets

__version__ = "0.1.0"
__all__ = [
    "Band",
    "CorrectionWarning",
    "CovEstsWarning",
    "CoverageWarning",
    "Estimate",
    "FewPairsWarning",
    "InputWarning",
    "ValidityWarning",
    "adjusted_est",
    "area_between",
    "block_bootstrap",
    "bootstrap_sample",
    "check_pd",
    "corrected_est",
    "datasets",
    "dct_1d",
    "hilbert_schmidt",
    "idct_1d",
    "kernel_ec",
    "kernel_est",
    "kernel_symm_ec",
    "make_pd",
    "max_distance",
    "mse",
    "nearest_pd",
    "normalise_acf",
    "shrink_matrix",
    "shrinking",
    "smooth",
    "spectral_norm",
    "splines_est",
    "standard_est",
    "starting_locs",
    "taper",
    "tapered_est",
    "to_pacf",
    "to_spectrum",
    "to_vario",
    "truncated_est",
    "window_ec",
    "window_symm_ec",
]
