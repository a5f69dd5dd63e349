"""Politis and White's block length."""

from covests_nb.core.intake import Series


def automatic_block_length(series: Series) -> int:
    """Return the block length."""
    raise NotImplementedError
