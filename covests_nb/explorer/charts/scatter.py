"""The scatter of x(t) against x(t + h), at the lag under the cursor."""

import numpy as np

from covests_nb.explorer.charts.chart import Chart
from covests_nb.explorer.state.pairs import pairs_at
from covests_nb.explorer.state.scene import Scene

_MOST_POINTS = 1200


class ScatterChart(Chart):
    """Dots drawn as one broken line with round ends, which repaints far faster than a Scatter."""

    def __init__(self) -> None:
        super().__init__(x_ticks=3, y_ticks=3)
        self._dots = self.new_line("var(--cv-pen-0)", 3, opacities=[0.6])
        self.figure.marks = [self._dots]
        self._shown: tuple[object, ...] = ()

    def show(self, scene: Scene) -> None:
        """Draw the pairs at a scene's cursor."""
        if self._shown == (scene.data, scene.cursor):
            return
        self._shown, series = (scene.data, scene.cursor), scene.data.series
        room = 0.05 * (series.high - series.low) or 1.0
        for axis in (self.x, self.y):
            axis.span((series.low - room, series.high + room))
        x, y = pairs_at(series, scene.cursor, _MOST_POINTS)
        self.draw(self._dots, np.repeat(x, 2), np.c_[np.full(len(y), np.nan), y].ravel())
