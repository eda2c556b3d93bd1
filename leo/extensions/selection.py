"""The serving distance when the server is chosen at random (Chapter 15).

The choice changes only the law of that distance. So it is one more sky, which the
metrics use in place of the one that it wraps.
"""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import fft, special

from ..geometry import User
from ..numerics.parameters import Array, Numeric
from ..numerics.quadrature import tabulate
from ..numerics.sweeps import each_case
from ..skies import Sky, independent_laws
from ..skies.sampling import SatelliteLaw
from .snapshots import served_snapshots

_STEP, _MOST_STEPS = 0.001, 2**17  # of the logarithm of a clock's time
_EARLIEST, _LATEST = -40, 4  # no clock rings outside these logarithms of its mean
_MOST_SATELLITES = 1e8  # stands in for N_eff at its limit


def as_served(sky: Sky, user: User) -> Sky:
    """The sky whose nearest satellite has the law of this user's server."""
    return sky if np.all(user.selection_exponent == np.inf) else Selected(sky)


@dataclass(frozen=True, eq=False)
class Selected(Sky):
    sky: Sky
    tables: dict[Any, tuple[Array, Array]] = field(default_factory=dict)

    def log_void(self, user: User, distance_km: Numeric) -> Array:
        return each_case(self._log_void, distance_km, self.sky, user)

    def edges_km(self, user: User) -> list[Numeric]:
        return [each_case(self._edge_km, index, self.sky, user) for index in (0, -1)]

    def integration_tolerance(self) -> float:
        return 1e-7

    def _log_void(self, km: Array, sky: Sky, user: User) -> Array:
        if user.selection_exponent == np.inf:
            return sky.log_void_anywhere(user, km)
        with np.errstate(divide="ignore"):
            return np.log(np.interp(km, *self._table(sky, user)))

    def _edge_km(self, index: Array, sky: Sky, user: User) -> Array:
        if user.selection_exponent == np.inf:
            return np.sort(np.array(sky.edges_km(user), float))[index]
        return self._table(sky, user)[0][index]

    def _table(self, sky: Sky, user: User) -> tuple[Array, Array]:
        """Distances, and the chance that no server is within each."""
        key = sky._key(), user._key()
        if key not in self.tables:
            log_void = float(sky.log_void_anywhere(user, np.inf))
            laws = independent_laws(sky, user)
            if not log_void:  # no satellite is ever visible
                km, within = np.array([1.0, 2.0]), np.arange(2.0)
            elif len(laws) == len(sky.independent_parts()):
                km, within = _by_race(laws, sky, user)
            else:
                km, within = _by_snapshots(sky, user)
            # Whether there is a server at all does not depend on the choice.
            void = math.exp(log_void) - math.expm1(log_void) * (1 - within / within[-1])
            self.tables[key] = km, void
        return self.tables[key]


def _by_snapshots(sky: Sky, user: User) -> tuple[Array, Array]:
    _, blocks = served_snapshots(sky, user, user.min_elevation_deg)
    chosen = [seen.km[each[each >= 0]] for seen, servers in blocks for each in servers]
    km = np.concatenate(chosen, dtype=float)
    levels = (1 - np.cos(np.linspace(0, np.pi, 1024))) / 2  # finer in both tails
    knots = np.quantile(km if km.size else np.array(sky.edges_km(user)), levels)
    knots[0] *= 1 - 1e-9  # every server may be at the same distance
    return knots, levels


def _by_race(laws: list[SatelliteLaw], sky: Sky, user: User) -> tuple[Array, Array]:
    """Result I. In ln(time) and v = kappa ln r, both integrals are convolutions."""
    kappa = float(np.clip(user.selection_exponent, 1e-9, 1e12))
    sizes = np.minimum([[law.satellites] for law in laws], _MOST_SATELLITES)
    km, within = _knots(laws, sizes, sky, user, kappa)
    knots = kappa * np.log(km / km[0])
    step = max(_STEP, knots[-1] / _MOST_STEPS)
    grid = step * np.arange(knots[-1] // step + 2)
    v = np.union1d(knots, grid[grid < knots[-1]])
    middles = (v[1:] + v[:-1]) / 2
    shares = np.diff([np.interp(v, knots, each) for each in within])

    # Each thin ring's satellites are shared between the two points of the grid by it.
    left, part = (middles // step).astype(int), middles / step % 1
    points, split = (
        np.r_[left, left + 1],
        np.hstack([shares * (1 - part), shares * part]),
    )
    on_grid = np.array([np.bincount(points, each, len(grid)) for each in split])
    delays = step * (np.arange(_EARLIEST // step, _LATEST // step + 3) - 0.5)
    clock = np.diff(-np.expm1(-np.exp(np.minimum(delays, _LATEST))))
    size = fft.next_fast_len(len(grid) + len(clock), real=True)
    spectrum = fft.rfft(clock, size)

    rings = fft.irfft(fft.rfft(on_grid, size) * spectrum, size)
    silent = np.maximum(1 - np.cumsum(rings, axis=1) + rings / 2, 1e-300)
    hazard = np.sum(sizes * rings / silent, axis=0)
    all_silent = np.exp(hazard - np.cumsum(hazard)) * special.exprel(-hazard)
    wins = fft.irfft(fft.rfft(sizes * all_silent / silent) * spectrum.conj(), size)
    chances = np.array([np.interp(middles, grid, each[: len(grid)]) for each in wins])
    serves = np.maximum(np.sum(shares * chances, axis=0), 0)
    return km[0] * np.exp(v / kappa), np.r_[0, np.cumsum(serves)]


def _knots(
    laws: list[SatelliteLaw], sizes: Array, sky: Sky, user: User, kappa: float
) -> tuple[Array, Array]:
    """Distances between which each p(r) is straight enough, and each p(r) at them."""
    edges = np.array(sky.edges_km(user), float)
    nearest = edges.min()
    known: dict[float, Array] = {}

    def falling(beyond_km: Array) -> Array:
        """It changes wherever the density, the nearest or the clocks' rate does."""
        km = nearest + beyond_km
        p = np.array([law.within(km.copy()) for law in laws])
        known.update(zip(km, p.T, strict=True))
        void = np.exp(np.sum(sizes * np.log1p(-p), axis=0))
        crowd = np.sum(sizes * p, axis=0) / in_view
        return void / min(in_view, 1) - crowd + (nearest / km) ** kappa

    in_view = float(sizes[:, 0] @ [law.within(np.inf) for law in laws])
    tabulate(falling, edges.max() - nearest, 3e-7)
    km = np.array(sorted(known))
    p = np.transpose([known[each] for each in km])
    # A satellite much farther than the nearest can be has no chance.
    sure = np.searchsorted(np.sum(sizes * p, axis=0), 30).clip(max=len(km) - 1)
    last = np.searchsorted(np.log(km), math.log(km[sure]) - _EARLIEST / kappa) + 1
    return km[:last], p[:, :last]
