"""Chapter 18's design: one shell for evenly spread users, who each take the nearest.

That chapter shows the formulas' very code.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.optimize import brentq

import leo

from . import briefs
from .briefs import Brief, NoFleet, Radio


class Design(NamedTuple):
    """One shell of random orbits.

    Args:
        satellites: Its size.
        tilt_deg: Its inclination.
        decided_by: What would fall short in a smaller fleet, in words.
        for_coverage: The size that coverage alone asks for at this tilt, by Eq. (11.2).
    """

    satellites: int
    tilt_deg: float
    decided_by: str
    for_coverage: int


def mean_mbps(mean_load: float, radio: Radio) -> float:
    """A user's mean rate, by Eq. (18.7), where satellites have this mean load."""
    # A Poisson load in a cell of gamma area is negative binomial, as in Eq. (18.2).
    shape = 3.5
    chance = np.expand_dims(shape / (shape + mean_load), -1)  # the last axis is beams
    # Beam 0 is busy if the load is above 0, beam 1 if it is above 1, and so on.
    busy_beams = stats.nbinom.sf(np.arange(radio.beams), shape, chance).sum(axis=-1)
    return busy_beams * radio.beam_mbps / mean_load


def equator_mbps(
    satellites: float, tilt_deg: float, brief: Brief, radio: Radio
) -> float:
    """The mean rate on the equator, by Eq. (18.4)."""
    band_share = np.sin(np.radians(brief.latitude_deg))
    effective = leo.effective_satellites(satellites, tilt_deg, latitude_deg=0)
    return mean_mbps(brief.users / (band_share * effective), radio)


def edge_mbps(satellites: float, tilt_deg: float, brief: Brief, radio: Radio) -> float:
    """The mean rate at the band's edge, if that lies beyond the orbits."""
    tilt, edge = np.radians(tilt_deg), np.radians(brief.latitude_deg)
    # In Eq. (18.5), `bend` is kappa, `crowding` is c and `depth` is h.
    bend = np.cos(edge) * np.cos(tilt) / (2 * np.sin(edge - tilt))
    crowding = satellites * np.cos(tilt) / (2 * np.pi**2 * np.sqrt(np.sin(2 * tilt)))
    depth = np.sqrt(bend) / (np.pi * crowding)  # Eq. (18.5)
    width = np.pi**1.5 / 4 * np.sqrt(depth / bend)
    inner = np.maximum(tilt - 2 * depth, 0)  # the other hemisphere has its own fingers
    area = width * (np.sin(edge) - np.sin(inner))  # Eq. (18.6)
    # The whole band has the area 4 pi sin(edge).
    return mean_mbps(brief.users * area / (4 * np.pi * np.sin(edge)), radio)


def _by_formula(tilt_deg: float, brief: Brief, radio: Radio) -> Design | None:
    """The least that the formulas allow. The real link may ask for more."""
    everyone = leo.User(briefs.every_degree(0, brief.latitude_deg), brief.mask_deg)
    one_satellite = leo.Inclined(1, brief.altitude_km, tilt_deg)
    link = briefs.without_interference(radio).link
    # At the worst latitude, the chance that one given satellite can serve.
    useful = np.min(leo.coverage(one_satellite, everyone, link, radio.threshold_db))
    if useful < 1e-9:
        return None
    size = np.log1p(-brief.coverage) / np.log1p(-useful)  # Eq. (11.2)
    for_coverage, decided_by = int(np.ceil(size)), "coverage"

    rates = {"traffic at the equator": equator_mbps}
    if tilt_deg < brief.latitude_deg:
        rates["traffic at the edge"] = edge_mbps
    for place, rate_mbps in rates.items():
        spare_mbps = partial(_spare_mbps, rate_mbps, tilt_deg, brief, radio)
        if spare_mbps(size) < 0:
            plenty = 1e4 * max(size, brief.users)
            if spare_mbps(plenty) < 0:
                return None
            size, decided_by = brentq(spare_mbps, size, plenty, rtol=1e-12), place
    return Design(int(np.ceil(size)), tilt_deg, decided_by, for_coverage)


def _spare_mbps(
    rate_mbps: Callable[..., float],
    tilt_deg: float,
    brief: Brief,
    radio: Radio,
    satellites: float,
) -> float:
    return rate_mbps(satellites, tilt_deg, brief, radio) - brief.demand_mbps


def _confirmed(fleet: Design, brief: Brief, radio: Radio) -> Design:
    """Grown until it delivers with the real link."""

    def size(growth: float) -> int:
        return int(np.ceil(growth * fleet.satellites))

    def sky_at(growth: float) -> leo.Inclined:
        return leo.Inclined(size(growth), brief.altitude_km, fleet.tilt_deg)

    def rate_at(growth: float, latitudes_deg: np.ndarray) -> np.ndarray:
        shell = size(growth), fleet.tilt_deg, brief, radio
        beyond = edge_mbps if fleet.tilt_deg < brief.latitude_deg else equator_mbps
        is_beyond = latitudes_deg > fleet.tilt_deg
        return np.where(is_beyond, beyond(*shell), equator_mbps(*shell))

    latitudes_deg = briefs.every_degree(0, brief.latitude_deg)
    growth, needed_by = briefs.confirmed(sky_at, brief, radio, latitudes_deg, rate_at)
    causes = {
        "coverage": "coverage",
        "rate": "traffic, at the rate that the link allows",
    }
    decided_by = causes.get(needed_by, fleet.decided_by)
    return fleet._replace(satellites=size(growth), decided_by=decided_by)


def size_at(tilt_deg: float, brief: Brief, radio: Radio) -> Design | None:
    """`design` at one tilt, from above 0 to 90. None means that no size will do."""
    brief, radio = briefs.checked(brief, radio)
    briefs.single("tilt_deg", tilt_deg, 0, 90, "(]")
    fleet = _by_formula(tilt_deg, brief, radio)
    try:
        return _confirmed(fleet, brief, radio) if fleet else None
    except NoFleet:
        return None


def design(brief: Brief, radio: Radio) -> Design:
    """The smallest shell of random orbits that meets the brief (Chapter 18).

    The users fill land and sea, and each takes the nearest satellite. The fleet is
    confirmed with `leo.coverage` and `leo.rate` at every degree of latitude, and grown
    if the link needs that. With interference, only the tilt that is best without it is
    tried, at up to six latitudes.

    Raises:
        ValueError: An input is bad, or no fleet will do. The message names the cause.
    """
    brief, radio = briefs.checked(brief, radio)
    highest_deg = int(np.ceil(brief.latitude_deg))
    tilts_deg = range(max(highest_deg - 12, (highest_deg + 1) // 2), highest_deg + 1)
    guesses = filter(None, (_by_formula(tilt, brief, radio) for tilt in tilts_deg))

    best, refusals = None, {}
    for guess in sorted(guesses, key=lambda fleet: fleet.satellites):
        if best and guess.satellites >= best.satellites:
            break  # confirming can only add to it
        try:
            fleet = _confirmed(guess, brief, briefs.without_interference(radio))
        except NoFleet as refusal:
            refusals[guess.tilt_deg] = refusal
            continue
        if best is None or fleet.satellites < best.satellites:
            best = fleet
    if best is None:  # the highest tilt comes nearest to every user
        raise refusals[max(refusals)] if refusals else briefs.out_of_reach(brief, radio)
    return best if radio.link.interference is None else _confirmed(best, brief, radio)
