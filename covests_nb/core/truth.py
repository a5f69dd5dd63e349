"""A known autocovariance, to compare estimates with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from covests_nb.core import toeplitz
from covests_nb.core.arguments import Floats, call_vectorised, finite_array


@dataclass(frozen=True, repr=False)
class Truth:
    """The true autocovariance of a simulated process: call it with lags.

    The metrics convert it to the kind of the estimate that it is compared with.

    Examples
    --------
    >>> x, truth = cv.simulate("arma", ar=[0.5], n=100, rng=0)
    >>> truth([0, 1]).round(4), truth.autocorrelation([0, 1]).round(4)
    (array([1.3333, 0.6667]), array([1. , 0.5]))
    """

    function: Callable[[Floats], Any]
    name: str = "truth"

    def __call__(self, lags: ArrayLike) -> Floats:
        """Return the autocovariance at `lags`, of either sign."""
        distances = np.abs(finite_array(lags, "lags"))
        values = call_vectorised(self.function, distances.ravel(), "autocovariance")
        return values.reshape(distances.shape)

    def __repr__(self) -> str:
        return f"<Truth: {self.name}>"

    @property
    def variance(self) -> float:
        """The autocovariance at lag 0."""
        return float(self(0))

    def autocorrelation(self, lags: ArrayLike) -> Floats:
        """Return the autocorrelation at `lags`."""
        return self(lags) / self.variance

    def at(self, lags: Floats, kind: str) -> Floats:
        """Return the values that an estimate of this `kind` aims at."""
        if kind == "partial":
            return toeplitz.reflections(self(np.r_[0, lags]))
        if kind == "semivariogram":
            return self.variance - self(lags)
        return self.autocorrelation(lags) if kind == "autocorrelation" else self(lags)
