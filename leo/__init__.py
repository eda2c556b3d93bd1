"""Coverage and data rate of LEO constellations. The book is this module's manual."""

from .element_files import FleetWarning
from .fading import Fading, Nakagami, NoFading, Rayleigh, Rician, ShadowedRician
from .fleet import Fleet, read_fleet
from .geometry import (
    EARTH_RADIUS_KM,
    User,
    cap_angle_deg,
    max_latitude_deg,
    max_range_km,
    min_altitude_km,
    visible_fraction,
)
from .inclined import Inclined
from .link import Link
from .metrics import coverage, distance_cdf, outage, rate, visibility
from .planes import Rings, Walker
from .shell_finder import Shell
from .simulation import Estimate, Run, simulate
from .skies import Shells, Sky
from .uniform import Effective, EffectiveLimitWarning, Uniform, effective_satellites

__version__ = "1.0.0"

__all__ = [
    "EARTH_RADIUS_KM",
    "Effective",
    "EffectiveLimitWarning",
    "Estimate",
    "Fading",
    "Fleet",
    "FleetWarning",
    "Inclined",
    "Link",
    "Nakagami",
    "NoFading",
    "Rayleigh",
    "Rician",
    "Rings",
    "Run",
    "ShadowedRician",
    "Shell",
    "Shells",
    "Sky",
    "Uniform",
    "User",
    "Walker",
    "cap_angle_deg",
    "coverage",
    "distance_cdf",
    "effective_satellites",
    "max_latitude_deg",
    "max_range_km",
    "min_altitude_km",
    "outage",
    "rate",
    "read_fleet",
    "simulate",
    "visibility",
    "visible_fraction",
]
