"""The appendix's error budget: what it reads off real orbits, and the model it builds.

Nothing here sees a measured CDF.
"""

from typing import Any

import numpy as np

from ..fleet import Fleet
from ..fleet.ephemeris import Ephemeris, site
from ..geometry import EARTH_RADIUS_KM, User, max_range_km
from ..metrics import distance_cdf
from ..numerics.parameters import Array, Numeric
from ..skies.planes import Walker

LATITUDES_DEG = np.array([-56, 0, 30, 56])
STEPS = "Start", "Place", "Altitude", "Spread", "Layout"
# How far the Earth has turned. OneWeb's small caps need steps well under a degree.
_TURNS = np.radians(np.arange(0.125, 360, 0.25))


def shell_shape(shell: Fleet) -> list[float]:
    """[a, b, c, spread] in km, for a radius of a + b sin U + c sin^2 U.

    The spread is the standard deviation of the radii about that curve.
    """
    _, _, z, squared = shell.orbits.states[:, 0].astype(float).transpose(1, 0, 2)
    radius = np.sqrt(squared)
    tilt = np.radians([each.inclination for each in shell.orbits.elements])
    sine = np.ravel(z / radius / np.sin(tilt))
    curve = np.polynomial.Polynomial.fit(sine, radius.ravel(), 2).convert()
    return np.round([*curve.coef, np.std(radius.ravel() - curve(sine))], 2).tolist()


def nodes_and_phases_deg(fleet: Fleet) -> tuple[Array, Array]:
    """Each satellite's node and argument of latitude as the window opens."""
    position, velocity = fleet.orbits.states[1, :, :3].astype(float)
    axis = np.cross(position, velocity, axis=0)
    axis /= np.linalg.norm(axis, axis=0)
    node = np.arctan2(axis[0], -axis[1])
    along = position[0] * np.cos(node) + position[1] * np.sin(node)
    phase = np.arctan2(position[2] / np.hypot(axis[0], axis[1]), along)
    return np.degrees(node) % 360, np.degrees(phase) % 360


def planes(star: Fleet) -> list[dict[str, Any]]:
    """The planes of a star from west to east, less any satellites between them."""
    node, phase = nodes_and_phases_deg(star)
    ordered = np.sort(node)
    westmost = ordered[np.diff(ordered, prepend=ordered[-1] - 360).argmax()]
    node = (node - westmost) % 360
    above_km, order = _above_mean_km(star), np.argsort(node)
    groups = np.split(order, np.flatnonzero(np.diff(node[order]) > 1) + 1)
    return [
        {
            "node_deg": round(float(node[group].mean()), 2),
            "above_shell_km": round(float(above_km[group].mean()), 1),
            **_spacing(np.sort(phase[group])),
        }
        for group in groups
        if len(group) > 2
    ]


def _spacing(phases: Array) -> dict[str, Any]:
    """The gaps between a plane's satellites by size, and where its even ring starts."""
    gaps = np.diff(phases, append=phases[0] + 360)
    slots = round(360 / np.median(gaps))
    start = np.angle(np.exp(1j * slots * np.radians(phases)).sum(), deg=True) / slots
    return {"phase_deg": round(start, 1), "gaps_deg": np.sort(gaps).round(2).tolist()}


def layers_km(shell: Fleet) -> list[float]:
    """How far above the shell's mean radius each eighth of its satellites flies."""
    middles = np.quantile(_above_mean_km(shell), (np.arange(8) + 0.5) / 8)
    return middles.round(2).tolist()


def node_counts(shell: Fleet, bins: int, shift_deg: float = 0) -> list[int]:
    nodes, _ = nodes_and_phases_deg(shell)
    return np.histogram((nodes + shift_deg) % 360, bins, (0, 360))[0].tolist()


def _above_mean_km(shell: Fleet) -> Array:
    radius = np.sqrt(shell.orbits.states[:, 0, 3]).mean(axis=0, dtype=float)
    return radius - radius.mean()


def shuffled(
    fleet: Fleet, seed: int, only_deg: float | None = None, nodes: bool = True
) -> Fleet:
    """The same orbits with random phases and nodes, at one inclination or at all."""
    angles = np.random.default_rng(seed).uniform(0, 360, (len(fleet), 2))
    elements = []
    for each, (node, anomaly) in zip(fleet.orbits.elements, angles, strict=True):
        if only_deg is None or abs(each.inclination - only_deg) < 2:
            node = node if nodes else each.ra_of_asc_node
            each = each._replace(ra_of_asc_node=node, mean_anomaly=anomaly)
        elements.append(each)
    return Fleet(Ephemeris(elements, fleet.start, fleet.hours))


def model_cdf(table: dict[str, Any], step: str) -> Array:
    """The model at a survey table's latitudes and distances, with STEPS up to `step`.

    The appendix "The real orbits" derives each step.
    """
    if step not in STEPS:
        raise ValueError(f"step must be one of {STEPS}, got {step!r}")
    taken = STEPS[: STEPS.index(step) + 1]
    points = zip(table["latitude_deg"], np.array(table["quantiles_km"]), strict=True)
    return np.array([_cdf_at(table, latitude, km, taken) for latitude, km in points])


def _cdf_at(
    table: dict[str, Any], latitude_deg: float, km: Array, taken: tuple[str, ...]
) -> Numeric:
    read, ground_km = table["budget"], EARTH_RADIUS_KM
    if "Place" in taken:
        x, _, z = site(latitude_deg)[0]
        latitude_deg, ground_km = np.degrees(np.arctan2(z, x)), np.hypot(x, z)
    user = User(latitude_deg, table["mask_deg"])
    void = np.ones((_TURNS.size, km.size))
    for index, (count, altitude, tilt) in enumerate(table["shells"]):
        radius = EARTH_RADIUS_KM + altitude
        if "Altitude" in taken:
            sine = np.sin(np.radians(latitude_deg)) / np.sin(np.radians(tilt))
            radius = np.polyval(read["shapes"][index][2::-1], np.clip(sine, -1, 1))
        altitude = radius - ground_km
        if read["planes"] and index == 0:
            if "Layout" in taken and _in_step(read["planes"]):
                return distance_cdf(_walker(read["planes"], altitude, tilt), user, km)
            void *= _star_misses(read["planes"], altitude, tilt, user, km, taken)
        elif "Spread" in taken or not read["planes"]:
            layers = read["layers_km"][index] if "Spread" in taken else [0]
            arc = _arcs(altitude + np.array(layers), tilt, user, km)
            chance = arc.mean(axis=0) / np.pi
            if "Layout" in taken and not read["planes"]:
                chance = _bunched(arc, read["nodes"][index])
            void *= (1 - chance) ** count
    return 1 - void.mean(axis=0)  # Eq. (12.3)


def _bunched(arc: Array, node_counts: list[int]) -> Array:
    """Eq. (12.2) at every turn at once: a circular correlation, so an FFT does it."""
    shares = np.repeat(node_counts, _TURNS.size // len(node_counts))
    spectrum = np.fft.rfft(shares / shares.sum()).conj()[:, None]
    return np.fft.irfft(spectrum * np.fft.rfft(arc, axis=0), axis=0) / np.pi


def _in_step(planes: list[dict[str, Any]]) -> bool:
    """Planes at one altitude have one period, so they keep their phasing."""
    return all(abs(plane["above_shell_km"]) < 0.5 for plane in planes)


def _slots(planes: list[dict[str, Any]]) -> int:
    return round(np.mean([len(plane["gaps_deg"]) for plane in planes]))


def _walker(planes: list[dict[str, Any]], altitude_km: float, tilt: float) -> Walker:
    """Result C, with the measured spacing of the nodes and the measured phasing."""
    angles = [[plane["node_deg"], plane["phase_deg"]] for plane in planes]
    spacing, advance = np.diff(angles, axis=0).T
    count, slot_deg = len(planes) * _slots(planes), 360 / _slots(planes)
    sky = Walker(
        count, altitude_km, tilt, len(planes), 1, node_spacing_deg=spacing.mean()
    )
    # The phasing is not a whole number, which Walker's own check refuses.
    sky.set_field("phasing", np.mean(advance % slot_deg) / 360 * count)
    return sky


def _star_misses(
    planes: list[dict[str, Any]],
    altitude_km: float,
    tilt: float,
    user: User,
    km: Array,
    taken: tuple[str, ...],
) -> Array:
    """The chance that every plane misses the cap, by the Earth's turn and distance."""
    void, slots = np.ones((_TURNS.size, km.size)), _slots(planes)
    for j, plane in enumerate(planes):
        node = plane["node_deg"] if "Layout" in taken else 180 * j / len(planes)
        height = altitude_km + (plane["above_shell_km"] if "Spread" in taken else 0)
        arc = _arcs(np.array([height]), tilt, user, km, node)
        if "Layout" in taken:  # Eq. (12.1)
            near = arc.any(axis=1)
            room = np.maximum(np.radians(plane["gaps_deg"]) - 2 * arc[near, :, None], 0)
            void[near] *= room.sum(axis=-1) / (2 * np.pi)
        else:  # Eq. (10.1)
            void *= np.maximum(1 - slots * arc / np.pi, 0)
    return void


def _arcs(
    altitudes_km: Array, tilt_deg: float, user: User, km: Array, node_deg: float = 0
) -> Array:
    """Result A's half-arc by the Earth's turn and distance, averaged over altitudes."""
    height = altitudes_km[:, None, None]
    km = np.clip(km, height, max_range_km(height, user.min_elevation_deg))
    radii = EARTH_RADIUS_KM * (EARTH_RADIUS_KM + height)
    cos_cap = 1 - (km**2 - height**2) / (2 * radii)
    north, tilt = np.radians(user.latitude_deg), np.radians(tilt_deg)
    swing = np.cos(north) * np.sin(tilt) * np.sin(_TURNS + np.radians(node_deg))
    cos_beta = np.sqrt(1 - (np.sin(north) * np.cos(tilt) + swing) ** 2)
    near = cos_beta > cos_cap.min()  # at most turns, the plane misses every cap
    arcs = np.zeros((_TURNS.size, km.shape[-1]))
    arcs[near] = np.arccos(np.minimum(cos_cap / cos_beta[near, None], 1)).mean(axis=0)
    return arcs
