"""Nonparametric autocovariance estimation for Jupyter."""

from covests_nb.core.errors import CovEstsWarning

__version__ = "0.1.0"
__all__ = ["CovEstsWarning"]
