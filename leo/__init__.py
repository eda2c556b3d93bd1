"""Coverage and data rate of LEO constellations. The book is this module's manual."""

from .estimates import Estimate, Run
from .extensions.counting import in_view
from .extensions.passes import Timing, timing
from .fading import Fading, Nakagami, NoFading, Rayleigh, Rician, ShadowedRician
from .fleet import Fleet, FleetWarning, Shell, read_fleet
from .geometry import (
    EARTH_RADIUS_KM,
    User,
    cap_angle_deg,
    max_latitude_deg,
    max_range_km,
    min_altitude_km,
    visible_fraction,
)
from .legacy import moved as moved  # importing it makes the old paths work
from .link import Interference, Link
from .metrics import coverage, distance_cdf, outage, rate, visibility
from .simulation import simulate
from .skies import Shells, Sky
from .skies.inclined import Inclined
from .skies.planes import Rings, Walker
from .skies.sampling import SatelliteLaw
from .skies.uniform import (
    Effective,
    EffectiveLimitWarning,
    Uniform,
    effective_satellites,
)

__version__ = "1.5.0"

__all__ = [
    "EARTH_RADIUS_KM",
    "Effective",
    "EffectiveLimitWarning",
    "Estimate",
    "Fading",
    "Fleet",
    "FleetWarning",
    "Inclined",
    "Interference",
    "Link",
    "Nakagami",
    "NoFading",
    "Rayleigh",
    "Rician",
    "Rings",
    "Run",
    "SatelliteLaw",
    "ShadowedRician",
    "Shell",
    "Shells",
    "Sky",
    "Timing",
    "Uniform",
    "User",
    "Walker",
    "cap_angle_deg",
    "coverage",
    "distance_cdf",
    "effective_satellites",
    "in_view",
    "max_latitude_deg",
    "max_range_km",
    "min_altitude_km",
    "outage",
    "rate",
    "read_fleet",
    "simulate",
    "timing",
    "visibility",
    "visible_fraction",
]
