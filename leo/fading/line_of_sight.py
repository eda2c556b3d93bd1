"""Rician and shadowed-Rician fading, whose tails are tabulated (Chapters 4 and 11)."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import special
from scipy.interpolate import PPoly, make_interp_spline

from ..numerics.parameters import Array, Numeric, common_shape, number
from ..numerics.quadrature import gauss
from ..numerics.sweeps import BATCH, each_case
from .laws import Fading, with_scatter


class LineOfSight(Fading):
    """A direct path plus Gaussian scatter, with tails tabulated from the density.

    SciPy's own Rician tails are slow, overflow, or lose small values. Amplitudes here
    are in units of the scatter's standard deviation.
    """

    @abstractmethod
    def _scatter_variance(self) -> Numeric: ...

    @abstractmethod
    def _direct_amplitudes(self) -> tuple[Numeric, Numeric]:
        """Bounds on the direct path, broken with probability 1e-100 at most."""

    @abstractmethod
    def _density(self, amplitude: Array) -> Array: ...

    def tail(self, gain: Array, upper: bool) -> Array:
        log_odds = each_case(_log_odds, gain, self)
        return special.expit(-log_odds if upper else log_odds)


def _log_odds(gain: Array, law: LineOfSight) -> Array:
    spline = _odds_table(law)
    power = gain / law._scatter_variance()
    amplitude = np.sqrt(power)
    first, last = spline.x[0], spline.x[-1]
    with np.errstate(divide="ignore"):
        log_odds = spline(np.clip(amplitude, first, last)) + np.log(power)
    log_odds[amplitude > last] = np.inf
    if first > 1e-6:
        log_odds[amplitude < first] = -np.inf
    return log_odds


@lru_cache(maxsize=BATCH)
def _odds_table(law: LineOfSight) -> PPoly:
    """ln(cdf / sf / amplitude^2): smooth down to zero, and it holds both tails."""
    low, high = law._direct_amplitudes()
    start, stop = max(low - 22, 0), high + 22
    edges = np.linspace(start, stop, int((stop - start) / 0.04))
    edges = np.insert(edges, 1, start + 1e-8)
    nodes, weights = gauss(6)
    width = np.diff(edges)
    with np.errstate(all="ignore"):
        mass = law._density(edges[:-1, None] + width[:, None] * nodes) @ weights * width
    if not abs(mass.sum() - 1) < 1e-9:
        raise ValueError(
            f"the density of {law} overflows; use Rician for so large an m"
        )
    below, above = np.cumsum(mass)[:-1], np.cumsum(mass[::-1])[::-1][1:]
    kept = np.minimum(below, above) > 1e-90
    amplitude = edges[1:-1][kept]
    values = np.log(below[kept] / above[kept] / amplitude**2)
    return PPoly.from_spline(make_interp_spline(amplitude, values, k=5))


@dataclass(frozen=True, eq=False)
class Rician(LineOfSight):
    """Rician fading: a steady direct wave plus Gaussian scatter.

    Eqs. (23) and (24) as printed are `Rician(k, mean=2 * k + 2)` (Chapter 4).

    Args:
        k: The direct power over the scattered power (linear, not dB), up to 1e8.
        mean: The mean power gain (linear).

    >>> import leo
    >>> round(leo.Rician(100).sf(1.0), 3)
    0.486
    """

    k: Numeric
    mean: Numeric = 1

    if TYPE_CHECKING:

        def __init__(self, k: ArrayLike, mean: ArrayLike = 1) -> None: ...

    def __post_init__(self) -> None:
        self.check_field("k", 0, 1e8, "[]")
        self.check_field("mean", 0)
        common_shape(self)

    def _scatter_variance(self) -> Numeric:
        return self.mean / (2 * self.k + 2)

    def _direct_amplitudes(self) -> tuple[Numeric, Numeric]:
        return np.sqrt(2 * self.k), np.sqrt(2 * self.k)

    def _density(self, amplitude: Array) -> Array:
        direct = np.sqrt(2 * self.k)
        bell = np.exp(-((amplitude - direct) ** 2) / 2)
        return amplitude * bell * special.i0e(amplitude * direct)

    def laplace(self, s: Array) -> Array:
        """E[exp(-s G)]: Eq. (5.4)."""
        scatter = 1 / (1 + s * self.mean / (self.k + 1))
        return scatter * np.exp(-s * scatter * self.mean * self.k / (self.k + 1))

    def sample(self, rng: Generator, shape: tuple[int, ...]) -> Array:
        scattered = self.mean / (self.k + 1)
        return with_scatter(rng, shape, self.k * scattered, scattered)


@dataclass(frozen=True, eq=False)
class ShadowedRician(LineOfSight):
    """Scatter of power 2b around a Nakagami-m direct path of power `omega`.

    The mean gain is 2b + omega. (0.126, 10.1, 0.835) is average shadowing (Chapter 11).

    Args:
        b: Half of the mean scattered power (linear).
        m: The shape of the direct power's gamma law.
        omega: The mean direct power (linear).
    """

    b: Numeric
    m: Numeric
    omega: Numeric

    if TYPE_CHECKING:

        def __init__(self, b: ArrayLike, m: ArrayLike, omega: ArrayLike) -> None: ...

    def __post_init__(self) -> None:
        self.check_field("b", 0)
        self.check_field("m", 0)
        self.check_field("omega", 0, ends="[)")
        common_shape(self)
        # The table's length grows with the square root of this ratio.
        number("omega / (b * m)", self.omega / (self.b * self.m), 0, 1e6, "[]")

    def _scatter_variance(self) -> Numeric:
        return self.b

    def _direct_amplitudes(self) -> tuple[Numeric, Numeric]:
        strongest = special.gammainccinv(self.m, 1e-100) * self.omega / self.m
        return 0.0, np.sqrt(strongest / self.b)

    def _density(self, amplitude: Array) -> Array:
        ratio = self.omega / (2 * self.b * self.m)
        power = amplitude**2 / 2
        # Kummer's transformation takes the exponential growth out of 1F1(m; 1; x).
        series = special.hyp1f1(1 - self.m, 1, -power * ratio / (1 + ratio))
        exponent = -self.m * np.log1p(ratio) - power / (1 + ratio)
        return amplitude * np.exp(exponent + np.log(series))

    def laplace(self, s: Array) -> Array:
        """E[exp(-s G)]."""
        scatter = 1 / (1 + 2 * self.b * s)
        direct = special.log1p(s * scatter * self.omega / self.m)
        return scatter * np.exp(-self.m * direct)

    def sample(self, rng: Generator, shape: tuple[int, ...]) -> Array:
        direct = rng.gamma(self.m, self.omega / self.m, shape)
        return with_scatter(rng, shape, direct, 2 * self.b)
