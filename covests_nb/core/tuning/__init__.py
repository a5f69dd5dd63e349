"""Settings chosen from the data. None depends on the unit of the values or of the times."""

from covests_nb.core.tuning.bandwidth import choose_bandwidth
from covests_nb.core.tuning.block_length import choose_automatic_block_length
from covests_nb.core.tuning.cutoff import choose_cutoff
from covests_nb.core.tuning.truncation import choose_truncation

__all__ = [
    "choose_automatic_block_length",
    "choose_bandwidth",
    "choose_cutoff",
    "choose_truncation",
]
