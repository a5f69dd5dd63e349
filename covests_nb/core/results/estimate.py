"""An estimated function of the lag."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz

from covests_nb.core.arguments import Floats
from covests_nb.core.intake import lag_label
from covests_nb.core.limits import MAX_MATRIX_ORDER, require_within
from covests_nb.core.results.base import Record, Result, plotting

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COVARIANCE_KINDS = ("autocovariance", "autocorrelation")
# Stands in `estimator` for a plain sequence, which has no kind of its own to disagree with.
SEQUENCE = "sequence"


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Result):
    """An estimated function of the lag. ``np.asarray(estimate)`` gives its values.

    Attributes
    ----------
    values : numpy.ndarray
        The estimate at each lag; NaN where no pair of observations supports it.
    lags : numpy.ndarray
        The lags, in `lag_unit`, or in the unit of numeric times.
    lag_unit : str or None
        Such as "month" or "hour"; None if the times did not say.
    kind : {"autocovariance", "autocorrelation", "partial", "semivariogram"}
        What the values are.
    estimator : str
        The function that made the estimate from a series.
    params : mapping
        Every setting that was used, those chosen from the data included. Corrections and
        transforms add theirs.
    n_pairs : numpy.ndarray or None
        How many pairs of observations each lag rests on.
    history : tuple of (str, mapping)
        The estimator and each later correction or transform, with its own settings.
    duration : float or None
        N sampling steps, in the unit of the lags.

    Examples
    --------
    >>> estimate = cv.standard_est([1, 2, 3, 4, 5])
    >>> estimate
    <Estimate: autocovariance by standard_est at 5 lags, 0 to 4: 2, 0.8, -0.2, -0.8, ...>
    >>> estimate.n_pairs
    array([5., 4., 3., 2., 1.])
    """

    values: Floats
    lags: Floats
    lag_unit: str | None = None
    kind: str = "autocovariance"
    estimator: str = SEQUENCE
    params: Mapping[str, Any] = field(default_factory=dict)
    n_pairs: Floats | None = None
    history: tuple[tuple[str, Mapping[str, Any]], ...] = ()
    duration: float | None = None

    def __post_init__(self) -> None:
        self._freeze("values", "lags", "n_pairs")
        if self.values.ndim != 1 or self.values.shape != self.lags.shape:
            raise ValueError(
                f"values has shape {self.values.shape} and lags {self.lags.shape}, "
                "but they must be flat and of one length."
            )
        if not self.history:
            object.__setattr__(self, "history", ((self.estimator, self.params),))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __len__(self) -> int:
        return len(self.values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Estimate):
            return NotImplemented
        return (
            (self.kind, self.lag_unit, self.estimator)
            == (other.kind, other.lag_unit, other.estimator)
            and np.array_equal(self.lags, other.lags)
            and np.array_equal(self.values, other.values, equal_nan=True)
        )

    def __repr__(self) -> str:
        first = ", ".join(f"{value:.4g}" for value in self.values[:4])
        return f"<Estimate: {describe(self)}: {first}{', ...' if len(self) > 4 else ''}>"

    def to_series(self) -> "pd.Series[float]":
        """Return the values in a pandas Series indexed by the lag."""
        return pd.Series(self.values, index=lag_index(self), name=self.kind, copy=True)

    def to_frame(self) -> pd.DataFrame:
        """Return the values and their pair counts in a table indexed by the lag."""
        frame = self.to_series().to_frame()
        return frame if self.n_pairs is None else frame.assign(n_pairs=self.n_pairs.copy())

    def to_matrix(self) -> Floats:
        """Return the Toeplitz matrix whose entry (i, j) is the value at lag abs(i - j)."""
        require_even_lags(self, "to_matrix")
        require_within(len(self), MAX_MATRIX_ORDER, "matrix rows", "Use a smaller max_lag.")
        return np.asarray(toeplitz(self.values))

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the estimate on `ax`, over what is there, or on new axes; return the axes.

        Other keywords, such as `label` and `color`, go to matplotlib's ``plot``.
        """
        axes: Axes = plotting().plot_estimate(self, ax, **style)
        return axes


def lag_index(estimate: Estimate) -> "pd.Index[float]":
    """Return the lags as an index whose name gives their unit."""
    return pd.Index(estimate.lags, name=lag_label(estimate.lag_unit, "lag"), copy=True)


def describe(estimate: Estimate) -> str:
    """Say in a phrase what an estimate is, how it was made and where its lags run."""
    steps = " > ".join(name for name, _ in estimate.history)
    unit = f" {estimate.lag_unit}s" if estimate.lag_unit else ""
    reach = f"{estimate.lags[0]:.4g} to {estimate.lags[-1]:.6g}{unit}"
    return f"{estimate.kind} by {steps} at {len(estimate):,} lags, {reach}"


def derive(
    estimate: Estimate, step: str, values: Floats, settings: Mapping[str, Any], **changes: Any
) -> Estimate:
    """Return the result of a correction or transform, with that `step` on record."""
    history = (*estimate.history, (step, Record(settings)))
    params = {**estimate.params, **settings}
    return replace(estimate, values=values, params=params, history=history, **changes)


def has_even_lags(lags: Floats) -> bool:
    """Tell whether the lags are 0, d, 2d, ..."""
    even = np.linspace(0, lags[-1], len(lags))
    return bool(np.abs(lags - even).max() <= 1e-6 * lags[-1] / len(lags))


def require_even_lags(estimate: Estimate, who: str) -> None:
    """Raise unless the estimate has a value at each of the lags 0, d, 2d, ..."""
    if not has_even_lags(estimate.lags):
        start = ", ".join(f"{lag:g}" for lag in estimate.lags[:4])
        raise ValueError(
            f"{who} needs evenly spaced lags from 0, but these begin {start}. "
            "Estimate with max_lag= in place of lags=."
        )
    empty = np.isnan(estimate.values)
    if empty.any():
        raise ValueError(
            f"{who} needs a value at every lag, but lag {estimate.lags[empty][0]:g} is NaN, as no "
            'pairs support it. Use a smaller max_lag, missing="zero" or a wider bandwidth.'
        )
