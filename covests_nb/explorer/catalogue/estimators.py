"""The estimators on offer. To add one to the explorer, add its entry here."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from covests_nb.core.arguments import check_choice, function_name
from covests_nb.core.estimators.flat_top import flat_top_est
from covests_nb.core.estimators.hall import adjusted_est, truncated_est
from covests_nb.core.estimators.kernel_corrected import corrected_est
from covests_nb.core.estimators.splines import splines_est
from covests_nb.core.estimators.standard import standard_est
from covests_nb.core.estimators.tapered import tapered_est
from covests_nb.core.kernels import KERNELS, SYMMETRIC_KERNELS
from covests_nb.core.windows import WINDOWS
from covests_nb.explorer.catalogue import previews
from covests_nb.explorer.catalogue.controls import (
    Choice,
    Control,
    Flag,
    Number,
    Reach,
    between,
    shape_controls,
)

Options = Mapping[str, Any]
# These are the same for all curves, so the explorer sets them.
SHARED_OPTIONS = ("times", "step", "max_lag", "lags", "kind")


@dataclass(frozen=True)
class Entry:
    """An estimator, the words that explain it, and its controls for given options."""

    function: Callable[..., Any]
    label: str
    summary: str
    strengths: str = ""
    limits: str = ""
    controls: Callable[[Options], list[Control]] = lambda _: []
    preview: Callable[[Options, Reach], previews.Preview] | None = None
    needs_grid: bool = True

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """Each option that a curve may set, with the default that the function gives it."""
        if self.function not in _BY_FUNCTION:
            return {}
        parameters = list(inspect.signature(self.function).parameters.values())[1:]
        return {each.name: each.default for each in parameters if each.name not in SHARED_OPTIONS}


def length(
    key: str, label: str, help_text: str, span: Callable[[Reach], tuple[float, float]]
) -> Number:
    """Return the control of a length that is chosen from the data unless it is set."""
    return Number(key, label, help_text, span, unit="lag", logarithmic=True, automatic=True)


def damping_controls(prefix: str, options: Options) -> list[Control]:
    """Return the controls of a kernel that multiplies an estimate."""
    key = f"{prefix}kernel"
    return [
        *shape_controls(
            key, "Damping", "The shape of the fall toward zero.", KERNELS, options.get(key)
        ),
        length(
            f"{prefix}scale",
            "Damping scale",
            "Shorter removes more waves, and more of any real memory.",
            lambda reach: (reach.step, reach.series.length * reach.step),
        ),
    ]


def _hall_controls(options: Options) -> list[Control]:
    return [
        length(
            "bandwidth",
            "Bandwidth",
            "Wider is smoother, but flattens peaks and lowers the variance.",
            lambda reach: (reach.step / 10, max(reach.last_lag / 4, 2 * reach.step)),
        ),
        *shape_controls(
            "kernel",
            "Kernel",
            "How nearby lags are weighted.",
            SYMMETRIC_KERNELS,
            options["kernel"],
        ),
    ]


def _truncated_controls(options: Options) -> list[Control]:
    def span(reach: Reach) -> tuple[float, float]:
        return reach.step / 2, 1.5 * reach.last_lag

    return [
        length("t1", "Fall from", "t1: up to this lag, the curve is Hall's.", span),
        length("t2", "Zero from", "t2: from this lag on, the curve is zero.", span),
        *_hall_controls(options),
    ]


def _tapered_controls(options: Options) -> list[Control]:
    return [
        Number(
            "rho", "Share tapered", "rho: half of this share fades at each end.", between(0.01, 1)
        ),
        *shape_controls(
            "window", "Window", "How the weight rises from 0 to 1.", WINDOWS, options["window"]
        ),
    ]


def _spline_controls(options: Options) -> list[Control]:
    bases = {None: "Standard, N \N{MINUS SIGN} h", "tapered_est": "Tapered", "adjusted_est": "Hall"}
    weights = {"pairs": "Number of pairs", "cressie": "Cressie's"}
    return [
        length(
            "scale",
            "Scale",
            "The unit of lag for the basis; the paper's is 1.",
            lambda reach: (reach.step / 4, 2 * reach.last_lag),
        ),
        Number("p", "Order", "p: the order of the B-splines.", between(1, 6), whole=True),
        Number("m", "Inner knots", "m: more knots give more freedom.", between(0, 10), whole=True),
        Choice("base", "Fitted to", "The estimate that the curve is fitted to.", bases),
        Choice(
            "weights",
            "Weights",
            "Cressie's depend on the unit of the values.",
            weights,
            advanced=True,
        ),
    ]


_DIVISOR = Flag(
    "pd", "Divide by N, not N \N{MINUS SIGN} h", "N keeps it valid; N - h is less biased."
)
_CUTOFF = Number(
    "cutoff",
    "Cut-off",
    "Lags are kept up to here, and fade to zero at twice this.",
    lambda reach: (0, max(1, reach.max_lag)),
    unit="step",
    whole=True,
    automatic=True,
)

_ENTRIES = (
    Entry(
        standard_est,
        "Standard",
        "The mean product of values a lag apart.",
        "Simple, and what other software reports.",
        "Waves at long lags are noise. The autocorrelations always sum to -1/2.",
        lambda _: [_DIVISOR],
    ),
    Entry(
        adjusted_est,
        "Hall",
        "A weighted mean of products at nearby lags.",
        "Works at irregular times, and for long memory.",
        "Not valid without a correction. A wide bandwidth blurs detail.",
        _hall_controls,
        previews.smoothing,
        needs_grid=False,
    ),
    Entry(
        truncated_est,
        "Truncated Hall",
        "Hall's estimate, brought down to zero.",
        "Removes the noise at long lags, at any times.",
        "Only for short memory: it erases what lies past its end.",
        _truncated_controls,
        previews.smoothing,
        needs_grid=False,
    ),
    Entry(
        tapered_est,
        "Tapered",
        "Gives the ends of the series less weight.",
        "Valid, with less bias from the edges and less spectral leakage.",
        "Strong tapering wastes data, and shrinks long lags.",
        _tapered_controls,
        previews.tapering,
    ),
    Entry(
        splines_est,
        "Splines",
        "A smooth falling curve, fitted to an estimate.",
        "Valid at every lag, with little noise.",
        "Never negative, so it cannot show cycles.",
        _spline_controls,
        needs_grid=False,
    ),
    Entry(
        corrected_est,
        "Kernel-corrected",
        "The standard estimate, damped by a kernel.",
        "Valid, and free of waves at long lags.",
        "Damps real long memory too.",
        lambda options: [*damping_controls("", options), _DIVISOR],
        previews.damping,
    ),
    Entry(
        flat_top_est,
        "Flat-top",
        "Keeps the significant lags and fades the rest.",
        "Valid, automatic, and unbiased at the lags it keeps.",
        "Can miss a seasonal peak that follows a quiet stretch.",
        lambda _: [_CUTOFF],
        previews.fading,
    ),
)
ESTIMATORS = {entry.function.__name__: entry for entry in _ENTRIES}
_BY_FUNCTION = {entry.function: entry for entry in _ENTRIES}


def entry_for(estimator: Any) -> Entry:
    """Return the entry for a name or a function; a user's own function gets a bare one."""
    if not callable(estimator):
        check_choice(estimator, "estimator", ESTIMATORS)
        return ESTIMATORS[estimator]
    own = Entry(estimator, function_name(estimator), "Your own function.", needs_grid=False)
    return next((entry for entry in _ENTRIES if entry.function is estimator), own)
