"""Settings chosen from the data."""

from covests_nb.core.estimators.hall_ratio import HallCurve
from covests_nb.core.estimators.request import Request
from covests_nb.core.shapes import Shape


def choose_bandwidth(request: Request, kernel: Shape) -> float:
    """Return Hall's bandwidth."""
    return request.series.step / 2


def choose_truncation(curve: HallCurve, t1: float | None, t2: float | None) -> tuple[float, float]:
    """Return the truncation points, keeping the one that is given."""
    start = t1 or (t2 / 2 if t2 else curve.request.series.step * 10)
    return start, t2 or 2 * start
