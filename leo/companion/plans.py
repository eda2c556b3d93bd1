"""The fleet for a whole brief on a map, if its satellites share perfectly."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

import leo

from ..numerics.parameters import Array, number
from . import briefs
from .briefs import Brief, NoFleet, Radio
from .places import (
    Places,
    cell_km2,
    checked_places,
    degrees_of,
    gathered,
    map_and_areas,
)
from .regions import Search, fewest
from .tables import with_thousands

# CosmoSim's assumptions: eight beams of 1.28 Gbit/s may share a cell of 253 km².
BEAM_KM2 = 253
GBPS_PER_KM2 = 8 * 1.28 / BEAM_KM2
DECIDERS = "coverage", "coverage and traffic together", "traffic"


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """The answer of `fleet_for`. Print it for a summary.

    Args:
        satellites: The fleet's size.
        shells: The number of satellites at each tilt.
        decided_by: "coverage" or "traffic" if that alone needs 95% of the size, and
            otherwise "coverage and traffic together".
        for_coverage: The size that coverage alone needs.
        for_traffic: The size that the traffic alone needs.
        beam_mbps: What each beam was taken to carry.
        beyond_spectrum: The share of the traffic that no fleet can deliver, because its
            places ask for more than `gbps_per_km2`.
        bottleneck: The places whose traffic decides.
    """

    satellites: int
    shells: dict[float, int]
    decided_by: str
    for_coverage: int
    for_traffic: int
    beam_mbps: float
    beyond_spectrum: float
    bottleneck: Places = field(repr=False)

    def tilts(self) -> str:
        """In words, without the shells that hold less than a twentieth of the fleet."""
        shares = {tilt: size / self.satellites for tilt, size in self.shells.items()}
        named = [f"{x:.0%} at {tilt:g}°" for tilt, x in shares.items() if x >= 0.05]
        return ", ".join(named)

    def __str__(self) -> str:
        size = with_thousands(rounded(self.satellites))
        text = f"About {size} satellites ({self.tilts()}), "
        text += f"decided by {self.decided_by}."
        if self.beyond_spectrum > 0:
            share = f"{100 * self.beyond_spectrum:.2g}%"
            text += f" But {share} of the traffic is more than its spectrum can carry."
        return text


def rounded(size: float) -> int:
    """To about one part in a hundred, which is all that a size is worth."""
    most = max(size / 50, 1)
    step = 10 ** math.floor(math.log10(most))
    step *= 5 if 5 * step <= most else 1
    return step * math.floor(size / step + 0.5)


def decider(size: float, for_coverage: float, for_traffic: float) -> str:
    if max(for_coverage, for_traffic) < 0.95 * size:
        return DECIDERS[1]
    return DECIDERS[0] if for_coverage > for_traffic else DECIDERS[2]


def useful_rim(brief: Brief, radio: Radio) -> tuple[float, float]:
    """The lowest elevation at which the radio serves, and a beam's rate there.

    Perfect sharing may send any beam that low, so no beam is credited with more.
    """
    elevations_deg = np.linspace(brief.mask_deg, 90, 20_000, endpoint=False)[::-1]
    distances_km = leo.max_range_km(brief.altitude_km, elevations_deg)
    snr_db = np.minimum.accumulate(radio.link.checked_snr_db(distances_km))
    rim = np.count_nonzero(snr_db >= radio.threshold_db) - 1
    if rim <= 0:
        raise briefs.out_of_reach(brief, radio)
    bits = float(radio.link.mean_capacity_at(snr_db[[rim]])[0])
    beam_mbps = min(radio.beam_mbps, briefs.bandwidth_mhz(radio.link) * bits)
    return elevations_deg[rim], beam_mbps


def fleet_for(
    brief: Brief,
    radio: Radio,
    where: str | Places = "Urban",
    *,
    countries: str | Iterable[str] | None = None,
    tilts_deg: ArrayLike | None = None,
    gbps_per_km2: float = GBPS_PER_KM2,
) -> Plan:
    """The fewest satellites on random orbits that meet a brief, for users on a map.

    The satellites share the traffic perfectly, and the size is good to 3%. Each beam is
    credited with what the link carries at the rim of the useful cap, which errs on the
    safe side for a weak radio. If the link fades, satellites are added until
    `leo.coverage` confirms the coverage, and that fleet may not be the least.

    Args:
        brief: What the users need.
        radio: What a satellite has. Its link must have no `Interference`.
        where: A kind of map, as for `users_on_the_map`, or your own `Places`.
        countries: One code or name, or several. Only their latitudes need coverage.
        tilts_deg: The inclinations on offer. The default is every fifth degree, up to
            just beyond the users.
        gbps_per_km2: What the spectrum can bring to a square kilometre. It does not
            change the size, but only `beyond_spectrum`.

    Raises:
        ValueError: An input is bad, or no fleet will do. The message names the cause.
    """
    planner = Planner(brief, radio, where, countries, tilts_deg)
    return planner.plan(planner.brief.users, gbps_per_km2)


class Planner:
    """`fleet_for`, for any number of users, at little more than the cost of one."""

    def __init__(
        self,
        brief: Brief,
        radio: Radio,
        where: str | Places,
        countries: str | Iterable[str] | None = None,
        tilts_deg: ArrayLike | None = None,
    ) -> None:
        self.brief, self.radio = brief, radio = briefs.checked(brief, radio)
        if radio.link.interference is not None:
            raise ValueError(
                "link must have no interference, since leo models that only for the "
                "nearest server. Allow for it in beam_mbps and threshold_db"
            )
        users, self.cells, self.areas_km2 = _users(where, brief, countries)
        self.latitudes_deg = _served_latitudes(users, brief, countries)
        if tilts_deg is None:
            tilts_deg = np.arange(5, min(self.latitudes_deg[-1] + 10, 95), 5)
        self.tilts_deg = np.unique(number("tilts_deg", tilts_deg, 0, 180, "[]"))

        self.rim_deg, self.beam_mbps = useful_rim(brief, radio)
        cap_deg = float(leo.cap_angle_deg(brief.altitude_km, self.rim_deg))
        if cap_deg < 2:
            raise ValueError(
                f"the altitude, the mask and the radio leave a cap of {cap_deg:.2g}°, "
                "and the map is too coarse for one below 2°"
            )
        if brief.demand_mbps > self.beam_mbps:
            raise NoFleet(
                "one user asks for more than a beam has, which the link's SNR holds to "
                f"{self.beam_mbps:.3g} Mbit/s at the rim. Raise the threshold"
            )
        self.search = Search(users, self.tilts_deg, cap_deg)

    def plan(self, users: float, gbps_per_km2: float = GBPS_PER_KM2) -> Plan:
        traffic_mbps = users * self.brief.demand_mbps
        beyond_spectrum = self.beyond_spectrum(traffic_mbps, gbps_per_km2)
        full_satellites = traffic_mbps / (self.radio.beams * self.beam_mbps)  # MD/Q
        covering = _coverage_inequalities(self._useful(1), self.brief.coverage)
        mix = self.search.also_meeting(full_satellites * covering)

        least = full_satellites * mix.satellites
        growth, _ = briefs.confirmed(
            partial(self._sky, least), self.brief, self.radio, self.latitudes_deg
        )
        sizes = self._sizes(least, growth)
        size = sizes.sum()
        for_coverage = min(self._sizes(0 * least, growth).sum(), size)
        for_traffic = full_satellites * self.search.for_traffic.satellites.sum()
        shells = zip(self.tilts_deg, sizes, strict=True)
        return Plan(
            satellites=int(size),
            shells={float(tilt): int(n) for tilt, n in shells if n},
            decided_by=decider(size, for_coverage, for_traffic),
            for_coverage=int(for_coverage),
            for_traffic=int(min(np.ceil(for_traffic), size)),
            beam_mbps=self.beam_mbps,
            beyond_spectrum=beyond_spectrum,
            bottleneck=mix.bottleneck,
        )

    def beyond_spectrum(self, traffic_mbps: float, gbps_per_km2: float) -> float:
        """The share of the traffic that is more than its places' spectrum can carry."""
        gbps_per_km2 = briefs.single("gbps_per_km2", gbps_per_km2, 0, np.inf, "(]")
        # Even the smallest island has a whole beam to itself.
        most_mbps = 1000 * gbps_per_km2 * np.maximum(self.areas_km2, BEAM_KM2)
        return float(np.maximum(self.cells.shares - most_mbps / traffic_mbps, 0).sum())

    def _useful(self, growth: float) -> Array:
        """By latitude and by tilt. Against fading, we count on a smaller cap."""
        mask_deg = 90 - (90 - self.rim_deg) / np.sqrt(growth)
        everyone = leo.User(self.latitudes_deg[:, None], mask_deg)
        one_each = leo.Inclined(1, self.brief.altitude_km, self.tilts_deg)
        return np.asarray(leo.visibility(one_each, everyone))

    def _sizes(self, least: Array, growth: float) -> Array:
        return with_coverage(least, self._useful(growth), self.brief.coverage)

    def _sky(self, least: Array, growth: float) -> leo.Shells:
        shells = zip(self._sizes(least, growth), self.tilts_deg, strict=True)
        altitude_km = self.brief.altitude_km
        return leo.Shells([leo.Inclined(n, altitude_km, t) for n, t in shells if n])


def _users(
    where: str | Places, brief: Brief, countries: str | Iterable[str] | None
) -> tuple[Places, Places, Array]:
    """The users, the same users in cells, and those cells' areas in km²."""
    if isinstance(where, str):
        users, areas_km2 = map_and_areas(where, brief.latitude_deg, countries)
        return users, users, areas_km2
    if countries is not None:
        raise ValueError("give either your own places or countries, and not both")
    users = checked_places("where", where)
    if abs(users.shares.sum() - 1) > 1e-6:
        raise ValueError(f"shares must add up to 1, got {users.shares.sum():g}")
    farthest_deg = abs(degrees_of(users.directions)[0]).max()
    if farthest_deg > brief.latitude_deg + 1e-9:
        raise ValueError(
            f"latitude_deg is {brief.latitude_deg:g}, but some of the places are at "
            f"{farthest_deg:.1f}°"
        )
    cells = gathered(users, 1)
    return (
        users,
        cells,
        cell_km2(np.minimum(abs(degrees_of(cells.directions)[0]), 89.5)),
    )


def _served_latitudes(users: Places, brief: Brief, countries: object) -> Array:
    """How far from the equator the coverage must hold."""
    if countries is None:
        return briefs.every_degree(0, brief.latitude_deg)
    centres_deg = abs(degrees_of(users.directions)[0])
    borders_deg = np.round([centres_deg - 0.5, centres_deg + 0.5])
    return np.unique(np.minimum(borders_deg, brief.latitude_deg))


def _coverage_inequalities(useful: Array, coverage: float) -> Array:
    """Eq. (19.5), as rows with `rows @ sizes >= 1`."""
    if not np.all(useful.max(axis=1) > 0):
        raise NoFleet("no shell can serve some latitude. Offer a higher tilt")
    return np.log1p(-useful) / np.log1p(-coverage)


def with_coverage(sizes: ArrayLike, useful: np.ndarray, coverage: float) -> np.ndarray:
    """Add the fewest satellites that give the coverage too, by Eq. (19.5).

    `useful` is the chance that one satellite can serve, by latitude and by tilt.
    """
    least = np.ravel(number("sizes", sizes, 0, ends="[)"))
    rows = _coverage_inequalities(
        np.asarray(number("useful", useful, 0, 1, "[)")),
        briefs.single("coverage", coverage, 0, 1),
    )
    missing = 1 - rows @ least
    is_short = missing > 1e-7  # the solver's own tolerance
    if is_short.any():
        least = least + fewest(rows[is_short] / missing[is_short, None])[0]
    return np.ceil(least.round(6))
