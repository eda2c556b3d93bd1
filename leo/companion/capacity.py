"""What a fleet can give a country: the satellites' limit, and the spectrum's."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.cluster.hierarchy import fclusterdata

import leo

from ..numerics.parameters import Array, Numeric, common_shape, number, plain
from ..numerics.sweeps import each_case
from ..skies import check_scene
from . import countries
from .countries import Country
from .places import unit_vectors
from .plans import GBPS_PER_KM2
from .regions import chance_near, share_of_longitudes

_APART = np.radians(4)  # lands with this much sea or desert between them are two parts
_PLACED = 400_000  # satellites, for a sky that has no formula


def capacity_gbps(
    sky: leo.Sky,
    country: str,
    *,
    mask_deg: ArrayLike = 25,
    satellite_gbps: ArrayLike = 40.96,
    gbps_per_km2: ArrayLike = GBPS_PER_KM2,
) -> Numeric:
    """The most that a fleet can give a country, on average: Eq. (19.8).

    It is a ceiling. It needs terminals wherever they help most, and neighbours who take
    nothing. The defaults are the assumptions of the simulator CosmoSim, and no
    operator's. A country is its inhabited 1° cells, and one smaller than a few beams
    can get more than its area says. The three numbers and the sky may be sweeps.

    Args:
        sky: Any sky. A shell of one inclination takes a formula. Another, such as a
            real fleet, is sampled to about 1%, and averaged over the longitude.
        country: Its two-letter code or its English name, in any letter case.
        mask_deg: The lowest elevation that a terminal can use.
        satellite_gbps: What one satellite carries, in Gbit/s.
        gbps_per_km2: What the spectrum can bring to a square kilometre. Infinity leaves
            only the satellites' limit.

    Returns:
        The capacity in Gbit/s.

    >>> import leo
    >>> sky = leo.Inclined(1584, altitude_km=550, inclination_deg=53)
    >>> round(capacity_gbps(sky, "Tonga", gbps_per_km2=0.01), 2)  # it has 748 km²
    7.48
    """
    land = countries.find(country)
    mask_deg = number("mask_deg", mask_deg, 0, 90, "[)")
    satellite_gbps = number("satellite_gbps", satellite_gbps, 0)
    gbps_per_km2 = number("gbps_per_km2", gbps_per_km2, 0, ends="(]")
    middle_deg = np.average(land.latitude_deg, weights=land.land_km2)
    user = leo.User(middle_deg, mask_deg)
    check_scene(sky, user)
    common_shape(
        sky, mask_deg=mask_deg, satellite_gbps=satellite_gbps, gbps_per_km2=gbps_per_km2
    )

    def helpers(region: Array, _: Array, sky: leo.Sky, user: leo.User) -> Array:
        return np.array(mean_helpers(sky, user, region))

    least = gbps_per_km2 * land.area_km2
    for region, rest_km2 in growing_regions(land):
        by_helpers = satellite_gbps * each_case(partial(helpers, region), 0, sky, user)
        by_area = gbps_per_km2 * rest_km2 if rest_km2 else 0
        least = np.minimum(least, by_helpers + by_area)
    return plain(least)


def growing_regions(land: Country) -> Iterator[tuple[Array, float]]:
    """Its largest part, its two largest, and so on, each with the area that is left."""
    cells = unit_vectors(land.latitude_deg, land.longitude_deg)
    part = fclusterdata(cells, _APART, "distance") - 1 if len(cells) > 1 else [0]
    areas = np.bincount(part, land.land_km2)
    left = np.ones(len(areas), bool)
    for largest in np.argsort(-areas, kind="stable"):
        left[largest] = False
        yield cells[~left[part]], land.area_km2 * areas[left].sum() / areas.sum()


def mean_helpers(sky: leo.Sky, user: leo.User, region: Array) -> float:
    """N p_S: how many satellites can see some part of the region, on average."""
    total = 0.0
    for part in sky.independent_parts():
        if part.rim_motion(user):  # circular orbits of one inclination, unchanged
            shell: Any = part
            cap_deg = float(
                leo.cap_angle_deg(shell.altitude_km, user.min_elevation_deg)
            )
            total += (
                shell.satellites
                * chance_near(region, shell.inclination_deg, cap_deg)[0]
            )
        else:
            total += _placed_helpers(part, user, region)
    return total


def _placed_helpers(sky: leo.Sky, user: leo.User, region: Array) -> float:
    """Place the satellites, and let the Earth turn under each of them."""
    sky.require_own_place()
    rng = np.random.default_rng(0)
    size = sum(group[0].shape[2] for group in sky.place(rng, user, 1))
    samples = min(max(_PLACED // max(size, 1), 1), _PLACED // 8)
    earth_km = np.linalg.norm(sky.user_position(user)[0])
    mask = np.radians(user.min_elevation_deg)

    latitudes, caps = [np.empty(0)], [np.empty(0)]
    for directions, radius_km, *_ in sky.place(rng, user, samples):
        radii_km = np.broadcast_to(radius_km, directions.shape[1:])
        present = radii_km > earth_km
        latitudes.append(np.arcsin(np.clip(directions[2][present], -1, 1)))
        caps.append(np.arccos(earth_km / radii_km[present] * np.cos(mask)) - mask)
    # Satellites with nearly the same cap, and nearly the same latitude, count together.
    cap_steps = np.round(np.log(np.concatenate(caps)) / 0.01)
    rows = np.round(np.degrees(np.concatenate(latitudes)) / 0.1)
    total = 0.0
    for step in np.unique(cap_steps):
        row, count = np.unique(rows[cap_steps == step], return_counts=True)
        cap_deg = np.degrees(np.exp(0.01 * step))
        total += float(count @ share_of_longitudes(region, 0.1 * row, cap_deg))
    return total / samples
