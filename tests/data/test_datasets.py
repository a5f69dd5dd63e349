import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import covests_nb as cv


def test_sunspots_are_those_of_r():
    reference = json.loads((Path(__file__).parents[1] / "core" / "covests_r.json").read_text())
    sunspots = cv.datasets.sunspots()
    assert sunspots.tolist() == reference["arrays"]["sunspots"]
    assert sunspots.index.tolist() == list(range(1700, 1989))


def test_unemployment_is_739_monthly_changes():
    changes = cv.datasets.unemployment()
    assert (len(changes), changes.index[-1]) == (739, pd.Timestamp("2009-08-01"))
    assert (2034 + changes.cumsum()).iloc[:2].tolist() == [2328, 2399]
    assert cv.standard_est(changes).lag_unit == "month"


def test_preparing_applies_the_window_and_then_each_transform():
    series = pd.Series(
        np.exp(np.arange(24) ** 2 / 100),
        pd.date_range("2020", periods=24, freq="MS", tz="Asia/Tokyo"),
    )
    prepared = cv.prepare_series(
        series, window=("2020-03-01", None), transform=["log", "difference"]
    )
    assert_allclose(prepared, np.log(series.iloc[2:]).diff())
    assert_allclose(cv.prepare_series(prepared, transform="detrend").iloc[1:], 0, atol=1e-12)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"transform": "log"}, "positive values, but at 1711"),
        ({"transform": "sqrt"}, "transform='sqrt'"),
        ({"window": (2000, 2010)}, "from 1700 to 1988"),
        ({"window": 1800}, "must be a pair"),
    ],
)
def test_preparing_says_what_is_wrong(options, message):
    with pytest.raises(ValueError, match=message):
        cv.prepare_series(cv.datasets.sunspots(), **options)
