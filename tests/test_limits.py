"""Past a limit, the refusal comes before the allocation: tried under a cap on memory."""

import subprocess
import sys

import pytest

SCRIPT = """
import resource
import numpy as np
import covests_nb as cv

x = np.sin(np.arange(300_000) ** 1.5)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 500_000_000,) * 2)
for call in [
    lambda: cv.standard_est(range(10**10)),
    lambda: cv.standard_est([1, 2, 3], times=[0, 1, 10**10], step=1),
    lambda: cv.standard_est(x).to_matrix(),
    lambda: cv.nearest_pd(cv.standard_est(x)),
    lambda: cv.to_pacf(cv.standard_est(x)),
    lambda: cv.block_bootstrap(x, n_bootstrap=10**4),
    lambda: cv.confidence_band(x, max_lag=200_000),
    lambda: cv.splines_est(x, lags=np.arange(2e6), m=50),
    lambda: cv.adjusted_est(x, times=x, lags=np.arange(1e5) / 1e5, bandwidth=1e-9),
    lambda: cv.simulate(times=np.sort(x)),
    lambda: cv.compare_estimators(n_series=10**7),
]:
    try:
        call()
    except ValueError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set through /proc and RLIMIT_AS")
def test_refusals_name_the_limit_and_a_remedy():
    run = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stderr
    messages = run.stdout.splitlines()
    assert len(messages) == SCRIPT.count("lambda:")
    for message in messages:
        finding, _, remedy = message.partition(". ")
        assert "the limit is" in finding
        assert remedy
