"""The paper's two skies: uniform, and uniform with the effective size."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ..geometry import User, turning_latitude_deg
from ..numerics.parameters import (
    Array,
    Numeric,
    common_shape,
    number,
    plain,
    with_inherited_fields,
)
from ..numerics.progress import warn
from ..numerics.units import warn_of_radians
from .base import OneAltitude, Tilted
from .placement import Group, anywhere, independently
from .sampling import Sampler, SatelliteLaw, Seen


class EffectiveLimitWarning(UserWarning):
    """N_eff was asked for at or beyond the highest latitude of the orbits."""


@with_inherited_fields
class Uniform(OneAltitude):
    """Satellites scattered independently over a sphere: Lemma 1, Chapter 3.

    The void probability is (1 - F_R(r))^N, with F_R from Eq. (6).

    Args:
        satellites: The number of satellites N, which may be fractional.
        altitude_km: The shell's altitude in km.
    """

    def log_void(self, user: User, distance_km: Numeric) -> Array:
        return self.satellites * np.log1p(-self.cap_share(user, distance_km))

    def place(self, rng: Generator, user: User, samples: int) -> Iterator[Group]:
        return independently(anywhere, rng, samples, self.satellites, self.radius_km)

    def satellite_law(self, user: User) -> SatelliteLaw:
        return SatelliteLaw(float(self.satellites), partial(self.cap_share, user), True)

    def snapshot_sampler(self, user: User) -> Sampler[Seen]:
        return self._independent_sampler(self.satellite_law(user), user)


@with_inherited_fields
class Effective(Tilted):
    """`Uniform` with N_eff at the user's latitude: Proposition 3, Chapter 6.

    At the orbits' highest latitude a satellite is always overhead, and beyond it
    there is none. Those limits are returned with an `EffectiveLimitWarning`.

    Args:
        satellites: The number of satellites N, which may be fractional.
        altitude_km: The shell's altitude in km.
        inclination_deg: The orbits' inclination in degrees, from 0 to 180.
    """

    def count(self, user: User) -> Numeric:
        """N_eff for this user."""
        return self.satellites * _crowding(self.inclination_deg, user.latitude_deg)

    def log_void(self, user: User, distance_km: Numeric) -> Array:
        cap = self.cap_share(user, distance_km)
        # An empty cap is void even when N_eff is infinite.
        return np.where(cap > 0, self.count(user), 0) * np.log1p(-cap)

    def place(self, rng: Generator, user: User, samples: int) -> Iterator[Group]:
        count = float(self.count(user))
        if count == np.inf:
            zenith = self.user_position(user)[1][:, None, None]
            yield np.broadcast_to(zenith, (3, samples, 1)), self.radius_km
        else:
            yield from independently(anywhere, rng, samples, count, self.radius_km)

    def satellite_law(self, user: User) -> SatelliteLaw:
        return SatelliteLaw(
            float(self.count(user)), partial(self.cap_share, user), True
        )

    def snapshot_sampler(self, user: User) -> Sampler[Seen]:
        return self._independent_sampler(self.satellite_law(user), user)

    def warn_if_unsuited(self, user: User) -> None:
        _warn_at_limits(self.count(user))


def effective_satellites(
    satellites: ArrayLike, inclination_deg: ArrayLike, latitude_deg: ArrayLike = 0
) -> Numeric:
    """N_eff = 2 N / (pi sqrt(sin^2 i - sin^2 latitude)): Eq. (21), Chapter 6.

    Args:
        satellites: The actual number of satellites N.
        inclination_deg: The orbits' inclination in degrees, from 0 to 180.
        latitude_deg: The user's latitude in degrees.

    Returns:
        The size of the uniform sky that has the same density overhead.

    >>> import leo
    >>> round(leo.effective_satellites(648, inclination_deg=70, latitude_deg=0))
    439
    """
    satellites = number("satellites", satellites, 0)
    inclination = number("inclination_deg", inclination_deg, 0, 180, "[]")
    latitude = number("latitude_deg", latitude_deg, -90, 90, "[]")
    common_shape(
        satellites=satellites, inclination_deg=inclination, latitude_deg=latitude
    )
    warn_of_radians(inclination_deg=inclination, latitude_deg=latitude)
    count = satellites * _crowding(inclination, latitude)
    _warn_at_limits(count)
    return plain(count)


def _crowding(inclination_deg: Numeric, latitude_deg: Numeric) -> Array:
    """N_eff / N, using sin^2 i - sin^2 lat = sin(i - lat) sin(i + lat)."""
    turning, latitude = turning_latitude_deg(inclination_deg), np.abs(latitude_deg)
    # 180 - 97.6 and 82.4 are one latitude, whatever their last bits say.
    margin = np.where(np.abs(turning - latitude) < 1e-12, 0, turning - latitude)
    spread = np.sin(np.radians(margin)) * np.sin(np.radians(turning + latitude))
    with np.errstate(divide="ignore"):
        return np.where(margin < 0, 0, 2 / np.pi / np.sqrt(np.abs(spread)))


def _warn_at_limits(count: Numeric) -> None:
    if np.any((count == 0) | (count == np.inf)):
        warn(
            "N_eff is infinite where the latitude equals the inclination and zero "
            "beyond it, because it uses only the satellite density straight overhead. "
            "Those limits are returned; leo.Inclined is exact at every latitude.",
            EffectiveLimitWarning,
        )
