"""Settings shared by the tests and by the examples in docstrings."""

import numpy as np
import pytest
from hypothesis import settings
from matplotlib import pyplot

import covests_nb as cv

# Importing pyplot also builds the font cache, which a notebook would announce in its output.
pyplot.switch_backend("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace: dict[str, object]) -> None:
    doctest_namespace.update(cv=cv, np=np)
