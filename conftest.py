"""Settings shared by the tests and by the examples in docstrings."""

import matplotlib as mpl
import numpy as np
import pytest
from hypothesis import settings

import covests_nb as cv

mpl.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace: dict[str, object]) -> None:
    doctest_namespace.update(cv=cv, np=np)
