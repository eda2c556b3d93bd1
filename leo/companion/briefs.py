"""What a fleet is asked for, and the check that it delivers (Chapters 18 and 19)."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.constants import Boltzmann

import leo

from ..link import from_db
from ..numerics.parameters import (
    Array,
    common_shape,
    copy_with,
    instance,
    number,
    whole,
)
from ..numerics.units import warn_of_altitude, warn_of_radians, warn_of_slip

_GROWTHS = 1.05, 1.2, 1.5, 2, 3, 5, 10, 20, 50, 100
_ROUNDING = 1e-9


class Brief(NamedTuple):
    """What the users need.

    Args:
        users: How many are active at the same moment.
        demand_mbps: Each one's rate in Mbit/s, on average.
        latitude_deg: The band reaches this far north and south, from 1 to 90.
        altitude_km: The satellites' altitude in km.
        mask_deg: The lowest elevation that a user can use, from 0 to below 90.
        coverage: The chance of service at every latitude, above 0 and below 1.
    """

    users: float
    demand_mbps: float
    latitude_deg: float
    altitude_km: float
    mask_deg: float
    coverage: float


class Radio(NamedTuple):
    """What a satellite has.

    Args:
        link: One beam's link. Make it with `Link.from_budget`, since only then does
            its noise tell the bandwidth, by which the SNR limits `beam_mbps`.
        threshold_db: The least SNR that gives service.
        beams: How many a satellite has.
        beam_mbps: What each carries in Mbit/s, wherever the link allows that much.
    """

    link: leo.Link
    threshold_db: float
    beams: int
    beam_mbps: float


class NoFleet(ValueError):
    """The inputs are sound, but no fleet meets them."""

    def __str__(self) -> str:
        return f"No fleet can do it: {self.args[0]}."


def single(name: str, value: Any, *interval: Any) -> float:
    """`number`, where a sweep makes no sense."""
    checked = number(name, value, *interval)
    if np.ndim(checked):
        raise ValueError(f"{name} must be a single number, got {value!r}")
    return float(checked)


def checked(brief: Brief, radio: Radio) -> tuple[Brief, Radio]:
    """With plain numbers in their fields, or an error that names the bad one."""
    for name, record, kind in ("brief", brief, Brief), ("radio", radio, Radio):
        # A downloaded chapter may have a class of its own with these fields.
        if not all(hasattr(record, field) for field in kind._fields):
            raise TypeError(f"{name} must be a {kind.__name__}, got {record!r}")
    brief = Brief(
        single("users", brief.users, 0),
        single("demand_mbps", brief.demand_mbps, 0),
        single("latitude_deg", brief.latitude_deg, 1, 90, "[]"),
        single("altitude_km", brief.altitude_km, 0),
        single("mask_deg", brief.mask_deg, 0, 90, "[)"),
        single("coverage", brief.coverage, 0, 1),
    )
    warn_of_altitude(np.float64(brief.altitude_km))
    warn_of_radians(latitude_deg=brief.latitude_deg, mask_deg=brief.mask_deg)
    instance("link", radio.link, leo.Link)
    if common_shape(radio.link):
        raise ValueError("link must be a single link, and not a sweep")
    radio = Radio(
        radio.link,
        single("threshold_db", radio.threshold_db),
        whole("beams", radio.beams, 1, 1e6),
        single("beam_mbps", radio.beam_mbps, 0),
    )
    is_huge = np.asarray(radio.beam_mbps >= 1e6)
    warn_of_slip("beam_mbps", radio.beam_mbps, is_huge, "like bit/s")
    if brief.demand_mbps >= radio.beam_mbps:
        raise NoFleet(
            f"one user asks for {brief.demand_mbps:g} Mbit/s, which is as much as or "
            f"more than a beam has ({radio.beam_mbps:.4g})"
        )
    return brief, radio


def bandwidth_mhz(link: leo.Link) -> float:
    """A budget's noise is k B for each kelvin. For another link this is too much."""
    return float(from_db(link.noise_dbm - 30) / Boltzmann / 1e6)


def without_interference(radio: Radio) -> Radio:
    return radio._replace(link=copy_with(radio.link, interference=None))


def out_of_reach(brief: Brief, radio: Radio) -> NoFleet:
    return NoFleet(
        f"the radio cannot reach that altitude, for its SNR straight overhead is "
        f"{radio.link.snr_db(brief.altitude_km):.1f} dB and the threshold is "
        f"{radio.threshold_db:g} dB"
    )


def every_degree(low_deg: float, high_deg: float) -> Array:
    return np.append(np.arange(low_deg, high_deg), high_deg)


def confirmed(
    sky_at: Callable[[float], leo.Sky],
    brief: Brief,
    radio: Radio,
    latitudes_deg: Array,
    rate_at: Callable[[float, Array], Array] | None = None,
) -> tuple[float, str]:
    """The least growth, from 1 up, at which a fleet delivers with the real link.

    Also returns what needed that growth: "coverage", "rate" or nothing.
    `sky_at(growth)` is the fleet. `rate_at(growth, latitudes_deg)` is its mean rate for
    each user, if every beam carries all that the radio claims.
    """

    def score(what: str, where_deg: Array, growth: float) -> Array:
        """What is delivered, over what is asked."""
        sky, users = sky_at(growth), leo.User(where_deg, brief.mask_deg)
        if what == "coverage" or rate_at is None:
            covered = leo.coverage(sky, users, radio.link, radio.threshold_db)
            return np.asarray(covered / brief.coverage + _ROUNDING)
        allowed_mbps = bandwidth_mhz(radio.link) * leo.rate(sky, users, radio.link)
        kept = np.minimum(allowed_mbps / radio.beam_mbps, 1)
        # However few the users, each has a beam only while it has a satellite.
        served = leo.coverage(sky, users, quiet_link, radio.threshold_db)
        mbps = np.minimum(kept * rate_at(growth, where_deg), served * radio.beam_mbps)
        return mbps / brief.demand_mbps + _ROUNDING

    quiet_link = without_interference(radio).link
    if radio.link.interference is not None:  # each latitude may then take a second
        latitudes_deg = _telling(sky_at(1), brief, latitudes_deg)
    asked = ["coverage", "rate"] if rate_at else ["coverage"]
    growth, needed_by = 1.0, ""
    while True:
        scores = np.array([score(what, latitudes_deg, growth) for what in asked])
        if scores.min() >= 1:
            return growth, needed_by
        row, column = np.unravel_index(scores.argmin(), scores.shape)
        needed_by, worst_deg = asked[row], latitudes_deg[column]
        growth, best = _grown(
            partial(score, needed_by, worst_deg), growth, scores.min()
        )
        if best < 1:
            raise _shortfall(needed_by, best, worst_deg, brief, radio)


def _telling(sky: leo.Sky, brief: Brief, latitudes_deg: Array) -> Array:
    """The band's ends and middle, and where the sky is emptiest and fullest."""
    seen = np.asarray(leo.in_view(sky, leo.User(latitudes_deg, brief.mask_deg)))
    last, emptiest, fullest = len(seen) - 1, int(seen.argmin()), int(seen.argmax())
    chosen = {0, last // 2, last, emptiest, fullest, min(fullest + 3, last)}
    return latitudes_deg[sorted(chosen)]


def _grown(
    score_at: Callable[[float], Any], start: float, best: float
) -> tuple[float, float]:
    """The least growth that scores 1, to 1%. If none does, the best score."""
    short = start
    for enough in (each for each in _GROWTHS if each > start):
        if (score := score_at(enough)) >= 1:
            while enough > 1.01 * short:
                middle = np.sqrt(short * enough)
                passes = score_at(middle) >= 1
                short, enough = (short, middle) if passes else (middle, enough)
            return enough, score
        if score < 0.99 * best:  # more satellites have begun to do harm
            break
        short, best = enough, max(best, score)
    return short, best


def _shortfall(
    what: str, score: float, latitude_deg: float, brief: Brief, radio: Radio
) -> NoFleet:
    if what == "coverage":
        best = f"the coverage reaches only {score * brief.coverage:.5g}"
        cause = "the fading takes even a near satellite below the threshold"
    else:
        best = f"a user's mean rate reaches only {score * brief.demand_mbps:.4g} Mbit/s"
        cause = "the link's SNR is too low"
    tried = f"with up to {_GROWTHS[-1]} times the satellites"
    if radio.link.interference is not None:
        cause = "the interference is too strong, and grows with the fleet"
        tried = "at the tilt that we tried"
    return NoFleet(f"{cause}. At the latitude {latitude_deg:g}° {best}, {tried}")
