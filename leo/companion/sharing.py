"""Chapter 19's functions, under one name. Each file beside this has one part."""

import numpy as np
from numpy.typing import ArrayLike

from .capacity import capacity_gbps
from .places import Places, degrees_of, gathered, unit_vectors, users_on_the_map
from .plans import Plan, fleet_for, rounded, useful_rim, with_coverage
from .regions import Mix, best_mix, chance_near, sky_grid, starved_regions

__all__ = [
    "Mix",
    "Places",
    "Plan",
    "best_mix",
    "capacity_gbps",
    "chance_near",
    "degrees_of",
    "fleet_for",
    "gathered",
    "rounded",
    "sky_grid",
    "sky_squares",
    "starved_regions",
    "unit_vectors",
    "useful_rim",
    "users_on_the_map",
    "with_coverage",
]


def sky_squares(tilts_deg: ArrayLike, step_deg: int) -> tuple[np.ndarray, np.ndarray]:
    """Version 1.4's grid: its centres, and each shell's share, by square and tilt."""
    south_deg, west_deg = np.mgrid[-90:90:step_deg, -180:180:step_deg].reshape(2, -1)

    def south_of(latitude_deg: np.ndarray) -> np.ndarray:
        sine = np.sin(np.radians(latitude_deg))[:, None] / np.sin(np.radians(tilts_deg))
        return 0.5 + np.arcsin(np.clip(sine, -1, 1)) / np.pi  # Eq. (19.3)

    shares = (south_of(south_deg + step_deg) - south_of(south_deg)) * step_deg / 360
    middle_deg = np.minimum(south_deg + step_deg / 2, 90)
    return unit_vectors(middle_deg, west_deg + step_deg / 2), shares
