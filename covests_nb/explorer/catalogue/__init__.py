"""What the explorer offers, as data: controls, generated code and settings all come from here."""

from covests_nb.explorer.catalogue.controls import Choice, Control, Flag, Number, Reach
from covests_nb.explorer.catalogue.estimators import ESTIMATORS, Entry, entry_for
from covests_nb.explorer.catalogue.examples import DATASETS, PROCESSES
from covests_nb.explorer.catalogue.finishing import (
    AFTER_ESTIMATING,
    CORRECTIONS,
    finishing_controls,
)
from covests_nb.explorer.catalogue.views import BANDS, METRIC_LABELS, VIEWS

__all__ = [
    "AFTER_ESTIMATING",
    "BANDS",
    "CORRECTIONS",
    "DATASETS",
    "ESTIMATORS",
    "METRIC_LABELS",
    "PROCESSES",
    "VIEWS",
    "Choice",
    "Control",
    "Entry",
    "Flag",
    "Number",
    "Reach",
    "entry_for",
    "finishing_controls",
]
