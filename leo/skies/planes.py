"""Constellations with evenly spaced planes and satellites (Chapter 10)."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import lru_cache, partial
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ..geometry import User, cap_angle, cap_distance_km
from ..numerics.draws import Draws, expanded
from ..numerics.parameters import (
    Array,
    Numeric,
    copy_with,
    plain,
    whole,
    with_inherited_fields,
)
from ..numerics.progress import warn
from ..numerics.quadrature import tabulate
from ..numerics.sweeps import BATCH, each_case
from ..numerics.units import warn_of_radians
from .arcs import Aspect, half_arc, offset_with_arc
from .base import Tilted
from .inclined import Inclined
from .placement import Group, groups, on_orbits
from .rim import Rim
from .rotation import ANGLES_PER_SECTOR, Sector, is_closed, near_planes, rule, sectors
from .sampling import Near, Sampler, SatelliteLaw, Seen

# The nodes fill a whole turn or half of one.
NODE_SPREAD = {"delta": 1.0, "star": 0.5}
_ARCS_AT_ONCE = 2**15


@dataclass(frozen=True, eq=False)
class Planar(Tilted):
    """What `Rings` and `Walker` share: the average over the Earth's rotation."""

    planes: int
    pattern: str = field(default="delta", kw_only=True)
    node_spacing_deg: Numeric | None = field(default=None, kw_only=True)
    _TABLE_TOLERANCE: ClassVar[float] = 6e-5
    _SNAPSHOTS: ClassVar[int] = 2**19

    if TYPE_CHECKING:

        def __init__(
            self,
            satellites: ArrayLike,
            altitude_km: ArrayLike,
            inclination_deg: ArrayLike,
            planes: int,
            *,
            pattern: str = "delta",
            node_spacing_deg: ArrayLike | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        if self.node_spacing_deg is not None:
            self.check_field("node_spacing_deg", 0, 360, "[]")
            warn_of_radians(node_spacing_deg=self.node_spacing_deg)
        self.set_field("planes", whole("planes", self.planes, 1))
        super().__post_init__()
        if np.any(self.satellites % self.planes):
            raise ValueError(
                "planes must divide satellites into whole, equal rings, "
                f"got planes={self.planes} and satellites={self.satellites}"
            )
        if not isinstance(self.pattern, str) or self.pattern not in NODE_SPREAD:
            raise ValueError(f"pattern must be 'delta' or 'star', got {self.pattern!r}")

    @property
    def slots(self) -> int:
        """S, the number of satellites in each plane of a single constellation."""
        return int(self.satellites) // self.planes

    @property
    def spacing_turns(self) -> float:
        """How far each plane's node is east of the one before, for a single sky."""
        if self.node_spacing_deg is not None:
            return float(self.node_spacing_deg) / 360
        return NODE_SPREAD[self.pattern] / self.planes

    @abstractmethod
    def _all_miss(
        self, lengths: Array, aspect: Aspect, planes: Array, nodes: Array
    ) -> Array:
        """P(every plane misses), given a row for each: arcs in slots, exp(i node)."""

    @abstractmethod
    def _plane_phases(self, rng: Generator, samples: int) -> Array:
        """Argument of latitude of each plane's first satellite, in turns."""

    @abstractmethod
    def _slot_phases(self, draws: Draws, planes: Array) -> Array:
        """The same for `in_cap`: evenly spread, for some planes, and in slots."""

    def log_void(self, user: User, distance_km: Numeric) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(each_case(_void, distance_km, self, user))

    def place(self, rng: Generator, user: User, samples: int) -> Iterator[Group]:
        rotation, phases = rng.random((samples, 1)), self._plane_phases(rng, samples)
        for group in groups(int(self.satellites), samples):
            plane, slot = np.divmod(group, self.slots)
            node = rotation + self.spacing_turns * plane
            phase = phases.take(plane, axis=1) + slot / self.slots
            yield on_orbits(node, phase, self.inclination_deg), self.radius_km

    def satellite_law(self, user: User) -> SatelliteLaw:
        return self._disordered().satellite_law(user)._replace(independent=False)

    def rim_motion(self, user: User) -> Rim:
        return self._disordered().rim_motion(user)

    def _disordered(self) -> Inclined:
        """Taken alone, each satellite has a random node and phase."""
        shell = {each.name: getattr(self, each.name) for each in fields(Inclined)}
        return copy_with(Inclined(1, 500, 0), **shell)  # these are checked already

    def snapshot_sampler(self, user: User) -> Sampler[Seen]:
        def draw(draws: Draws) -> Seen:
            row, _, _, cosine = self.in_cap(user, self._reach(user), draws)
            km = cap_distance_km(self.altitude_km, (1 - cosine) / 2)
            return self._seen_at(row, km)

        return Sampler(draw, float(self.satellites), self._SNAPSHOTS)

    def flight_sampler(self, user: User, turn: float) -> Sampler[Near]:
        def draw(draws: Draws) -> Near:
            row, node, phase, _ = self.in_cap(user, self._reach(user, turn), draws)
            return self._flying(row, node, phase)

        return Sampler(draw, float(self.satellites))

    def in_cap(
        self, user: User, cap: float, draws: Draws
    ) -> tuple[Array, Array, Array, Array]:
        """The satellites within a cap, for a block of snapshots, found from the arcs.

        Returns each one's snapshot, node, argument of latitude and cos(psi).
        """
        aspect = Aspect.of(user, self.inclination_deg)
        spacing, slot = 2 * np.pi * self.spacing_turns, 2 * np.pi / self.slots
        turn = spacing if is_closed(self.planes, spacing) else 2 * np.pi
        planes = near_planes(aspect, spacing * np.arange(self.planes), turn, cap)
        node = turn * draws.uniform(1) + spacing * planes
        sin = np.sin(node)
        offset, middle = aspect.offset(sin), aspect.closest_phase(sin, np.cos(node))
        arc = half_arc(cap, offset)
        # How far past the arc's start its first satellite is, and so how many fit.
        lead = (slot * self._slot_phases(draws, planes) - middle + arc) % slot
        which, rank = expanded(np.ceil((2 * arc - lead) / slot))
        past = (lead - arc).take(which) + slot * rank
        cosine = np.sqrt(1 - offset**2).take(which) * np.cos(past)
        row = which // max(len(planes), 1)
        return row, node.take(which), middle.take(which) + past, cosine

    def integration_tolerance(self) -> float:
        return 1e-8

    def _rotation_average(self, user: User, caps: Array) -> Array:
        """The void probability of each cap, for scalar parameters."""
        aspect = Aspect.of(user, self.inclination_deg)
        spacing = 2 * np.pi * self.spacing_turns
        void = np.ones(len(caps))
        for sector, share in sectors(aspect, self.planes, spacing, caps.max()):
            size = 1 + _ARCS_AT_ONCE // (len(sector.planes) * ANGLES_PER_SECTOR)
            for first in range(0, len(caps), size):
                some = slice(first, first + size)
                void[some] -= share * self._occupied(aspect, sector, caps[some, None])
        # Rounding must not turn a sky without gaps into one with a gap of 1e-16.
        return np.where(void < 1e-13, 0, void)

    def _occupied(self, aspect: Aspect, sector: Sector, caps: Array) -> Array:
        """P(a satellite is in the cap) during one sector, for a column of caps."""
        # The integrand bends where an arc opens, and where it grows to fill a slot.
        opens, fills = np.sin(caps), offset_with_arc(caps, np.pi / self.slots)
        corners = aspect.nodes_with_offset(np.hstack([-opens, -fills, fills, opens]))
        angle, weight = rule(sector, corners)

        # By plane, cap and angle. Turning a complex number is faster than a new sine.
        nodes = np.exp(1j * sector.nodes)[:, None, None] * np.exp(1j * angle)
        arcs = half_arc(caps, aspect.offset(nodes.imag))
        lengths = np.minimum(self.slots * arcs / np.pi, 1)
        void = self._all_miss(lengths, aspect, sector.planes, nodes)
        return np.sum((1 - void) * weight, axis=1)


def _void(distance_km: Array, sky: Planar, user: User) -> Numeric:
    caps = cap_angle(sky.cap_share(user, distance_km))
    widest = float(cap_angle(sky.cap_share(user, np.inf)))
    # The south mirrors the north.
    user = copy_with(User(), latitude_deg=abs(user.latitude_deg))
    if np.any(caps < widest):
        return np.interp(caps, *_table(sky, user, widest, sky.spacing_turns))
    # Visibility alone needs one cap, not a table.
    return np.repeat(sky._rotation_average(user, np.array([widest])), len(caps))


@lru_cache(maxsize=4 * BATCH)
def _table(
    sky: Planar, user: User, widest: float, spacing: float
) -> tuple[Array, Array]:
    """`widest` and `spacing` are in the key because a subclass may compute them."""
    average = partial(sky._rotation_average, user)
    caps, void = tabulate(average, widest, sky._TABLE_TOLERANCE)
    # End on the visibility's own value, since a batch of caps rounds differently.
    void[-1:] = average(caps[-1:])
    return caps, np.maximum(void, void[-1])


@with_inherited_fields
class Rings(Planar):
    """Evenly spaced planes and satellites; each plane has its own random phase.

    A plane of S satellites with a half-arc a inside the cap misses it with probability
    1 - min(1, S a / pi): Result B, Chapter 10. The CDF is good to 1e-4.

    The default pattern is a delta, but near-polar fleets are usually stars. Iridium is
    `Rings(66, 780, 86.4, 6, pattern="star")`; see `Walker` for what a delta would cost.

    Args:
        satellites: The number of satellites, a multiple of `planes`.
        altitude_km: The shell's altitude in km.
        inclination_deg: The orbits' inclination in degrees, from 0 to 180.
        planes: The number of planes P, a single whole number.
        pattern: "delta" puts the nodes 360/P degrees apart, and "star" 180/P.
        node_spacing_deg: The nodes' spacing in degrees, in place of the pattern's.
    """

    def _all_miss(
        self, lengths: Array, aspect: Aspect, planes: Array, nodes: Array
    ) -> Array:
        return np.prod(1 - lengths, axis=0)

    def _plane_phases(self, rng: Generator, samples: int) -> Array:
        return rng.random((samples, self.planes))

    def _slot_phases(self, draws: Draws, planes: Array) -> Array:
        return draws.uniform(len(planes))


class _Zero(int):
    """A zero that can be told from one that the caller chose."""


_LEFT_OUT = _Zero()


@dataclass(frozen=True, eq=False)
class Walker(Planar):
    """The Walker constellation i:N/P/F, averaged over rotation and orbital phase.

    Slot k of plane j is at the argument of latitude 360 (k/S + F j/N) degrees. The void
    probability is Result C, Chapter 10. The CDF is good to 1e-3.

    The default pattern is a delta, but near-polar fleets are usually stars. Iridium is
    one. Typed as `Walker(66, 780, 86.4, 6)`, it would leave the equator full of holes:

    >>> import leo
    >>> for pattern in "delta", "star":
    ...     iridium = leo.Walker(66, 780, 86.4, 6, phasing=0, pattern=pattern)
    ...     print(pattern, round(leo.visibility(iridium, leo.User(0, 8.2)), 3))
    delta 0.647
    star 0.985

    Args:
        satellites: The number of satellites, a multiple of `planes`.
        altitude_km: The shell's altitude in km.
        inclination_deg: The orbits' inclination in degrees, from 0 to 180.
        planes: The number of planes P, a single whole number.
        phasing: The phasing F, a single whole number from 0 to P - 1. If it is left
            out and satellites then collide, there is a warning.
        pattern: "delta" puts the nodes 360/P degrees apart, and "star" 180/P.
        node_spacing_deg: The nodes' spacing in degrees, in place of the pattern's.
    """

    phasing: int = _LEFT_OUT
    _TABLE_TOLERANCE: ClassVar[float] = 4e-4
    _SNAPSHOTS: ClassVar[int] = 2**16  # it has only two angles to cover

    if TYPE_CHECKING:

        def __init__(
            self,
            satellites: ArrayLike,
            altitude_km: ArrayLike,
            inclination_deg: ArrayLike,
            planes: int,
            phasing: int = 0,
            *,
            pattern: str = "delta",
            node_spacing_deg: ArrayLike | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        super().__post_init__()
        left_out = self.phasing is _LEFT_OUT
        self.set_field("phasing", whole("phasing", self.phasing, 0, self.planes - 1))
        if left_out and np.any(self.min_separation_km() == 0):
            warn(
                "phasing was left at 0, where satellites of this layout collide. "
                "Choose a phasing with a safe min_separation_km(), or use leo.Rings if "
                "it is not known."
            )

    def min_separation_km(self) -> Numeric:
        """The closest approach of any two satellites: Eq. (10.5), Chapter 10.

        Returns:
            The distance in km, which is 0 for a collision and inf for a lone satellite.

        >>> import leo
        >>> walker = leo.Walker(120, 500, 70, planes=10, phasing=1)
        >>> round(walker.min_separation_km(), 1)
        45.4
        """
        return plain(each_case(_min_separation_km, 0, self))

    def _all_miss(
        self, lengths: Array, aspect: Aspect, planes: Array, nodes: Array
    ) -> Array:
        """Result C: each plane serves during one stretch of the common phase."""
        overhead = aspect.closest_phase(nodes.imag, nodes.real) / (2 * np.pi)
        head_start = self.phasing * planes[:, None, None] / self.planes
        return _uncovered(self.slots * overhead - head_start - lengths / 2, lengths)

    def _plane_phases(self, rng: Generator, samples: int) -> Array:
        steps = self.phasing * np.arange(self.planes) / self.satellites
        return rng.random((samples, 1)) + steps

    def _slot_phases(self, draws: Draws, planes: Array) -> Array:
        return draws.uniform(1) + self.phasing * planes / self.planes


def _min_separation_km(points: Array, sky: Walker) -> Array:
    # Only differences matter, so the first satellite stands for all of them.
    plane, slot = np.divmod(np.arange(1, int(sky.satellites)), sky.slots)
    half_node = np.pi * sky.spacing_turns * plane
    half_phase = np.pi * (slot / sky.slots + sky.phasing * plane / sky.satellites)
    along = np.cos(half_node) * np.sin(half_phase)
    across = np.sin(half_node) * np.cos(half_phase)
    half_chord = np.abs(along + np.cos(np.radians(sky.inclination_deg)) * across)
    least = 2 * sky.radius_km * half_chord.min(initial=np.inf)
    return np.full(points.shape, least if least > 1e-6 else 0)  # less is only rounding


def _uncovered(starts: Array, lengths: Array) -> Array:
    """The share of a circle of length 1 that the stretches on the first axis miss."""
    starts = starts - np.floor(starts)
    # A gap before the nth start can only have opened when n - 1 stretches had ended.
    ends = np.sort(starts + lengths, axis=0)
    wrapped = ends[-1:] - 1  # the last one to end may reach round to the beginning
    covered_to = np.concatenate([wrapped, np.maximum(ends[:-1], wrapped)])
    return np.maximum(np.sort(starts, axis=0) - covered_to, 0).sum(axis=0)
