"""Real satellites as a sky (Chapter 12)."""

import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
from numpy.random import Generator

from .element_files import FleetWarning, read_elements
from .elements import Elements
from .ephemeris import Ephemeris, propagate, site
from .geometry import EARTH_RADIUS_KM, User
from .parameters import Array, Numeric, instance, number
from .placement import Group, groups
from .shell_finder import Shell, find_shells
from .skies import Sky
from .sweeps import each_case

STALE_DAYS = 14


@dataclass(frozen=True, eq=False, repr=False)
class Fleet(Sky):
    """Real orbits, averaged over a window of time and over the user's longitude.

    Made by `read_fleet`. The user stands on WGS-84, at a geodetic latitude.
    """

    _orbits: Ephemeris

    def __len__(self) -> int:
        return len(self._orbits.elements)

    def __repr__(self) -> str:
        window = f"{self.hours:g} h from {self.start:%Y-%m-%d %H:%M} UTC"
        return f"<Fleet of {len(self)} satellites, {window}>"

    def _key(self) -> tuple[object, ...]:
        return Fleet, self.start, self.hours, *self._orbits.elements

    @property
    def start(self) -> datetime:
        """When the window opens."""
        return self._orbits.start

    @property
    def hours(self) -> float:
        """How long the window lasts."""
        return self._orbits.hours

    @property
    def names(self) -> tuple[str, ...]:
        """The satellites' names, in order of catalogue number; "" where unnamed."""
        return tuple(each.object_name for each in self._orbits.elements)

    def shells(self) -> list[Shell]:
        """All the satellites, grouped by altitude and inclination, largest first."""
        radius = np.sqrt(self._orbits.states[:, 0, 3]).mean(axis=0, dtype=float)
        return find_shells(self._orbits.elements, radius - EARTH_RADIUS_KM)

    def select(self, shell: Shell) -> "Fleet":
        """The satellites of one of `shells()`, over the same window."""
        instance("shell", shell, Shell)
        wanted = set(shell.catalogue_numbers)
        kept = [each for each in self._orbits.elements if each.norad_cat_id in wanted]
        if not kept:
            raise ValueError("shell must be one of this fleet's shells()")
        return Fleet(Ephemeris(kept, self.start, self.hours))

    def _table(self, user: User) -> tuple[Array, Array]:
        return self._orbits.distance_table(user.latitude_deg, user.min_elevation_deg)

    def log_void(self, user: User, distance_km: Numeric) -> Array:
        cdf = each_case(lambda r, u: np.interp(r, *self._table(u)), distance_km, user)
        with np.errstate(divide="ignore"):
            return np.log1p(-cdf)

    def edges_km(self, user: User) -> list[Numeric]:
        def knot(index: Array, user: User) -> Array:
            return self._table(user)[0][index]

        return [each_case(knot, index, user) for index in (0, -1)]

    def place(self, rng: Generator, user: User, samples: int) -> Iterator[Group]:
        days = rng.uniform(0, self.hours / 24, samples)
        turn = np.exp(2j * np.pi * rng.random(samples))
        for group in groups(len(self), samples):
            satrecs = [self._orbits.satrecs[index] for index in group]
            x, y, z = propagate(satrecs, self.start, days)[1].T
            level = (x + 1j * y) * turn[:, None]
            radius = np.hypot(np.abs(level), z)
            yield np.array([level.real, level.imag, z]) / radius, radius

    def _site(self, user: User) -> tuple[Array, Array]:
        return site(user.latitude_deg)

    def _tolerance(self) -> float:
        return 1e-7


def read_fleet(
    path: str | os.PathLike[str],
    name: str | None = None,
    *,
    start: datetime | str | None = None,
    hours: float = 24,
    skip_bad: bool = False,
) -> Fleet:
    """Read TLE or OMM (CSV, JSON, XML, KVN) of up to 256 MiB, and propagate with SGP4.

    `name` keeps the satellites whose name contains it, in any letter case. The window
    lasts `hours` from `start` (UTC unless it says otherwise; by default the median
    epoch). A bad record raises `ValueError`, unless `skip_bad` leaves it out. Whatever
    is left out or stale is counted in a `FleetWarning`.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the path of an element file, got {path!r}")
    if not isinstance(name, str | None):
        raise TypeError(f"name must be a string or None, got {name!r}")
    if np.ndim(hours := number("hours", hours, 0, 1e5)):
        raise ValueError("hours must be a single number")
    path = os.path.expanduser(path)
    elements = _named(read_elements(path, skip_bad), name, path)
    epochs = sorted(each.epoch for each in elements)
    start = epochs[len(epochs) // 2] if start is None else _utc(start)
    orbits = Ephemeris(elements, start, hours)

    lost = len(elements) - len(orbits.elements)
    if lost:
        message = (
            f"{path}: left out {lost} of {len(elements)} satellites that decay, go "
            f"non-finite or run away in the {hours:g} h from {start:%Y-%m-%d %H:%M} UTC"
        )
        if not orbits.elements:
            raise ValueError(message)
        warnings.warn(message, FleetWarning, stacklevel=2)
    ends = start, start + timedelta(hours=hours)
    stale = sum(
        max(abs(each.epoch - end) for end in ends) > timedelta(STALE_DAYS)
        for each in orbits.elements
    )
    if stale:
        warnings.warn(
            f"{path}: {stale} of {len(orbits.elements)} element sets are stale, used "
            f"more than {STALE_DAYS} days from their epoch; they are kept",
            FleetWarning,
            stacklevel=2,
        )
    return Fleet(orbits)


def _named(elements: list[Elements], name: str | None, path: str) -> list[Elements]:
    wanted = (name or "").casefold()
    kept = [each for each in elements if wanted in each.object_name.casefold()]
    if not kept:
        names = [each.object_name for each in elements if each.object_name]
        hint = f"its names include {names[:3]}" if names else "it has no names"
        raise ValueError(f"{path}: name={name!r} matches no satellite; {hint}")
    return kept


def _utc(start: datetime | str) -> datetime:
    if isinstance(start, str):
        try:
            start = datetime.fromisoformat(start)
        except ValueError:
            raise ValueError(
                f"start must be like 2026-08-22T12:00, got {start!r}"
            ) from None
    if not isinstance(start, datetime):
        raise TypeError(f"start must be a datetime or an ISO date, got {start!r}")
    return start.astimezone(UTC) if start.tzinfo else start.replace(tzinfo=UTC)
