"""The paper's formulas written out slowly, sharing no code with the package."""

from itertools import pairwise

import numpy as np
from scipy import integrate, interpolate, linalg, special

KERNELS = {
    "gaussian": lambda u: np.exp(-(u**2)),
    "wave": lambda u: np.sinc(u / np.pi),
    "rational_quadratic": lambda u: 1 - u**2 / (u**2 + 1),
    "bessel_j": lambda u: np.where(u == 0, 1, 2 * special.j1(u) / np.where(u == 0, 1, u)),
}


def standard(x, max_lag, pd):
    n, d = len(x), np.asarray(x) - np.nanmean(x)
    values = []
    for h in range(max_lag + 1):
        products = [d[j] * d[j + h] for j in range(n - h) if not np.isnan(d[j] * d[j + h])]
        values.append(np.mean(products) * (1 - h / n if pd else 1) if products else np.nan)
    return np.array(values)


def hall(x, times, lags, bandwidth, kernel):
    """Return the estimate and the sum of weights."""
    d = np.asarray(x) - np.mean(x)
    products, distances = np.outer(d, d), np.subtract.outer(times, times)
    weights = (kernel((t - distances) / bandwidth) for t in lags)
    sums = np.array([((products * w).sum(), w.sum()) for w in weights])
    return sums[:, 0] / np.where(sums[:, 1] == 0, np.nan, sums[:, 1]), sums[:, 1]


def tapered(x, max_lag, rho, window):
    def a(u):
        return a(1 - u) if u > 0.5 else window(2 * u / rho) if u < rho / 2 else 1

    n, d = len(x), np.asarray(x) - np.mean(x)
    w = [a((j + 0.5) / n) for j in range(n)]
    sums = [
        sum(d[j] * d[j + h] * w[j] * w[j + h] for j in range(n - h)) for h in range(max_lag + 1)
    ]
    return np.array(sums) / sum(weight**2 for weight in w)


def spline_basis(distances, p, m):
    knots = np.arange(-p + 1, m + p + 1) / (m + 1)

    def f(j, x):
        spline = interpolate.BSpline.basis_element(knots[j : j + p + 1], extrapolate=False)
        edges = np.unique(np.clip(knots[j : j + p + 1], 0, 1))
        return (m + 1) * sum(
            integrate.quad(lambda t: t**x * spline(t), a, b, epsabs=0, epsrel=1e-11, limit=200)[0]
            for a, b in pairwise(edges)
        )

    return np.array([[f(j, h**2) for j in range(m + p)] for h in distances])


def pacf(row):
    return [
        np.linalg.solve(linalg.toeplitz(row[:h]), row[1 : h + 1])[-1] for h in range(1, len(row))
    ]


def smallest_eigenvalue(row):
    """Return it as a share of the largest."""
    eigenvalues = np.linalg.eigvalsh(linalg.toeplitz(np.asarray(row)))
    return eigenvalues[0] / eigenvalues[-1]


def autoregression(phi, n, seed):
    noise = np.random.default_rng(seed).standard_normal(n + 200)
    for t in range(1, len(noise)):
        noise[t] += phi * noise[t - 1]
    return noise[200:]
