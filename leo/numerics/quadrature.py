"""The module's numerical rules. The appendix on the numerical method explains them."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from scipy.special import roots_jacobi

from .parameters import Array, Numeric
from .progress import warn

NODES = 32
MAX_HALVINGS = 60
MAX_PANELS = 512  # per integral, at one depth

_LOBATTO = np.r_[-1, roots_jacobi(NODES - 2, 1, 1)[0], 1]
_TO_SERIES = np.linalg.inv(legendre.legvander(_LOBATTO, NODES - 1))
_WEIGHTS = 2 * _TO_SERIES[0]
_SLOPE = legendre.legvander(_LOBATTO, NODES - 2) @ legendre.legder(_TO_SERIES)
_INCREMENTS = (_WEIGHTS[:, None] * _SLOPE).T
_TAIL = _TO_SERIES[-2:].T


def stieltjes(
    curves: Callable[[Array, Array], tuple[Array, Array]],
    edges: Array,
    tolerance: float,
    floor: Numeric,
) -> Array:
    """Integrate f dg over each row of sorted `edges`, for monotone f and g.

    `curves(rows, x)` returns f and g at `x`, whose lines belong to those rows. A panel
    is halved until its error is below `tolerance * max(floor, largest |f g| seen)`.
    Monotone curves cannot hide a step between two nodes, as a density can hide a spike.
    """
    count = len(edges)
    total = np.zeros(count)
    scale = np.full(count, floor, dtype=float)
    rows, columns = np.nonzero(np.diff(edges) > 0)
    left, right = edges[rows, columns], edges[rows, columns + 1]
    for depth in range(MAX_HALVINGS + 1):
        if not rows.size:
            break
        x = left[:, None] + (right - left)[:, None] * ((1 + _LOBATTO) / 2)
        x[:, -1] = right  # rounding must not lose a step that stands on an edge
        f, g = curves(rows, x)
        largest = np.abs(f * g).max(axis=1)
        if not np.isfinite(largest).all():
            raise ValueError("the sky or the fading law returned a non-finite value")
        np.maximum.at(scale, rows, largest)
        g = g - g[:, :1]
        error = np.abs(f @ _TAIL).sum(axis=1) * np.abs(g[:, -1])
        error += np.abs(g @ _TAIL).sum(axis=1) * np.abs(f[:, -1] - f[:, 0])
        split = error > tolerance * scale[rows]
        stuck = split & (
            (np.bincount(rows)[rows] > MAX_PANELS) | (depth == MAX_HALVINGS)
        )
        if stuck.any():
            warn(
                "the sky or the fading law is too rough for the usual accuracy; the "
                f"error may reach {np.bincount(rows, error * stuck).max():.0e}",
                RuntimeWarning,
            )
            split &= ~stuck
        value = np.einsum("ij,ij->i", f, g @ _INCREMENTS)
        total += np.bincount(rows, value * ~split, count)
        middle = (left + right)[split] / 2
        rows = np.tile(rows[split], 2)
        left, right = np.r_[left[split], middle], np.r_[middle, right[split]]
    return total


def widened(edges: Array) -> Array:
    """Start just short of the first, in case a satellite stays at exactly that one."""
    return np.hstack([np.nextafter(edges[:, :1], 0), edges[:, 1:]])


def tabulate(
    falling: Callable[[Array], Array], end: float, tolerance: float
) -> tuple[Array, Array]:
    """Sample a falling curve on [0, end] until straight lines follow it.

    `tolerance` is relative to the curve's whole drop.
    """
    x = np.linspace(0, end, 17)
    y = falling(x)
    drop = max(y[0] - y[-1], 1e-9)
    for _ in range(MAX_HALVINGS // 2):
        width, fall = np.diff(x), -np.diff(y)
        bend = np.pad(np.abs(np.diff(fall / width)), 1, "edge")
        # Generous on a smooth arc, so that it also holds at a square-root corner.
        error = np.minimum(np.maximum(bend[:-1], bend[1:]) * width, fall)
        rough = np.flatnonzero(error > tolerance * drop)
        if not rough.size:
            break
        middle = x[rough] + width[rough] / 2
        x, y = np.insert(x, rough + 1, middle), np.insert(y, rough + 1, falling(middle))
    return x, np.minimum.accumulate(np.maximum(y, y[-1]))


def gauss(count: int) -> tuple[Array, Array]:
    """Gauss-Legendre nodes and weights on [0, 1]."""
    nodes, weights = legendre.leggauss(count)
    return (1 + nodes) / 2, weights / 2


def tidied(value: Array, low: Numeric, high: Numeric, accuracy: float) -> Array:
    """Clip a result to its known bounds, and warn if that is more than its accuracy."""
    clipped = np.clip(value, low, high)
    if (excess := np.abs(value - clipped).max(initial=0)) > accuracy:
        warn(
            f"a result was {excess:.0e} outside its possible range, and was clipped. "
            "Check that the sky's, and the fading's, methods describe one law.",
            RuntimeWarning,
        )
    return clipped
