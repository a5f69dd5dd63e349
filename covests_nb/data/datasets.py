"""The two real series of the paper's examples."""

from importlib.resources import files

import pandas as pd

__all__ = ["sunspots", "unemployment"]


def _read(name: str) -> "pd.Series[float]":
    with (files("covests_nb.data") / "bundled" / name).open("rb") as file:
        return pd.read_csv(file, comment="#", index_col=0).iloc[:, 0].astype(float)


def sunspots() -> "pd.Series[float]":
    """Return the yearly mean sunspot numbers for 1700 to 1988, as in R's ``sunspot.year``.

    The figures are those of WDC-SILSO, Royal Observatory of Belgium, before their 2015 revision.

    Returns
    -------
    pandas.Series
        289 values, indexed by the integer year.

    Examples
    --------
    >>> float(cv.datasets.sunspots()[1957])
    190.2
    """
    return _read("sunspots.csv")


def unemployment() -> "pd.Series[float]":
    """Return the monthly changes in the number of unemployed people in the US, in thousands.

    They are the differences of the Bureau of Labor Statistics' seasonally adjusted level from
    January 1948 to August 2009. The paper gives only the length of its series, so this span is
    our inference, and the figures may have been revised since.

    Returns
    -------
    pandas.Series
        739 values, indexed by the first day of the month that each change leads to.

    Examples
    --------
    >>> cv.datasets.unemployment().head(2).tolist()
    [294.0, 71.0]
    """
    level = _read("unemployment.csv")
    level.index = pd.to_datetime(level.index, format="%Y-%m")
    return level.diff().iloc[1:].rename("unemployment change")
