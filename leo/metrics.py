"""Visibility, coverage, outage and rate, written once for every sky and link.

Each is an average over the serving distance r. The sky gives the CDF of r, and the link
gives the value to be averaged. A public function checks its arguments, and the private
one under it holds the formula, for a batch of `count` points of a sweep.
"""

from __future__ import annotations

from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from .extensions.counting import chance_of_at_least
from .extensions.interference import coverage_kept, rate_kept
from .extensions.selection import as_served
from .geometry import User
from .link import Link, law_of
from .numerics.parameters import (
    Array,
    Numeric,
    common_shape,
    instance,
    number,
    plain,
    whole_numbers,
)
from .numerics.quadrature import stieltjes, tidied, widened
from .numerics.sweeps import by_row, each_case, in_batches
from .numerics.units import warn_of_distance
from .skies import Sky, check_scene

# Outage keeps its relative accuracy down to here.
_SMALLEST_OUTAGE = 1e-30


def distance_cdf(sky: Sky, user: User, distance_km: ArrayLike) -> Numeric:
    """P(the serving satellite is within a distance): Lemma 1, Chapter 3.

    Args:
        sky: The constellation.
        user: The user's latitude and elevation mask.
        distance_km: The distance in km, from 0 to infinity.

    Returns:
        A probability, which stops rising at the visibility. Its error is absolute for
        `Rings` (1e-4), `Walker` (1e-3) and a real fleet (0.015 at most, and a
        chance of an empty cap below 1e-4 is not resolved). A finite
        `selection_exponent` has 1e-6 for independent satellites, and otherwise 3e-3.
    """
    distance_km = number("distance_km", distance_km, 0, ends="[]")
    warn_of_distance(distance_km)
    check_scene(sky, user)
    return in_batches(_distance_cdf, sky, user, distance_km=distance_km)


def _distance_cdf(count: int, sky: Sky, user: User, distance_km: Array) -> Array:
    return as_served(sky, user).serving_cdf(user, distance_km)


def visibility(sky: Sky, user: User, at_least: ArrayLike = 1) -> Numeric:
    """P(a satellite is visible): the bound of Eq. (10), Chapter 4.

    Args:
        sky: The constellation.
        user: The user's latitude and elevation mask.
        at_least: How many must be visible at once (Chapter 13). For more than one, a
            reader's own sky needs `place`.

    Returns:
        A probability, as accurate as `distance_cdf`. For more than one it is good to
        1e-8 if the satellites are independent, and otherwise only to 0.002.
    """
    at_least = whole_numbers("at_least", at_least, 0)
    check_scene(sky, user)
    one = in_batches(_visibility, sky, user)
    if np.ndim(at_least) == 0 and at_least == 1:
        return one
    common_shape(sky, user, at_least=at_least)
    several = each_case(chance_of_at_least, np.maximum(at_least, 2), sky, user)
    several = tidied(several, 0, one, accuracy=0.02)  # that of a real fleet's CDF
    return plain(np.where(at_least > 1, several, np.where(at_least == 1, one, 1.0)))


def _visibility(count: int, sky: Sky, user: User) -> Array:
    return sky.serving_cdf(user, np.full((count, 1), np.inf))


def coverage(sky: Sky, user: User, link: Link, threshold_db: ArrayLike) -> Numeric:
    """P(SNR > threshold): Proposition 1, Eq. (8), Chapter 4.

    Args:
        sky: The constellation.
        user: The user's latitude and elevation mask.
        link: The power, noise, path loss and fading, and any interference.
        threshold_db: The SNR to exceed, in dB.

    Returns:
        A probability, good to 1e-8 or to the floor that `outage` gives for this case.

    >>> import leo
    >>> sky = leo.Effective(648, altitude_km=500, inclination_deg=70)
    >>> round(leo.coverage(sky, leo.User(), leo.Link(), threshold_db=10), 4)
    0.9844
    """
    threshold_db = number("threshold_db", threshold_db, ends="[]")
    instance("link", link, Link)
    check_scene(sky, user)
    covered = in_batches(_coverage, sky, user, link, threshold_db=threshold_db)
    if link.interference is None:
        return covered
    return plain(covered * coverage_kept(sky, user, link, threshold_db))


def _coverage(
    count: int, sky: Sky, user: User, link: Link, threshold_db: Array
) -> Array:
    """Proposition 1: the integral of P(G > the gain needed at r) dF(r)."""

    def curves(
        r: Array, sky: Sky, user: User, link: Link, threshold_db: Array
    ) -> tuple[Array, Array]:
        needed = link.gain_needed(_in_the_sky(r, sky, user), threshold_db)
        return link.fading.tail(needed, upper=True), sky.serving_cdf(user, r)

    sky = as_served(sky, user)
    edges = law_of(link).where_fading_decides(_edges(count, sky, user), threshold_db)
    certain, possible = sky.serving_cdf(user, edges[:, [0, -1]]).T
    integrand = by_row(curves, sky, user, link, threshold_db)
    undecided = stieltjes(integrand, edges, sky.integration_tolerance(), floor=1)
    return tidied(certain + undecided, certain, possible, accuracy=1e-6)


def outage(sky: Sky, user: User, link: Link, threshold_db: ArrayLike) -> Numeric:
    """1 - coverage, summed from its own small terms.

    For independent satellites with no interference it keeps its digits down to 1e-30,
    and so suits a log axis. Everything else has a floor, below which the result is
    only noise: 1e-4 for `Rings` and real fleets, and 1e-3 for `Walker`. For independent
    satellites, interference or a finite `selection_exponent` has a floor of 1e-6. With
    interference that needs one of leo's fading laws: it is 1e-3 for another law, no
    fading, or nearly none (K above 1e4), and 3e-3 if the exponent is finite as well.
    For other skies, either has a floor of 3e-3.

    Args:
        sky: The constellation.
        user: The user's latitude and elevation mask.
        link: The power, noise, path loss and fading, and any interference.
        threshold_db: The SNR to exceed, in dB.

    Returns:
        A probability, which includes the chance of an empty sky.
    """
    threshold_db = number("threshold_db", threshold_db, ends="[]")
    instance("link", link, Link)
    check_scene(sky, user)
    failed = in_batches(_outage, sky, user, link, threshold_db=threshold_db)
    if link.interference is None:
        return failed
    return plain(
        failed + (1 - failed) * (1 - coverage_kept(sky, user, link, threshold_db))
    )


def _outage(count: int, sky: Sky, user: User, link: Link, threshold_db: Array) -> Array:
    """P(no satellite in reach) + the integral of P(G <= the gain needed) dF(r)."""

    def curves(
        r: Array, sky: Sky, user: User, link: Link, threshold_db: Array
    ) -> tuple[Array, Array]:
        needed = link.gain_needed(_in_the_sky(r, sky, user), threshold_db)
        # F - 1 has the same increments as F, and keeps its digits where F is near 1.
        cdf_less_one = -np.exp(sky.log_void_anywhere(user, r))
        return link.fading.tail(needed, upper=False), cdf_less_one

    sky = as_served(sky, user)
    edges = law_of(link).where_fading_decides(_edges(count, sky, user), threshold_db)
    hopeless = np.exp(sky.log_void_anywhere(user, edges[:, -1:])).ravel()
    integrand = by_row(curves, sky, user, link, threshold_db)
    floor = np.maximum(hopeless, _SMALLEST_OUTAGE)
    undecided = stieltjes(integrand, edges, sky.integration_tolerance(), floor)
    return tidied(hopeless + undecided, hopeless, 1, accuracy=1e-6)


def rate(sky: Sky, user: User, link: Link) -> Numeric:
    """E[log2(1 + SNR)]: Proposition 2, Eq. (12), Chapter 5.

    Args:
        sky: The constellation.
        user: The user's latitude and elevation mask.
        link: The power, noise, path loss and fading, and any interference.

    Returns:
        The average rate in bit/s/Hz. An empty sky counts as zero.
    """
    instance("link", link, Link)
    check_scene(sky, user)
    bits = in_batches(_rate, sky, user, link)
    if link.interference is None:
        return bits
    return plain(bits * rate_kept(sky, user, link))


def _rate(count: int, sky: Sky, user: User, link: Link) -> Array:
    """Proposition 2: the integral of E[log2(1 + SNR at r)] dF(r)."""
    known: dict = {}

    def curves(r: Array, sky: Sky, user: User, link: Link) -> tuple[Array, Array]:
        bits = link.mean_capacity(_in_the_sky(r, sky, user), known)
        return bits, sky.serving_cdf(user, r)

    sky = as_served(sky, user)
    edges = widened(law_of(link).monotone(_edges(count, sky, user)))
    integrand = by_row(curves, sky, user, link)
    return stieltjes(integrand, edges, sky.integration_tolerance(), floor=0)


def _edges(count: int, sky: Sky, user: User) -> Array:
    """The sky's edges, sorted, in one row for each point of the batch."""
    columns = [np.broadcast_to(edge, (count, 1)) for edge in sky.edges_km(user)]
    return np.sort(np.hstack(columns, dtype=float))


def _in_the_sky(r: Array, sky: Sky, user: User) -> Array:
    """Undo `widened` for the link, whose table may start at the altitude."""
    return np.maximum(r, reduce(np.minimum, sky.edges_km(user)))
