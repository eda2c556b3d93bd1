"""The claims of the paper's abstract and Sections I to III."""

import warnings
from functools import cache

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from ...fading import NoFading, Rayleigh, Rician
from ...geometry import (
    EARTH_RADIUS_KM,
    User,
    max_latitude_deg,
    max_range_km,
    min_altitude_km,
    visible_fraction,
)
from ...link import Link
from ...metrics import coverage, distance_cdf, rate, visibility
from ...numerics.parameters import Array, Numeric
from ...simulation import Estimate, Run, simulate
from ...skies.inclined import Inclined
from ...skies.placement import on_orbits
from ...skies.planes import Walker
from ...skies.uniform import (
    Effective,
    EffectiveLimitWarning,
    Uniform,
    effective_satellites,
)
from .verdicts import (
    ASSUMED,
    INDEPENDENT,
    MATCH,
    NOT_REPRODUCED,
    REPRODUCED,
    Claim,
    Finding,
    matches,
    rounds_to,
)

SKY, USER, LINK = Uniform(120, altitude_km=500), User(), Link()
SAMPLES = 40_000


@cache
def _run(sky: Uniform = SKY, user: User = USER, link: Link = LINK) -> Run:
    return simulate(sky, user, link, SAMPLES, seed=0)


def _simulated(what: str, theory: Numeric, estimate: Estimate) -> Finding:
    gap = np.max(np.abs(theory - estimate.value))
    text = f"The formula for {what} and a simulation differ by at most {gap:.4f}."
    return Finding(text, estimate.agrees_with(theory))


def _any_layout() -> Finding:
    model = visibility(Effective(120, 500, 70), USER)
    layouts = Inclined(120, 500, 70), Walker(120, 500, 70, planes=10, phasing=1)
    independent, walker = (abs(float(visibility(s, USER) - model)) for s in layouts)
    return matches(
        "the visibility of 120 satellites at 500 km and 70°", independent, walker, ".4f"
    )


def _every_latitude() -> Finding:
    user = User(60, 25)
    with warnings.catch_warnings(action="ignore", category=EffectiveLimitWarning):
        model = visibility(Effective(1584, 550, 53), user)
    exact = visibility(Inclined(1584, 550, 53), user)
    text = (
        "A user at 60° with a 25° mask sees one of 1584 satellites, at 550 km and 53°, "
        f"for {exact:.1%} of the time, but N_eff gives {model:.0%}."
    )
    return Finding(text, abs(float(exact - model)) < MATCH)


def _uplink() -> Finding:
    uplink = Link(power_w=1, noise_dbm=-99)
    theory = coverage(SKY, USER, uplink, 10)
    what = "the coverage with an uplink's power and noise"
    found = _simulated(what, theory, _run(link=uplink).coverage(10))
    limit = "This holds without interference, which the paper leaves out (Chapter 20)."
    return found._replace(computed=f"{found.computed} {limit}")


def _max_range() -> Finding:
    distance = _run().distance_km
    longest, limit = distance[np.isfinite(distance)].max(), max_range_km(500)
    text = f"From 500 km it is {limit:.1f} km, and {longest:.1f} km in a simulation."
    return Finding(text, limit - 2 < longest <= limit)


def _pole_elevation_deg(altitude_km: Numeric, inclination_deg: float) -> float:
    top = on_orbits(np.zeros(1), np.full(1, 0.25), inclination_deg)[:, 0]
    sight = (EARTH_RADIUS_KM + altitude_km) * top - np.array([0, 0, EARTH_RADIUS_KM])
    return np.degrees(np.arcsin(sight[2] / np.linalg.norm(sight)))


def _latitude_limit() -> Finding:
    limit = max_latitude_deg(500, 53)
    users = User(limit + np.array([-0.2, 0.01]))
    run = simulate(Inclined(120, 500, 53), users, LINK, SAMPLES, seed=0)
    inside, outside = np.ravel(run.visibility().value)
    text = (
        f"The limit is {limit:.2f}° for a shell at 500 km and 53°. The simulated "
        f"visibility is {inside:.3f} just inside it, and {outside:.3f} just outside."
    )
    return Finding(text, inside > 0 and outside == 0)


def _poles_need(altitude_km: float, printed_deg: float) -> Finding:
    """The paper says "only if", so its number need only be a lower bound."""
    limit = brentq(lambda tilt: _pole_elevation_deg(altitude_km, tilt), 1, 89)
    return Finding(f"The least inclination is {limit:.2f}°.", limit >= printed_deg)


def _min_altitude() -> Finding:
    altitude = min_altitude_km(70, 10)
    sound = abs(_pole_elevation_deg(altitude, 70) - 10) < 1e-3
    mask, tilt = np.radians([10, 5])
    printed = EARTH_RADIUS_KM * (np.cos(mask) / np.sin(tilt - mask) - 1)
    text = (
        f"With a 10° mask the formula rightly gives {altitude:.0f} km for 70° orbits. "
        f"For 5° orbits it gives {printed:,.0f} km, although no altitude serves the "
        "pole."
    )
    return Finding(text, sound and _pole_elevation_deg(2000, 5) >= 10, sound)


def _lemma_1() -> Finding:
    distances = np.linspace(550, 1650, 12)
    estimate = _run().distance_cdf(distances)
    return _simulated(
        "the distance's CDF", distance_cdf(SKY, USER, distances), estimate
    )


def _proposition_1() -> Finding:
    user, link = User(latitude_deg=-75), Link(fading=Rayleigh())
    thresholds = np.arange(0, 21, 5)
    estimate = _run(user=user, link=link).coverage(thresholds)
    return _simulated("the coverage", coverage(SKY, user, link, thresholds), estimate)


def _proposition_2() -> Finding:
    user, link = User(latitude_deg=-75), Link(fading=Rayleigh())
    estimate = _run(user=user, link=link).rate()
    return _simulated("the rate", rate(SKY, user, link), estimate)


def _corollary_1() -> Finding:
    bound = 1 - (1 - visible_fraction(500)) ** 120
    laws = NoFading(), Rayleigh(), Rician(100)
    thresholds = np.arange(-100, 31, 10)
    best = [np.max(coverage(SKY, USER, Link(fading=law), thresholds)) for law in laws]
    text = f"Three fading laws each give 120 satellites a coverage up to {bound:.4f}."
    holds = np.allclose(best, bound, rtol=0, atol=1e-9)
    return Finding(text, holds and _run().visibility().agrees_with(bound))


def _orbit_latitudes_deg(inclination_deg: float) -> Array:
    phases = (np.arange(200_000) + 0.5) / 200_000
    return np.degrees(np.arcsin(on_orbits(0 * phases, phases, inclination_deg)[2]))


def _lemma_2(inclination_deg: float) -> Finding:
    def density(phi: float) -> float:
        spread = np.cos(2 * phi) - np.cos(2 * np.radians(inclination_deg))
        return np.sqrt(2) / np.pi * np.cos(phi) / np.sqrt(spread)

    edges = np.linspace(-0.9, 0.9, 10) * inclination_deg
    latitudes = _orbit_latitudes_deg(inclination_deg)
    counted = np.histogram(latitudes, edges)[0] / latitudes.size
    printed = np.diff([quad(density, 0, edge)[0] for edge in np.radians(edges)])
    gap = np.abs(counted - printed).max()
    within = f"{gap:.0e}" if gap > 1e-14 else "rounding error"
    text = f"The formula gives the time in each band of latitude to within {within}."
    return Finding(text, gap < 1e-4)


def _lemma_2_proof() -> Finding:
    u = np.linspace(-np.pi / 2, np.pi / 2, 1001)
    latitude = np.degrees(np.arcsin(-np.cos(u) * np.sin(np.radians(70))))
    monotone = np.all(np.diff(latitude) > 0)
    text = (
        f"On a 70° orbit, Eq. (18) reaches only latitudes from {latitude.min():.0f}° "
        f"to {latitude.max():z.0f}°, and each of them twice, so Eq. (20) has no "
        "inverse to use. The lemma itself is right, and Chapter 6 proves it."
    )
    return Finding(text, bool(latitude.max() > 0 and monotone))


def _proposition_3() -> Finding:
    in_band = np.mean(np.abs(_orbit_latitudes_deg(70) - 40) < 1)
    band_area = (np.sin(np.radians(41)) - np.sin(np.radians(39))) / 2
    counted, formula = 648 * in_band / band_area, effective_satellites(648, 70, 40)
    text = (
        f"For 648 satellites inclined at 70°, N_eff is {formula:.1f} at a latitude of "
        f"40°, and counting the satellites in a band there gives {counted:.1f}."
    )
    return Finding(text, abs(counted / formula - 1) < 0.005)


def _monotone() -> Finding:
    count = np.ravel(effective_satellites(1, 70, np.arange(70)))
    text = (
        f"On 70° orbits, N_eff grows from {count[0]:.2f} N_act at the equator to "
        f"{count[-1]:.2f} N_act at 69°, but it is zero beyond 70°."
    )
    rising = bool(np.all(np.diff(count) > 0))
    with warnings.catch_warnings(action="ignore", category=EffectiveLimitWarning):
        beyond = effective_satellites(1, 70, 80)
    return Finding(text, rising and beyond > count[-1], rising)


def _crossing_deg(inclination_deg: float) -> float:
    def excess(latitude: float) -> Numeric:
        return effective_satellites(1, inclination_deg, latitude) - 1

    return brentq(excess, 0, inclination_deg - 1)


def _special_latitude() -> Finding:
    printed = np.degrees(np.arccos(8 / np.pi**2 + np.cos(np.radians(140))) / 2)
    root = _crossing_deg(70)
    text = f"On 70° orbits the formula gives {printed:.3f}°, and a search {root:.3f}°."
    return Finding(text, abs(printed - root) < 1e-6)


def _lowest_crossing() -> Finding:
    root = brentq(lambda tilt: effective_satellites(1, tilt) - 1, 10, 80)
    return rounds_to(root, "39.5", "°")


def _low_orbits_crowd() -> Finding:
    least = np.min(effective_satellites(1, 39, np.arange(-38, 39)))
    return Finding(f"On 39° orbits, N_eff is at least {least:.3f} N_act.", least > 1)


def _polar_infinity() -> Finding:
    near, nearer = np.ravel(effective_satellites(1, 90, [89.9, 89.999]))
    text = f"N_eff is {near:.0f} N_act at 89.9°, and {nearer:.0f} N_act at 89.999°."
    return Finding(text, nearer > 99 * near)


# fmt: off
CLAIMS = [
    Claim("Abstract, Sec. III-C", "With no need for exact positions, N_eff closely "
          "matches simulations of practical constellations.",
          ASSUMED, _any_layout, INDEPENDENT),
    Claim("Abstract", "N_eff makes up the mismatch at every user latitude.",
          NOT_REPRODUCED, _every_latitude),
    Claim("Abstract, Sec. V", "The same expressions serve the uplink.",
          REPRODUCED, _uplink),
    Claim("Eq. (1)", "This formula gives the maximum range.", REPRODUCED, _max_range),
    Claim("Eq. (2)", "This formula gives the highest latitude that is served.",
          REPRODUCED, _latitude_limit),
    Claim("Sec. II", "From 500 km, the poles are reached only if the inclination "
          "exceeds 68°.", REPRODUCED, lambda: _poles_need(500, 68)),
    Claim("Sec. II", "From 2000 km, the poles are reached only if the inclination "
          "exceeds 49°.", REPRODUCED, lambda: _poles_need(2000, 49)),
    Claim("Eq. (3)", "This formula gives the lowest altitude that reaches the poles.",
          ASSUMED, _min_altitude, "the inclination exceeds the elevation mask"),
    Claim("Lemma 1", "This is the law of the serving distance.", REPRODUCED, _lemma_1),
    Claim("Proposition 1", "This is the exact coverage of uniform satellites, for any "
          "fading and wherever the user is.", REPRODUCED, _proposition_1),
    Claim("Corollary 1", "Coverage is bounded by the binomial chance of seeing a "
          "satellite, whatever the channel.", REPRODUCED, _corollary_1),
    Claim("Eq. (11)", "This is the chance that one given satellite is visible.",
          REPRODUCED, lambda: _simulated("this chance", visible_fraction(2000),
                                         _run(Uniform(1, 2000)).visibility())),
    Claim("Proposition 2", "This is the exact average rate of uniform satellites, for "
          "any fading and wherever the user is.", REPRODUCED, _proposition_2),
    Claim("Proposition 3, Eq. (21)", "N_eff matches the local density of satellites.",
          REPRODUCED, _proposition_3),
    Claim("Lemma 2", "This is the law of a satellite's latitude.", REPRODUCED,
          lambda: _lemma_2(70)),
    Claim("Eqs. (18)-(20)", "The printed rotation and change of variables prove "
          "Lemma 2.", NOT_REPRODUCED, _lemma_2_proof),
    Claim("Sec. III-C", "N_eff grows steadily from the equator towards the poles.",
          ASSUMED, _monotone, "the latitude stays below the inclination"),
    Claim("Eq. (22)", "This formula gives the latitude where N_eff equals N_act.",
          REPRODUCED, _special_latitude),
    Claim("Sec. III-C", "N_eff equals N_act somewhere only from 39.5° of inclination.",
          REPRODUCED, _lowest_crossing),
    Claim("Sec. III-C", "Below 39.5°, N_eff exceeds N_act under all of the orbits.",
          REPRODUCED, _low_orbits_crowd),
    Claim("Sec. III-C", "On polar orbits the latitude is uniform.", REPRODUCED,
          lambda: _lemma_2(90)),
    Claim("Sec. III-C", "On polar orbits N_eff is 0.64 N_act at the equator.",
          REPRODUCED, lambda: rounds_to(effective_satellites(1, 90), "0.64")),
    Claim("Sec. III-C", "On polar orbits N_eff equals N_act at 50.5°.", REPRODUCED,
          lambda: rounds_to(_crossing_deg(90), "50.5", "°")),
    Claim("Sec. III-C", "On polar orbits N_eff grows without bound at the poles.",
          REPRODUCED, _polar_infinity),
    Claim("Sec. III-C", "Tampere, at 61.5°, sees 30% more satellites on polar orbits.",
          REPRODUCED,
          lambda: rounds_to(effective_satellites(100, 90, 61.5) - 100, "30", "%",
                            "That is 30% to one significant figure.")),
]
# fmt: on
