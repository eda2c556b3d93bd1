"""Rice's formula for independent orbits. Rates are per second, and models scalar."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry import User
from ...numerics.parameters import Array
from ...numerics.quadrature import gauss
from ...skies import Sky
from ...skies.rim import Rim
from ...skies.sampling import SatelliteLaw

_STEPS, _STEP_WEIGHTS = gauss(24)
# The integral over distance is also cut where the log of the void probability is these.
_DEPTHS = np.array([0.3, 1, 3, 8, 20])


class Shell(NamedTuple):
    """One part of a sky, as Rice's formula sees it."""

    law: SatelliteLaw
    rim: Rim
    nearest_km: float
    farthest_km: float
    rises: float  # the density on the mask times the speed inwards: Eq. (13.5)

    def rises_if_down(self) -> float:
        return self.rises / float(1 - self.law.within(np.inf))


def shells(sky: Sky, user: User) -> list[Shell]:
    """Every part of the sky, or none unless all of them have formulas."""
    found = []
    for part in sky.independent_parts():
        law, rim = part.satellite_law(user), part.rim_motion(user)
        if not (law and rim):
            return []
        nearest, farthest = map(float, part.edges_km(user))
        weight, speed = rim.points(np.array([farthest]))
        rises = law.satellites * float(np.sum(weight * np.abs(speed)))
        found.append(Shell(law, rim, nearest, farthest, rises))
    return found


def passes(shells: list[Shell]) -> tuple[float, float]:
    """How often a satellite rises, and the mean number that are up."""
    return sum(s.rises for s in shells), sum(s.law.in_view() for s in shells)


def mean_gap_s(shells: list[Shell]) -> float:
    """A gap ends when any satellite rises, given that all are down: Eq. (13.7)."""
    rate = sum(shell.rises_if_down() for shell in shells)
    return 1 / rate if rate else math.inf


def handovers(shells: list[Shell], sky: Sky, user: User) -> float:
    """Two satellites are equally near, or the nearest one crosses the mask."""

    def void(distance_km: Array) -> Array:
        return np.exp(sky.log_void_anywhere(user, distance_km))

    edges = _cuts_km(shells, sky, user)
    # Both ends of a piece can have a square root, which this substitution absorbs.
    shares = np.sin(np.pi * _STEPS / 2) ** 2
    weights = _STEP_WEIGHTS * np.sin(np.pi * _STEPS) * np.pi / 2
    swaps = 0.0
    for start, width in zip(edges, np.diff(edges), strict=False):
        km = start + width * shares
        swaps += width * weights @ (void(km) * _swaps_per_km(shells, km))
    # A low satellite can rise or set while a higher one is visible farther away.
    *at_rims, empty = void(np.array([shell.farthest_km for shell in shells] + [np.inf]))
    at_mask = sum(
        2 * shell.rises_if_down() * (at_rim - empty)
        for shell, at_rim in zip(shells, at_rims, strict=True)
    )
    return max(float(swaps + at_mask), 0.0)


def _swaps_per_km(shells: list[Shell], distance_km: Array) -> Array:
    """The integrand of Eq. (13.8), given a void, with pairs from one shell and two."""
    weights, speeds, with_itself = [], [], np.zeros(distance_km.shape)
    for law, rim, nearest, farthest, _ in shells:
        if nearest < distance_km.mean() < farthest:
            weight, speed = rim.points(distance_km)
            weight /= 1 - law.within(distance_km[:, None].copy())
            weights.append(law.satellites * weight)
            speeds.append(speed)
            with_itself += law.satellites * _over_pairs(weight, speed)
    if not weights:
        return with_itself
    return _over_pairs(np.hstack(weights), np.hstack(speeds)) - with_itself


def _over_pairs(weights: Array, speeds: Array) -> Array:
    """Sum w w' |v - v'| over pairs. With their twins, two give 4 w w' max |v|."""
    order = np.argsort(np.abs(speeds), axis=1)
    w, v = (np.take_along_axis(each, order, 1) for each in (weights, np.abs(speeds)))
    return 4 * np.sum(w * v * (np.cumsum(w, axis=1) - w / 2), axis=1)


def _cuts_km(shells: list[Shell], sky: Sky, user: User) -> Array:
    """The edges, the rims' corners, and the `_DEPTHS`."""
    corners: list[float] = []
    for _, rim, nearest, farthest, _ in shells:
        corners += [nearest, farthest, *np.minimum(rim.corners_km(), farthest)]
    cuts = np.unique(corners)

    # Much can happen just after a corner, above all in a dense sky, so look closely.
    def after_corners(shares: Array) -> Array:
        return np.ravel(cuts[:-1, None] + np.diff(cuts)[:, None] * shares)

    fine = after_corners(np.geomspace(1e-12, 1, 60))
    depth = -sky.log_void_anywhere(user, fine)
    levels = np.interp(_DEPTHS, depth, fine)
    graded = after_corners(np.array([1e-6, 1e-3]))
    cuts = np.unique(np.r_[cuts, graded, levels[depth[-1] > _DEPTHS]])
    return cuts[cuts <= levels[-1]] if depth[-1] > _DEPTHS[-1] else cuts
