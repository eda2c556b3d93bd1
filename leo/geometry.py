"""The user, and the triangle of Earth's centre, user and satellite (Chapter 2)."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from .legacy.late_fields import LateField
from .numerics.parameters import (
    Array,
    Model,
    Numeric,
    common_shape,
    copy_with,
    number,
    plain,
)
from .numerics.units import warn_of_altitude, warn_of_radians

EARTH_RADIUS_KM = 6371.0
EARTH_GM_KM3_S2 = 398_600.4418
EARTH_SPIN_RAD_S = 2 * np.pi / 86_164.0905


@dataclass(frozen=True, eq=False)
class User(Model, LateField):
    """A ground terminal that sees satellites at `min_elevation_deg` or higher.

    Args:
        latitude_deg: The latitude in degrees, from -90 (south) to 90 (north).
        min_elevation_deg: The elevation mask in degrees, from 0 to below 90.
        selection_exponent: kappa, from 0 up. A visible satellite at the distance r
            serves with a chance in proportion to r^-kappa (Chapter 15). Infinity is
            the nearest satellite, and 0 is any visible one.
    """

    latitude_deg: Numeric = 0
    min_elevation_deg: Numeric = 10
    selection_exponent: Numeric = field(default=np.inf, kw_only=True)
    _LATE = "selection_exponent", 2, ()

    if TYPE_CHECKING:

        def __init__(
            self,
            latitude_deg: ArrayLike = 0,
            min_elevation_deg: ArrayLike = 10,
            selection_exponent: ArrayLike = np.inf,
        ) -> None: ...

    def __post_init__(self) -> None:
        self.check_field("latitude_deg", -90, 90, "[]")
        self.check_field("min_elevation_deg", 0, 90, "[)")
        self.check_field("selection_exponent", 0, ends="[]")
        common_shape(self)
        warn_of_radians(
            latitude_deg=self.latitude_deg, min_elevation_deg=self.min_elevation_deg
        )

    def __setstate__(self, state: dict[str, Numeric]) -> None:
        vars(self).update(state)
        vars(self).setdefault("selection_exponent", np.inf)  # older pickles lack it

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        shown = shown.removesuffix(", selection_exponent=inf")  # `inf` is not Python
        return f"{type(self).__name__}({shown})"

    def with_mask(self, min_elevation_deg: Numeric) -> Self:
        user = copy_with(self, min_elevation_deg=min_elevation_deg)
        user.check_field("min_elevation_deg", 0, 90, "[)")
        common_shape(user)
        return user


def max_range_km(altitude_km: ArrayLike, min_elevation_deg: ArrayLike = 10) -> Numeric:
    """Distance to a satellite on the elevation mask: Eq. (1), Chapter 2.

    Args:
        altitude_km: The shell's altitude in km.
        min_elevation_deg: The elevation mask in degrees, from 0 to below 90.

    Returns:
        The distance r_max in km.

    >>> import leo
    >>> round(leo.max_range_km(500, min_elevation_deg=10))
    1695
    """
    altitude = number("altitude_km", altitude_km, 0)
    mask = number("min_elevation_deg", min_elevation_deg, 0, 90, "[)")
    common_shape(altitude_km=altitude, min_elevation_deg=mask)
    warn_of_altitude(altitude)
    warn_of_radians(min_elevation_deg=mask)
    return rim_distance_km(altitude, mask)


def rim_distance_km(altitude_km: Numeric, mask_deg: Numeric) -> Numeric:
    """`max_range_km`, for values that have already been checked."""
    rise = EARTH_RADIUS_KM * np.sin(np.radians(mask_deg))
    horizon_squared = altitude_km * (altitude_km + 2 * EARTH_RADIUS_KM)
    # Eq. (1) subtracts nearly equal numbers at a high mask; this form adds them.
    farthest = horizon_squared / (np.sqrt(horizon_squared + rise**2) + rise)
    return plain(np.maximum(farthest, altitude_km))


def visible_fraction(
    altitude_km: ArrayLike, min_elevation_deg: ArrayLike = 10
) -> Numeric:
    """Share of the orbital shell above the mask: P_V of Eq. (11), Chapter 4.

    Args:
        altitude_km: The shell's altitude in km.
        min_elevation_deg: The elevation mask in degrees, from 0 to below 90.

    Returns:
        A fraction of the shell's area, below one half.
    """
    altitude = number("altitude_km", altitude_km, 0)
    return plain(cap_fraction(altitude, max_range_km(altitude, min_elevation_deg)))


def cap_angle_deg(altitude_km: ArrayLike, min_elevation_deg: ArrayLike = 10) -> Numeric:
    """Half-angle of the visible cap at Earth's centre: the arccosine in Eq. (2).

    Args:
        altitude_km: The shell's altitude in km.
        min_elevation_deg: The elevation mask in degrees, from 0 to below 90.

    Returns:
        The angle in degrees.
    """
    fraction = visible_fraction(altitude_km, min_elevation_deg)
    return plain(np.degrees(cap_angle(fraction)))


def max_latitude_deg(
    altitude_km: ArrayLike,
    inclination_deg: ArrayLike,
    min_elevation_deg: ArrayLike = 10,
) -> Numeric:
    """Highest latitude that ever sees a satellite: Eq. (2), Chapter 2.

    Args:
        altitude_km: The shell's altitude in km.
        inclination_deg: The orbits' inclination in degrees, from 0 to 180.
        min_elevation_deg: The elevation mask in degrees, from 0 to below 90.

    Returns:
        The latitude in degrees, at most 90.
    """
    turning = turning_latitude_deg(inclination_deg)
    reach = cap_angle_deg(altitude_km, min_elevation_deg)
    common_shape(altitude_km=reach, inclination_deg=turning)
    warn_of_radians(inclination_deg=turning)
    return plain(np.minimum(turning + reach, 90))


def min_altitude_km(
    inclination_deg: ArrayLike, min_elevation_deg: ArrayLike = 10
) -> Numeric:
    """Lowest altitude that is ever visible from the poles: Eq. (3), Chapter 2.

    Args:
        inclination_deg: The orbits' inclination in degrees, from 0 to 180.
        min_elevation_deg: The elevation mask in degrees, from 0 to below 90.

    Returns:
        The altitude in km. If no altitude will do, it raises `ValueError`.
    """
    turning = turning_latitude_deg(inclination_deg)
    mask = number("min_elevation_deg", min_elevation_deg, 0, 90, "[)")
    common_shape(inclination_deg=turning, min_elevation_deg=mask)
    warn_of_radians(inclination_deg=turning, min_elevation_deg=mask)
    if np.any(turning <= mask):
        raise ValueError(
            "inclination_deg must be more than min_elevation_deg away from 0 and 180: "
            "otherwise no altitude is visible from the poles"
        )
    ratio = np.cos(np.radians(mask)) / np.sin(np.radians(turning - mask))
    return plain(EARTH_RADIUS_KM * np.maximum(ratio - 1, 0))


def turning_latitude_deg(inclination_deg: ArrayLike) -> Numeric:
    """The highest latitude that an orbit passes over, retrograde or not."""
    inclination = number("inclination_deg", inclination_deg, 0, 180, "[]")
    return np.minimum(inclination, 180 - inclination)


def angular_speed(radius_km: Numeric) -> Array:
    """In rad/s, on a circular orbit: Eq. (1.2), Chapter 1."""
    return np.sqrt(EARTH_GM_KM3_S2 / radius_km**3)


def cap_fraction(altitude_km: Numeric, distance_km: Numeric) -> Numeric:
    """Share of the shell within a distance of the user: Eq. (6), Chapter 3."""
    excess = (distance_km - altitude_km) * (distance_km + altitude_km)
    return excess / (4 * EARTH_RADIUS_KM * (EARTH_RADIUS_KM + altitude_km))


def cap_distance_km(altitude_km: Numeric, fraction: Numeric) -> Array:
    """The inverse of `cap_fraction`: how far away the rim of such a cap is."""
    scale = 4 * EARTH_RADIUS_KM * (EARTH_RADIUS_KM + altitude_km)
    return np.sqrt(altitude_km**2 + scale * fraction)


def cap_angle(fraction: Numeric) -> Array:
    """Half-angle in radians of the cap that holds this share of a sphere."""
    return np.asarray(2 * np.arcsin(np.sqrt(fraction)))
