"""A simulation's samples, and the estimates that are made from them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from .legacy.late_fields import LateField
from .numerics.parameters import (
    Array,
    Numeric,
    common_shape,
    number,
    plain,
    whole,
    whole_numbers,
)
from .numerics.units import warn_of_distance

AGREEMENT = 4.5
_Z95 = ndtri(0.975)


@dataclass(frozen=True, eq=False)
class Estimate:
    """A simulated value, with its uncertainty in the same unit.

    Probabilities get Wilson's interval, which stays honest at 0 and 1.

    Args:
        value: The estimate.
        standard_error: Its standard deviation from run to run.
        low: The lower end of its 95% interval.
        high: The upper end.
    """

    value: Numeric
    standard_error: Numeric
    low: Numeric
    high: Numeric

    @classmethod
    def from_counts(cls, hits: ArrayLike, samples: int) -> Estimate:
        """Returns the probability of an event seen `hits` times in `samples` trials."""
        samples = whole("samples", samples, 1)
        share = number("hits", hits, 0, samples, "[]") / samples
        error = np.sqrt(share * (1 - share) / samples)
        pull = _Z95**2 / samples
        centre = (share + pull / 2) / (1 + pull)
        margin = _Z95 * np.sqrt(error**2 + pull / (4 * samples)) / (1 + pull)
        low = np.clip(centre - margin, 0, share)
        high = np.clip(centre + margin, share, 1)
        return cls(*map(plain, (share, error, low, high)))

    @classmethod
    def from_samples(cls, samples: ArrayLike) -> Estimate:
        """Returns the mean of independent `samples`, which lie along the last axis."""
        draws = np.atleast_1d(number("samples", samples))
        if draws.shape[-1] < 2:
            raise ValueError("samples must hold at least two values")
        return _mean(draws, np.asarray)

    def deviation(self, theory: ArrayLike) -> Numeric:
        """Returns the distance to `theory`, in standard errors of the interval."""
        theory = number("theory", theory, ends="[]")
        common_shape(theory=theory, estimate=self.value)
        gap = np.abs(theory - self.value)
        reach = np.where(theory > self.value, self.high, self.low) - self.value
        with np.errstate(divide="ignore", invalid="ignore"):
            return plain(np.where(gap == 0, 0, _Z95 * gap / np.abs(reach)))

    def agrees_with(self, theory: ArrayLike) -> bool:
        """Returns whether all of `theory` is within 4.5 standard errors.

        Chance alone fails one value in 150,000.
        """
        return bool(np.all(self.deviation(theory) <= AGREEMENT))


@dataclass(frozen=True, eq=False)
class Run(LateField):
    """Independent samples, along the last axis, and the estimates made from them.

    Args:
        distance_km: The serving distance in km, or inf if no satellite is visible.
        snr: The SNR or SINR (linear), or 0 if no satellite is visible.
        visible: The number of visible satellites. Runs of version 1.0 have None.
    """

    distance_km: Array
    snr: Array
    visible: Array | None = field(default=None, kw_only=True)
    _LATE = "visible", 2, ()

    def distance_cdf(self, distance_km: ArrayLike) -> Estimate:
        """Returns the share of samples served from within `distance_km`."""
        limit = number("distance_km", distance_km, 0, ends="[]")
        warn_of_distance(limit)
        finite = np.minimum(limit, np.finfo(float).max)
        return _proportion(self.distance_km, np.less_equal, distance_km=finite)

    def visibility(self, at_least: ArrayLike = 1) -> Estimate:
        """Returns the share of samples with `at_least` so many visible satellites."""
        at_least = whole_numbers("at_least", at_least, 0)
        if np.ndim(at_least) == 0 and at_least == 1:
            return self.distance_cdf(np.inf)
        return _proportion(self._counts(), np.greater_equal, at_least=at_least)

    def in_view(self) -> Estimate:
        """Returns the mean number of visible satellites."""
        return _mean(self._counts(), np.asarray)

    def _counts(self) -> Array:
        if self.visible is None:
            raise ValueError("this run did not count its satellites: simulate it again")
        return self.visible

    def coverage(self, threshold_db: ArrayLike) -> Estimate:
        """Returns the share of samples whose SNR exceeds `threshold_db`."""
        return _proportion(self.snr, np.greater, threshold_db=_linear(threshold_db))

    def outage(self, threshold_db: ArrayLike) -> Estimate:
        """Returns the share of samples whose SNR does not exceed `threshold_db`."""
        return _proportion(self.snr, np.less_equal, threshold_db=_linear(threshold_db))

    def rate(self) -> Estimate:
        """Returns the mean of log2(1 + SNR), in bit/s/Hz."""
        return _mean(self.snr, lambda snr: np.log1p(snr) / np.log(2))

    def __repr__(self) -> str:
        return f"Run(samples={self.snr.shape[-1]}, shape={self.snr.shape[:-1]})"


def _linear(threshold_db: ArrayLike) -> Numeric:
    with np.errstate(over="ignore"):
        return np.power(10, number("threshold_db", threshold_db, ends="[]") / 10)


def _mean(draws: Array, of: Callable[[Array], Array]) -> Estimate:
    mean, error = np.empty(draws.shape[:-1]), np.empty(draws.shape[:-1])
    for index in np.ndindex(mean.shape):  # one by one, so as not to copy the whole run
        values = of(draws[index])
        mean[index] = values.mean()
        error[index] = values.std(ddof=1) / len(values) ** 0.5
    margin = _Z95 * error
    return Estimate(*map(plain, (mean, error, mean - margin, mean + margin)))


def _proportion(
    draws: Array, holds: Callable[..., Array], **limit: Numeric
) -> Estimate:
    shape, count = common_shape(run=draws[..., 0], **limit), draws.shape[-1]
    limits = np.broadcast_to(next(iter(limit.values())), shape)
    draws = np.broadcast_to(draws, (*shape, count))
    hits = [np.count_nonzero(holds(draws[i], limits[i])) for i in np.ndindex(shape)]
    return Estimate.from_counts(np.reshape(hits, shape), count)
