"""The Laplace transform of the interference, given the serving distance: Eq. (14.3).

Powers are in units of the noise, and models are scalar.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ...fading import Fading
from ...geometry import User
from ...link import Link, law_of
from ...numerics.parameters import Array
from ...skies import Sky, independent_laws

_VALUES_AT_ONCE = 2**16
_TIME_STEP = 0.5  # of the logarithm of a clock's time
_GAINS = np.geomspace(1e-40, 1e40, 1601)


class Cells(NamedTuple):
    """Thin rings of sky around the user, from near to far."""

    edges_km: Array
    snr: Array  # in the middle of each, at unit gain
    serves: Array  # the chance that the serving satellite is in it

    @classmethod
    def between(cls, edges_km: Array, sky: Sky, user: User, link: Link) -> "Cells":
        snr = 1 / link.gain_needed((edges_km[1:] + edges_km[:-1]) / 2, 0)
        if user.selection_exponent < np.inf:
            harmless = np.zeros((len(snr), 1))
            return cls(edges_km, snr, race(edges_km, sky, user, link, harmless)[:, 0])
        return cls(edges_km, snr, np.diff(sky.serving_cdf(user, edges_km)))

    def halved(self, sky: Sky, user: User, link: Link) -> "Cells":
        middles = (self.edges_km[1:] + self.edges_km[:-1]) / 2
        return Cells.between(np.sort(np.r_[self.edges_km, middles]), sky, user, link)


def cells(sky: Sky, user: User, link: Link, count: int) -> Cells:
    """Rings that suit both the satellites that may serve and those that are heard."""
    masks = {user.min_elevation_deg, link.heard_above_deg(user)}
    edges = [_edges_km(sky, user.with_mask(mask), count) for mask in masks]
    edges_km = law_of(link).rings(np.unique(np.concatenate(edges)))
    return Cells.between(edges_km, sky, user, link)


def _edges_km(sky: Sky, user: User, count: int) -> Array:
    """About `count` even rings, cut finer wherever the sky needs it."""
    corners = np.unique(np.array(sky.edges_km(user), float))
    edges = np.union1d(corners, np.geomspace(corners[0], corners[-1], count)[1:-1])
    for _ in range(40 if sky.serving_cdf(user, np.inf) else 0):
        log_void = sky.log_void_anywhere(user, edges)
        serves = np.diff(np.expm1(log_void)) / np.expm1(log_void[-1])
        # In the tail the void falls by large steps, and at a corner it bends sharply.
        steep = serves * np.diff(log_void) ** 2 > 30 / count**3
        middles = (edges[1:] + edges[:-1]) / 2
        bend = sky.log_void_anywhere(user, middles) - (log_void[1:] + log_void[:-1]) / 2
        bent = np.abs(bend / log_void[-1]) > 0.1 / count**2
        coarse = steep | bent | (serves > 2 / count)
        if not coarse.any():
            break
        edges = np.union1d(edges, middles[coarse])
    return edges


def transforms(
    rings: Cells, sky: Sky, user: User, link: Link, z: Array
) -> Iterator[tuple[slice, Array]]:
    """E[exp(-z I)] by serving ring and z, some rings at a time from the farthest in."""
    chance, strength, law = link.interferers()
    laplace = laplace_along(law, z)
    shells = independent_laws(sky, user)
    size = 1 + _VALUES_AT_ONCE // len(z)
    groups = [slice(max(end - size, 0), end) for end in range(len(rings.snr), 0, -size)]

    def harm(some: slice) -> Array:
        """How much less than 1 a satellite in each ring makes the product."""
        return chance * (1 - laplace(strength * rings.snr[some, None]))

    if user.selection_exponent < np.inf:
        every = slice(0, len(rings.snr))
        joint = race(rings.edges_km, sky, user, link, harm(every))
        yield every, joint / np.maximum(rings.serves[:, None], 1e-300)
        return
    visible, heard, both = _within(rings.edges_km, sky, user, link)
    # A satellite under the user's mask is heard wherever the server is.
    under, beyond = np.diff(heard - both), np.zeros((len(shells), len(z)), z.dtype)
    for some in groups if under.any() else []:
        beyond += under[:, some] @ harm(some)
    for some in groups:
        harms, log_product, serving, total = harm(some), 0.0, 0.0, 0.0
        for index, (shell, p) in enumerate(zip(shells, visible, strict=True)):
            share, here = (
                np.diff(p)[some, None],
                np.diff(both[index])[some, None] * harms,
            )
            outside = 1 - p[some, None] - share / 2
            farther = beyond[index] + np.cumsum(here[::-1], axis=0)[::-1]
            beyond[index] = farther[0]
            less = (farther - here / 2) / outside
            log_product = log_product + shell.satellites * np.log1p(-less)
            # The server is from this shell with this weight, and is no interferer.
            weight = shell.satellites * share / outside
            serving, total = serving + weight / (1 - less), total + weight
        yield some, np.exp(log_product) * serving / np.maximum(total, 1e-300)


def _within(edges_km: Array, sky: Sky, user: User, link: Link) -> list[Array]:
    """By shell and edge, p(r) for a satellite that is visible, heard, and both."""

    @cache
    def above(mask_deg: float) -> Array:
        laws = independent_laws(sky, user.with_mask(mask_deg))
        return np.array([each.within(edges_km.copy()) for each in laws])

    masks = float(user.min_elevation_deg), link.heard_above_deg(user)
    return [above(mask) for mask in (*masks, max(masks))]


def race(edges_km: Array, sky: Sky, user: User, link: Link, harms: Array) -> Array:
    """By ring and z, the transform times the chance that Chapter 15's winner is there.

    Given the time at which the winning clock rings, the others are independent again.
    """
    sizes = [shell.satellites for shell in independent_laws(sky, user)]
    visible, heard, both = np.diff(_within(edges_km, sky, user, link))
    # Rings whose rates differ by more than e^2 are as good as in order of distance.
    widths = np.diff(np.log(edges_km[1:] + edges_km[:-1]))
    slower = np.r_[0, np.cumsum(np.minimum(user.selection_exponent * widths, 2))]
    log_time = np.arange(-18 - math.log1p(sum(sizes)), 4 + slower[-1], _TIME_STEP)
    due = np.exp(np.clip(log_time[:, None] - slower, -60, 5))  # by time and ring
    silent = np.exp(-due)
    # For one satellite of each shell: 1 less the mean of (not yet rung) x exp(-z I).
    less = [
        (-np.expm1(-due) @ seen)[:, None] + (silent * rival + each - rival) @ harms
        for seen, each, rival in zip(visible, heard, both, strict=True)
    ]
    product = np.exp(np.tensordot(sizes, np.log1p(-np.array(less)), 1))
    rings_now = _TIME_STEP * (due * silent).T
    by_shell = [
        size * seen[:, None] * (rings_now @ (product / (1 - own)))
        for size, seen, own in zip(sizes, visible, less, strict=True)
    ]
    return np.sum(by_shell, axis=0)


def laplace_along(law: Fading, z: Array) -> Callable[[Array], Array]:
    """s -> E[exp(-s z G)], for a column of positive s and a geometric row of z."""
    if law.has_laplace():
        return lambda scale: law.laplace(scale * z)
    # Any other law is rounded to a grid of gains, which makes this a convolution.
    from scipy.signal import fftconvolve  # slow to import, and seldom needed

    step, direction = min(math.log(abs(z[1] / z[0])), 0.01), z[0] / abs(z[0])
    low, high = np.log(gain_range(law, 1e-7))
    log_gains = np.arange(low - step, high + 2 * step, step)
    chances = np.diff(
        law.tail(np.exp(log_gains[:-1] + step / 2), upper=False), prepend=0, append=1
    )
    log_scales = np.arange(
        -25 - log_gains[-1], 4 - math.log(direction.real) - log_gains[0], step
    )
    products = (
        log_gains[0]
        + log_scales[0]
        + step * np.arange(len(log_scales) + len(chances) - 1)
    )
    table = fftconvolve(np.exp(-direction * np.exp(products)), chances[::-1], "valid")
    return lambda scale: np.interp(np.log(scale * np.abs(z)), log_scales, table)


def gain_range(law: Fading, beyond: float) -> tuple[float, float]:
    """Gains that are undercut, and exceeded, with at most this probability."""
    below, above = (law.tail(_GAINS, upper) for upper in (False, True))
    ends = np.sum(below <= beyond) - 1, np.sum(above > beyond)
    low, high = _GAINS.take(ends, mode="clip")
    return float(low), float(high)
