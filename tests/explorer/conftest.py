import pytest

import covests_nb as cv


@pytest.fixture
def explore():
    """Return `cv.CovExplorer`, closing what it made when the test ends."""
    made = []

    def make(*args, **kwargs):
        made.append(cv.CovExplorer(*args, **kwargs))
        return made[-1]

    yield make
    for explorer in made:
        explorer.close()
