"""Finding a real fleet's shells from its altitudes and inclinations."""

from dataclasses import dataclass, field

import numpy as np

from ..legacy.late_fields import LateField
from ..numerics.parameters import Array
from .elements import Elements


@dataclass(frozen=True)
class Shell(LateField):
    """Satellites of like orbit, as `Fleet.shells` finds them.

    Args:
        count: How many there are.
        altitude_km: Their mean orbital radius less 6371 km.
        inclination_deg: Their mean inclination in degrees.
        catalogue_numbers: Their numbers in the file.
        members: Their element sets, if those numbers do not tell them from the rest.
    """

    count: int
    altitude_km: float
    inclination_deg: float
    catalogue_numbers: tuple[int, ...] = field(repr=False)
    members: tuple[Elements, ...] = field(
        default=(), repr=False, compare=False, kw_only=True
    )
    _LATE = "members", 4, ()


def find_shells(elements: list[Elements], altitude: Array) -> list[Shell]:
    """Peel off the sharp shells, then group the satellites in transit more loosely."""
    inclination = np.array([each.inclination for each in elements])
    numbers = np.array([each.norad_cat_id for each in elements])
    ambiguous = len(set(numbers)) < len(numbers)
    left = np.arange(len(elements))
    shells = []
    for km, degrees, fewest in (5, 0.5, max(2, len(elements) / 100)), (100, 2, 1):
        while left.size:
            crowded = _densest(altitude[left] / km, inclination[left] / degrees)
            if crowded.sum() < fewest:
                break
            members, left = left[crowded], left[~crowded]
            shells.append(
                Shell(
                    len(members),
                    round(float(altitude[members].mean()), 1),
                    round(float(inclination[members].mean()), 2),
                    tuple(numbers[members].tolist()),
                    members=tuple(elements[index] for index in members if ambiguous),
                )
            )
    return sorted(shells, key=lambda shell: -shell.count)


def _densest(height: Array, tilt: Array) -> Array:
    """The fullest unit box, and the layers next to it that are a fifth as full."""
    cells = np.round(height) * 1000 + np.round(tilt)
    values, counts = np.unique(cells, return_counts=True)
    seed = np.flatnonzero(cells == values[counts.argmax()])
    middle = seed[np.argsort(height[seed])[len(seed) // 2]]
    band = np.abs(tilt - tilt[middle]) <= 0.5
    layer = np.round(height - height[middle])
    members = band & (layer == 0)
    enough = members.sum() / 5
    for direction in -1, 1:
        step = direction
        while (neighbours := band & (layer == step)).sum() > enough:
            members |= neighbours
            step += direction
    return members
