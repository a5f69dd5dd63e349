"""The public door: any container and any kind of time become one checked `Series`."""

from covests_nb.core.intake.series import Series, read_input
from covests_nb.core.intake.units import Length, lag_array, lag_label, to_length

__all__ = ["Length", "Series", "lag_array", "lag_label", "read_input", "to_length"]
