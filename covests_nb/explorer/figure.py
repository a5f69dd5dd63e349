"""The main chart as a matplotlib figure: for publication, and for readers without a kernel."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from covests_nb.core.results import Band
from covests_nb.explorer.state.data import Data
from covests_nb.explorer.state.exports import x_label
from covests_nb.explorer.state.scene import Scene
from covests_nb.plotting.axes import FIGURE_SIZE, draw_curve, labelled_axes, plain
from covests_nb.plotting.metrics import shade_area
from covests_nb.plotting.results import shade_band, to_png
from covests_nb.plotting.style import COLOURS, GREY, KIND_LABELS, pen

SCREEN_DPI = 90
_LEGEND_WIDTH = 110


class _SelfDisplayingFigure(Figure):
    """Shows in a notebook even if pyplot has never been used."""

    def _repr_png_(self) -> bytes:
        return to_png(self, SCREEN_DPI)


def make_figure(scene: Scene, band: Band | None) -> Figure:
    """Draw a scene."""
    figure = _SelfDisplayingFigure(figsize=FIGURE_SIZE, layout="constrained")
    ax = labelled_axes(figure.subplots(), x_label(scene), KIND_LABELS[scene.settings.view])
    for trace in scene.traces.values():
        style: dict[str, Any] = {"color": "black", "linestyle": "-", "linewidth": 1.1}
        style = style if trace.pen is None else pen(trace.pen).style
        draw_curve(ax, trace.x, trace.y, label=plain(trace.name), **style)
    if band is not None:
        shade_band(band, ax, COLOURS[0])
    if band is not None and band.mean is not None:
        draw_curve(
            ax,
            band.lags,
            band.mean,
            label="bootstrap mean",
            color=GREY,
            linestyle="--",
            linewidth=1,
        )
    if not scene.is_spectrum:
        ax.set_xlim(scene.lag_range)
        if scene.comparison is not None:
            shade_area(scene.comparison, ax)
    ax.set_title(plain(_title(scene.data)), loc="left", fontsize="medium")
    if labels := ax.get_legend_handles_labels()[1]:
        columns = _most_columns(labels)
        figure.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize="small")
    return figure


def _title(data: Data) -> str:
    """Say what was analysed: the source, its column, the transforms and the window."""
    source = data.source
    parts = dict.fromkeys([source.title, source.choices.get("column", source.title)])
    window = [
        f"{word} {end}"
        for word, end in zip(("from", "to"), data.window or (), strict=False)
        if end is not None
    ]
    return ", ".join(filter(None, [*parts, *data.transform, " ".join(window)]))


def _most_columns(labels: list[str]) -> int:
    widths = [len(label) + 8 for label in labels]  # in letters, with the sample of the line
    fitting = (
        count
        for count in range(1, len(labels) + 1)
        if sum(column.max() for column in np.array_split(widths, count)) <= _LEGEND_WIDTH
    )
    return max(fitting, default=1)
