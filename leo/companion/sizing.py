"""Chapter 18's design, for the pages after it. That chapter shows this very code."""

from typing import NamedTuple

import numpy as np

import leo


class Brief(NamedTuple):
    users: float  # active at the same moment, spread evenly over the band
    demand_mbps: float  # each user's rate, on average
    latitude_deg: float  # the band reaches this far north and south
    altitude_km: float
    mask_deg: float
    coverage: float  # the chance of service, at every latitude


class Radio(NamedTuple):
    link: leo.Link
    threshold_db: float  # the least SNR that gives service
    beams: int  # on each satellite
    beam_mbps: float  # what each beam carries


class Design(NamedTuple):
    satellites: int
    tilt_deg: float
    decided_by: str
    for_coverage: int  # the size that coverage alone asks for, at this tilt


def equator_mbps(
    satellites: float, tilt_deg: float, brief: Brief, radio: Radio
) -> float:
    """The mean rate on the equator, by Eq. (18.4)."""
    band_share = np.sin(np.radians(brief.latitude_deg))
    effective = leo.effective_satellites(satellites, tilt_deg, latitude_deg=0)
    return radio.beams * radio.beam_mbps * band_share * effective / brief.users


def edge_mbps(satellites: float, tilt_deg: float, brief: Brief, radio: Radio) -> float:
    """The mean rate at the band's edge, if that lies beyond the orbits."""
    tilt, edge = np.radians(tilt_deg), np.radians(brief.latitude_deg)
    # In Eq. (18.5), `bend` is kappa, `crowding` is c and `depth` is h.
    bend = np.cos(edge) * np.cos(tilt) / (2 * np.sin(edge - tilt))
    crowding = satellites * np.cos(tilt) / (2 * np.pi**2 * np.sqrt(np.sin(2 * tilt)))
    depth = np.sqrt(bend) / (np.pi * crowding)  # Eq. (18.5)
    width = np.pi**1.5 / 4 * np.sqrt(depth / bend)
    area = width * (np.sin(edge) - np.sin(tilt - 2 * depth))  # Eq. (18.6)
    # The whole band has the area 4 pi sin(edge).
    load = brief.users * area / (4 * np.pi * np.sin(edge))
    return radio.beams * radio.beam_mbps / load


def size_at(tilt_deg: float, brief: Brief, radio: Radio) -> Design | None:
    """The smallest fleet at this tilt, or None if some latitude is out of its reach."""
    latitudes_deg = np.append(np.arange(brief.latitude_deg), brief.latitude_deg)
    everyone = leo.User(latitudes_deg, brief.mask_deg)
    one_satellite = leo.Inclined(1, brief.altitude_km, tilt_deg)
    # At each latitude, the chance that one given satellite can serve.
    useful = leo.coverage(one_satellite, everyone, radio.link, radio.threshold_db)
    if np.min(useful) == 0:
        return None

    size = np.log(1 - brief.coverage) / np.log1p(-np.min(useful))  # Eq. (11.2)
    for_coverage, decided_by = int(np.ceil(size)), "coverage"
    # The equator's rate is in proportion to the size.
    for_equator = brief.demand_mbps / equator_mbps(1, tilt_deg, brief, radio)
    if for_equator > size:
        size, decided_by = for_equator, "traffic at the equator"
    if tilt_deg < brief.latitude_deg:
        while edge_mbps(size, tilt_deg, brief, radio) < brief.demand_mbps:
            size, decided_by = 1.002 * size, "traffic at the edge"
    return Design(int(np.ceil(size)), tilt_deg, decided_by, for_coverage)


def design(brief: Brief, radio: Radio) -> Design:
    """The smallest fleet of random orbits that meets the brief at every latitude."""
    if not 20 <= brief.latitude_deg <= 90:
        raise ValueError("These formulas need a band that reaches from 20° to 90°.")
    if not (brief.users > 0 and brief.demand_mbps > 0 and 0 < brief.coverage < 1):
        raise ValueError("Users and demand must be positive, and coverage below 1.")
    if brief.demand_mbps > radio.beam_mbps:
        raise ValueError("No fleet can do it: one user asks for more than a beam has.")
    highest_deg = int(np.ceil(brief.latitude_deg))
    tilts_deg = range(max(10, highest_deg - 12), highest_deg + 1)
    fleets = [size_at(tilt_deg, brief, radio) for tilt_deg in tilts_deg]
    possible = [fleet for fleet in fleets if fleet is not None]
    if not possible:
        raise ValueError("No fleet can do it: the radio cannot reach that altitude.")
    return min(possible, key=lambda fleet: fleet.satellites)
