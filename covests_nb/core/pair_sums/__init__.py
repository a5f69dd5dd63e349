"""The double sums of Hall's estimator, without visiting all pairs. See docs/methods.md.

Every function here returns three rows, with one column for each lag t:
the sums over all i, j of ``x[i] x[j] K``, of ``K`` and of ``abs(K)``, at ``t - (t[i] - t[j])``.
"""

import numpy as np

from covests_nb.core.arguments import Floats
from covests_nb.core.intake import Series
from covests_nb.core.limits import MAX_HALL_WORK, require_within
from covests_nb.core.pair_sums import direct, grid, mesh
from covests_nb.core.pair_sums.pieces import Piece, split_kernel
from covests_nb.core.shapes import Shape

__all__ = ["pair_sums"]

_REMEDY = (
    'Use fewer or shorter lags, a wider bandwidth, kernel="gaussian", or check the times for a '
    "stray one."
)


def pair_sums(
    series: Series, deviations: Floats, lags: Floats, kernel: Shape, bandwidth: float
) -> Floats:
    """Return the three sums at increasing `lags`, for the kernel scaled to K(0) = 1."""
    near, *far = split_kernel(kernel, bandwidth, series, float(lags[-1]))
    if series.offsets is not None:
        points = mesh.Points(series.offsets, deviations, None, series.step)
        return _at_any_times(points, lags, [near, *far])
    observed = ~np.isnan(series.values) if series.has_gaps else None
    sums = grid.sums(deviations, observed, series.step, lags, near)
    if far:
        times = np.arange(series.length, dtype=np.float64)
        times *= series.step
        sums += _at_any_times(mesh.Points(times, deviations, observed, series.step), lags, far)
    return sums


def _at_any_times(points: mesh.Points, lags: Floats, pieces: list[Piece]) -> Floats:
    """Take the cheaper way for each piece of the kernel, once all are known to be affordable."""
    plans = [
        min(((way.work(points, lags, piece), way) for way in (direct, mesh)), key=lambda w: w[0])
        for piece in pieces
    ]
    require_within(sum(work for work, _ in plans), MAX_HALL_WORK, "kernel evaluations", _REMEDY)
    sums = np.zeros((3, len(lags)))
    for piece, (_, way) in zip(pieces, plans, strict=True):
        sums += way.sums(points, lags, piece)
    return sums
