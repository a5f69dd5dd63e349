"""Applying an estimator, ours or a user's, to a series and then to its resamples."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from covests_nb.core.arguments import Floats, Integers, function_name, shown
from covests_nb.core.blocks import join_blocks
from covests_nb.core.estimators.standard import standard_est
from covests_nb.core.intake import Series
from covests_nb.core.lag_sums import lag_sums
from covests_nb.core.results import Estimate, as_estimate

# Settings chosen from the data are chosen once, so that every resample has the same estimator.
CHOSEN_FROM_DATA = ("bandwidth", "t1", "t2", "scale", "cutoff")
_POINTS_IN_A_QUICK_BATCH = 2**17
_SERIES_IN_A_BATCH = 16


@dataclass(frozen=True)
class Estimator:
    """A function with its options. Ours take the checked series; a user's gets a NumPy array."""

    function: Callable[..., Any]
    options: dict[str, Any]

    @classmethod
    def of(cls, function: Any, options: dict[str, Any]) -> "Estimator":
        """Check a function, looking through `functools.partial`."""
        if isinstance(function, partial) and not function.args:
            return cls.of(function.func, {**function.keywords, **options})
        if not callable(function):
            raise TypeError(
                f"estimator must be a function such as cv.tapered_est, not {shown(function)}."
            )
        return cls(function, options)

    @property
    def is_ours(self) -> bool:
        """Whether the function belongs to this package."""
        return str(getattr(self.function, "__module__", "")).startswith("covests_nb.core.")

    def __call__(self, series: Series) -> Estimate:
        """Estimate on a series. A user's function sees no times, so its lags count steps."""
        if self.is_ours:
            return as_estimate(self.function(series, **self.options))
        returned = self.function(series.values.copy(), **self.options)
        estimate = as_estimate(returned, "The result of estimator")
        if not isinstance(returned, Estimate):
            kind = self.options.get("kind", estimate.kind)
            estimate = Estimate(
                estimate.values, estimate.lags, None, kind, function_name(self.function)
            )
        in_steps = estimate.duration == series.length or (np.diff(estimate.lags) == 1).all()
        if estimate.lag_unit is None and in_steps:
            return replace(estimate, lags=estimate.lags * series.step, lag_unit=series.unit)
        return estimate

    def settled(self, estimate: Estimate) -> "Estimator":
        """Return this estimator with the settings that it chose for `estimate` held fixed."""
        if not self.is_ours:
            return self
        chosen = {key: estimate.params[key] for key in CHOSEN_FROM_DATA if key in estimate.params}
        return replace(self, options={**self.options, **chosen})


@dataclass(frozen=True)
class Resampler:
    """Turns block starts into resampled estimates. It pickles, to travel to a worker."""

    series: Series
    estimator: Estimator
    original: Estimate
    block_length: int

    @property
    def batch_size(self) -> int:
        """How many resamples to hold at once."""
        fitting = max(1, _POINTS_IN_A_QUICK_BATCH // self.series.length)
        return fitting if self._is_standard else min(fitting, _SERIES_IN_A_BATCH)

    @property
    def _is_standard(self) -> bool:
        is_tame = 1e-100 < self.series.high - self.series.low < 1e100
        return self.estimator.function is standard_est and not self.series.has_gaps and is_tame

    def __call__(self, starts: Integers) -> Floats:
        """Return one row of estimates for each row of starts; NaN where there is none."""
        resamples = join_blocks(self.series.values, starts, self.block_length)
        if self._is_standard:
            return self._all_at_once(resamples)
        return np.array([self._one(resample) for resample in resamples])

    def _one(self, resample: Floats) -> Floats:
        try:
            values = self.estimator(self.series.with_values(resample)).values
        except ValueError:
            # By chance a resample can be constant, or all gaps. A user's own errors must show.
            if self.estimator.is_ours or len(np.unique(resample[~np.isnan(resample)])) < 2:
                return np.full(len(self.original), np.nan)
            raise
        if len(values) != len(self.original):
            raise ValueError(
                f"estimator gave {len(self.original)} lags for the series, but {len(values)} for a "
                "resample. It must always give the same lags: fix its max_lag."
            )
        return values

    def _all_at_once(self, resamples: Floats) -> Floats:
        known_mean, original = self.estimator.options.get("mean"), self.original
        if known_mean is None:
            resamples -= resamples[:, :1].copy()  # makes a constant resample exactly zero
        resamples -= resamples.mean(axis=1, keepdims=True) if known_mean is None else known_mean
        sums = lag_sums(resamples, len(original) - 1)
        sums /= self.series.length if original.params["pd"] else original.n_pairs
        if original.kind == "autocorrelation":
            sums /= np.where(sums[:, :1] > 0, sums[:, :1], np.nan)
        return np.asarray(sums, np.float64)
