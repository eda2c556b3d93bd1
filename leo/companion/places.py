"""Where the users are: Chapter 19's maps, for the world or for some countries."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..geometry import EARTH_RADIUS_KM
from ..numerics.parameters import Array, Numeric, number
from ..numerics.progress import warn
from .briefs import single
from .countries import Country, every_country, find

MAPS = "Even", "Rural", "Urban", "Villages", "Gazetteer"
_GOLDEN = 0.618  # of a step: rows that are staggered by this never line up


class Places(NamedTuple):
    """One row for each place on the ground.

    Args:
        directions: Unit vectors, with the columns x, y and z. See `unit_vectors`.
        shares: Each place's share of all the users. They add up to 1, or to less for
            a part of a map.
    """

    directions: np.ndarray
    shares: np.ndarray


def checked_places(name: str, places: Places) -> Places:
    """Those of the places that have any users."""
    if not isinstance(places, Places) and not hasattr(places, "directions"):
        raise TypeError(f"{name} must be a Places, got {places!r}")
    directions = np.asarray(number("directions", places.directions))
    shares = np.asarray(number("shares", places.shares, 0, ends="[)"))
    if shares.ndim != 1 or directions.shape != (len(shares), 3):
        raise ValueError(
            "directions must have three columns, and one row for each of the shares, "
            f"got the shapes {directions.shape} and {shares.shape}"
        )
    if not np.allclose(np.linalg.norm(directions, axis=1), 1, atol=1e-4):
        raise ValueError("directions must be unit vectors: use unit_vectors()")
    if not 0 < shares.sum() <= 1 + 1e-6:
        raise ValueError(
            f"shares must add up to 1, got {shares.sum():g}: divide them by their sum"
        )
    return Places(directions[shares > 0], shares[shares > 0])


def unit_vectors(latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> np.ndarray:
    """One row for each point, with the columns x, y and z."""
    north = np.radians(number("latitude_deg", latitude_deg, -90, 90, "[]"))
    east = np.radians(number("longitude_deg", longitude_deg))
    x, y = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east)
    return np.column_stack(np.broadcast_arrays(x, y, np.sin(north)))


def degrees_of(directions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The latitudes and the longitudes of unit vectors."""
    x, y, z = directions.T
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def along_rows(latitudes_deg: Array, step_deg: Numeric) -> tuple[Array, Array]:
    """Points about a step apart around each latitude, and the number of each's row."""
    counts = np.ceil(360 * np.cos(np.radians(latitudes_deg)) / step_deg).astype(int)
    row = np.repeat(np.arange(len(counts)), counts)
    steps = np.concatenate([np.arange(count) for count in counts]) + _GOLDEN * row
    return unit_vectors(latitudes_deg[row], 360 * steps / counts[row]), row


def _squares(directions: Array, step_deg: float) -> Array:
    """Number the occupied squares of a grid, and give each point's square."""
    latitude_deg, longitude_deg = degrees_of(directions)
    corners = np.column_stack([latitude_deg + 90, longitude_deg + 180]) // step_deg
    return np.unique(corners, axis=0, return_inverse=True)[1].ravel()


def gathered(places: Places, step_deg: float) -> Places:
    """Merge the places in each square of a coarser grid, at their centre of mass."""
    square = _squares(places.directions, step_deg)
    centres = np.zeros((square.max() + 1, 3))
    np.add.at(centres, square, places.shares[:, None] * places.directions)
    centres /= np.linalg.norm(centres, axis=1, keepdims=True)
    return Places(centres, np.bincount(square, weights=places.shares))


def cell_km2(latitude_deg: Array) -> Array:
    """The area of a 1° cell, land and sea. Cells narrow towards the poles."""
    return np.radians(EARTH_RADIUS_KM) ** 2 * np.cos(np.radians(latitude_deg))


def users_on_the_map(
    kind: str,
    highest_latitude_deg: float,
    *,
    countries: str | Iterable[str] | None = None,
) -> Places:
    """One of Chapter 19's maps. Each is an example, and none is a bound.

    Args:
        kind: "Even" fills land and sea. "Rural" fills the 1° cells that have a town.
            "Urban" gives each country its population, in proportion to its towns.
            "Villages" spreads the people whom the towns miss over the country's
            inhabited land instead, and "Gazetteer" leaves them out.
        highest_latitude_deg: Only the cells whose centres are nearer the equator count.
        countries: One code or name, or several. The default is the whole world.
    """
    return map_and_areas(kind, highest_latitude_deg, countries)[0]


def map_and_areas(
    kind: str, highest_latitude_deg: float, countries: str | Iterable[str] | None
) -> tuple[Places, Array]:
    """The map, and the area in km² over which each place's users are spread."""
    if not isinstance(kind, str):
        raise TypeError(f"kind must be one of {', '.join(MAPS)}, got {kind!r}")
    if kind.capitalize() not in MAPS:
        raise ValueError(f"kind must be one of {', '.join(MAPS)}, got {kind!r}")
    kind = kind.capitalize()
    edge_deg = single("highest_latitude_deg", highest_latitude_deg, 1, 90, "[]")
    if kind == "Even":
        if countries is not None:
            raise ValueError('"Even" fills the sea too: for countries, use "Rural"')
        return _even_band(edge_deg)

    chosen = _chosen(countries)
    columns = [
        (each.latitude_deg, each.longitude_deg, _people(each, kind), each.land_km2)
        for each in chosen
    ]
    north, east, people, land_km2 = np.concatenate(columns, axis=1)
    # Neighbouring countries share cells.
    centres, cell = np.unique([north, east], axis=1, return_inverse=True)
    if kind == "Rural":
        weights = areas_km2 = cell_km2(centres[0])
    else:
        weights = np.bincount(cell.ravel(), people)
        areas_km2 = np.bincount(cell.ravel(), land_km2)

    in_band = abs(centres[0]) < edge_deg
    left_out = weights[~in_band].sum() / weights.sum()
    beyond = f"lie beyond the latitude {edge_deg:g}°"
    if not in_band.any():
        raise ValueError(f"all the users of these countries {beyond}")
    if countries is not None and left_out > 0.01:
        warn(f"{left_out:.0%} of these countries' users {beyond}, and are left out")
    shares = weights[in_band] / weights[in_band].sum()
    return Places(unit_vectors(*centres[:, in_band]), shares), areas_km2[in_band]


def _chosen(countries: str | Iterable[str] | None) -> list[Country]:
    if countries is None:
        return list(every_country())
    is_one = isinstance(countries, str) or not isinstance(countries, Iterable)
    names = [countries] if is_one else countries
    by_code = {each.code: each for each in map(find, names)}  # type: ignore[arg-type]
    if not by_code:
        raise ValueError("countries must name at least one country")
    return list(by_code.values())


def _people(country: Country, kind: str) -> Array:
    in_towns = country.townspeople.sum()
    missing = country.population - in_towns
    if kind == "Gazetteer":
        return country.townspeople
    if kind == "Villages" and missing > 0:
        return country.townspeople + missing * country.land_km2 / country.land_km2.sum()
    return country.townspeople * country.population / in_towns


def _even_band(edge_deg: float) -> tuple[Places, Array]:
    """Every longitude is like every other, so a few in each row are enough."""
    borders_deg = np.linspace(-edge_deg, edge_deg, 2 * int(np.ceil(edge_deg)) + 1)
    directions, row = along_rows((borders_deg[1:] + borders_deg[:-1]) / 2, step_deg=4)
    rows_km2 = 2 * np.pi * EARTH_RADIUS_KM**2 * np.diff(np.sin(np.radians(borders_deg)))
    areas_km2 = (rows_km2 / np.bincount(row))[row]
    return Places(directions, areas_km2 / areas_km2.sum()), areas_km2
