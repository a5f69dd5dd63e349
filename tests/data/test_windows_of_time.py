import datetime

import numpy as np
import pandas as pd
import pytest

import covests_nb as cv

HOURS = pd.date_range("2019-12-30", "2020-02-02", freq="h")


@pytest.mark.parametrize("zone", [None, "Europe/Rome"])
@pytest.mark.parametrize(
    ("end", "last"),
    [
        (2019, "2019-12-31 23:00"),
        ("2020-01", "2020-01-31 23:00"),
        (pd.Period("2020-01"), "2020-01-31 23:00"),
        ("2020-01-03", "2020-01-03 23:00"),
        (datetime.date(2020, 1, 3), "2020-01-03 23:00"),
        ("2020-01-03 00:00", "2020-01-03 00:00"),
        (pd.Timestamp("2020-01-03"), "2020-01-03 00:00"),
    ],
)
def test_a_last_period_is_kept_whole_and_a_last_instant_is_exact(end, last, zone):
    x = pd.Series(np.sin(np.arange(len(HOURS))), HOURS.tz_localize(zone))
    assert cv.prepare_series(x, window=(None, end)).index[-1] == pd.Timestamp(last, tz=zone)

    explorer = cv.CovExplorer(x, curves=["standard_est"])
    explorer.window = (None, end)
    explorer.settings = explorer.settings
    explorer.close()
    assert explorer.window[1] == pd.Timestamp(last, tz=zone)
    assert explorer.estimates["Standard"].n_pairs[0] == len(x[:last])


@pytest.mark.parametrize("text", ["01/02/2020", "soon"])
def test_an_unclear_date_is_refused(text):
    with pytest.raises(ValueError, match="with the year first"):
        cv.prepare_series(np.arange(len(HOURS)), times=HOURS, window=(text, None))
