"""The one internal type of a series, and the function that builds it from any input."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from covests_nb.core.arguments import Floats
from covests_nb.core.intake.containers import Observations, observations
from covests_nb.core.intake.timeline import Timeline, locate, plain_timeline
from covests_nb.core.intake.units import Length
from covests_nb.core.limits import MAX_GRID_LENGTH, require_within

# Times at random leave a gap of this many median spacings once in 2**50.
_VOID_STEPS = 50
# At irregular times each lag takes dozens of mesh cells, so a default must stop somewhere.
_MOST_IRREGULAR_LAGS = 20_000


@dataclass(frozen=True)
class Series:
    """A checked series.

    On a grid, `values` has one entry a step, NaN in the gaps. At irregular times it has only the
    observed values, `offsets` are their times from the first, and `irregularity` says why they
    are no grid. `step` and `offsets` are in `unit`, the unit of the lags.
    """

    values: Floats
    step: float
    unit: str | None
    n_observed: int
    low: float
    high: float
    n_missing: int = 0
    offsets: Floats | None = None
    irregularity: str = ""

    @property
    def length(self) -> int:
        """N: the length of the grid, or the number of observations at irregular times."""
        return len(self.values)

    @property
    def has_gaps(self) -> bool:
        """Whether `values` holds NaN."""
        return self.n_observed < self.length

    @property
    def longest_lag(self) -> int:
        """The largest `max_lag` that may be asked for."""
        if self.offsets is None:
            return self.length - 1
        return max(self.length - 1, math.floor(self.offsets[-1] / self.step * (1 + 1e-9)))

    @property
    def default_lag(self) -> int:
        """About N/4, counting a repeated time once, and at most half a cluster of times."""
        if self.offsets is None:
            return max(1, self.length // 4)
        spacings = np.diff(self.offsets)
        steps = min((np.count_nonzero(spacings) + 1) / 4, self.longest_lag, _MOST_IRREGULAR_LAGS)
        voids = np.flatnonzero(spacings > _VOID_STEPS * self.step)
        if spacings[voids].sum() > self.offsets[-1] / 2:
            clusters = self.offsets[np.r_[voids, -1]] - self.offsets[np.r_[0, voids + 1]]
            steps = min(steps, clusters.max() / self.step / 2)
        return max(1, int(steps))

    def require_grid(self, who: str) -> None:
        """Raise unless the series is on a grid."""
        if self.offsets is not None:
            raise ValueError(
                f"{who} needs values on a regular grid, but {self.irregularity}. "
                "adjusted_est and truncated_est work at any times."
            )

    def with_values(self, values: Floats) -> "Series":
        """Return other values, such as a resample, at the same times."""
        observed, low, high = _survey(values)
        return replace(self, values=values, n_observed=observed, low=low, high=high)


def read_input(x: Any, times: Any = None, step: Length | None = None) -> Series:
    """Check and convert a user's series. One that is already converted passes through."""
    if isinstance(x, Series):
        return x
    given = observations(x, times)
    observed, low, high = _survey(given.values)
    missing = len(given.values) - observed
    if missing:
        given = _trimmed(given)
    line = plain_timeline(step) if given.times is None else locate(given.times, step)
    values, offsets = _laid_out(given.values, line)
    missing += max(0, len(values) - len(given.values))
    return Series(
        values, line.step, line.unit, observed, low, high, missing, offsets, line.irregularity
    )


def _survey(values: Floats) -> tuple[int, float, float]:
    """Return the number observed, the least and the greatest; refuse too few, and infinity."""
    observed = len(values)
    low = values.min() if observed else np.nan
    if math.isnan(low):
        observed -= int(np.count_nonzero(np.isnan(values)))
        low = np.fmin.reduce(values, initial=np.inf)
    if observed < 2:
        has = "is empty" if len(values) == 0 else f"has {observed} observed of {len(values)} values"
        raise ValueError(f"x {has}, and an autocovariance needs at least 2.")
    high = np.fmax.reduce(values)
    if math.isinf(low) or math.isinf(high):
        position = int(np.isinf(values).argmax())
        raise ValueError(
            f"x holds {values[position]} at position {position}. "
            "Replace it with NaN to leave a gap."
        )
    return observed, float(low), float(high)


def _trimmed(given: Observations) -> Observations:
    present = ~np.isnan(given.values)
    kept = slice(int(present.argmax()), len(present) - int(present[::-1].argmax()))
    return replace(
        given, values=given.values[kept], times=None if given.times is None else given.times[kept]
    )


def _laid_out(values: Floats, line: Timeline) -> tuple[Floats, Floats | None]:
    if line.offsets is not None:
        present = ~np.isnan(values)
        return values[present], line.offsets[present]
    if line.positions is None or line.positions[-1] == len(values) - 1:
        return values, None
    length = int(line.positions[-1]) + 1
    widest = int(np.diff(line.positions).argmax())
    remedy = f"Use a longer step=, or check the times: the widest gap follows position {widest}."
    require_within(length, MAX_GRID_LENGTH, "grid points", remedy)
    on_grid = np.full(length, np.nan)
    on_grid[line.positions] = values
    return on_grid, None
