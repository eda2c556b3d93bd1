"""Labelled diagrams. They are narrow, with large type, so as to read on a phone.

Needs the `notebooks` extra. Angles are in degrees, and points are unit vectors.
"""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from numpy.typing import ArrayLike

from ..numerics.parameters import Array
from ..skies.placement import on_orbits
from . import records
from .figures import panels

EARTH, CAP, FAINT = "#cddeec", "#f5d98a", "#8fa6b8"
TURN = np.linspace(0, 360, 361)


def canvas(rows: int = 1, columns: int = 1, height: float = 4.2) -> tuple[Any, Any]:
    """Like `figures.panels`, with no axes and with circles that stay round."""
    fig, axes = panels(rows, columns, height)
    fig.set(figwidth=4.6, dpi=115)
    for ax in fig.axes:
        ax.set_aspect("equal")
        ax.axis("off")
    return fig, axes


def label(ax: Any, x: float, y: float, text: str, colour: str = "k") -> None:
    ax.text(x, y, text, size=13, color=colour, ha="center", va="center")


def point(latitude: float, longitude: float) -> Array:
    north, east = np.radians([latitude, longitude])
    return np.r_[np.cos(north) * np.array([np.cos(east), np.sin(east)]), np.sin(north)]


def orbit(node: float, inclination: float, phase: ArrayLike = TURN) -> Array:
    phase = np.asarray(phase)
    return on_orbits(np.full(phase.shape, node / 360), phase / 360, inclination)


def rim(centre: Array, half_angle: float) -> Array:
    """The circle of points that are this far from the centre."""
    _, _, (_, first, second) = np.linalg.svd(centre[None])
    around, angle = np.c_[first, second] @ orbit(0, 0)[:2], np.radians(half_angle)
    return np.cos(angle) * centre[:, None] + np.sin(angle) * around


@cache
def coasts() -> Array:
    """Natural Earth's coastlines, with a NaN between one shore and the next."""
    rings = records.read("coastlines.json")["rings"]
    east, north = np.radians(np.vstack([[*ring, [np.nan] * 2] for ring in rings])).T
    return np.array([np.cos(east), np.sin(east), np.tan(north)]) * np.cos(north)


class Globe:
    """The near side of a sphere, seen from above a latitude and a longitude."""

    def __init__(self, ax: Any, latitude: float, longitude: float = 0) -> None:
        self.ax = ax
        toward, right = point(latitude, longitude), point(0, longitude + 90)
        self._view = np.array([right, np.cross(toward, right), toward])
        ax.fill(*orbit(0, 0)[:2], color=EARTH)
        self.line(coasts(), color=FAINT, lw=0.5)

    def flat(self, points: Array) -> Array:
        """Positions on the page. Those on the far side are NaN, and are not drawn."""
        x, y, depth = self._view @ points
        return np.where(depth > 0, [x, y], np.nan)

    def above(self, points: Array) -> Array:
        """Like `flat`, for points off the ground, which may show past the edge."""
        x, y, depth = self._view @ points
        return np.where((depth > 0) | (np.hypot(x, y) > 1.001), [x, y], np.nan)

    def shade(self, centres: Array, angle: float, colour: str, opacity: float) -> None:
        """The ground that is within the angle of any of the centres."""
        x, y = np.meshgrid(*2 * [np.linspace(-1, 1, 300)])
        depth = np.sqrt(np.maximum(1 - x**2 - y**2, 0))
        covered = np.zeros(x.shape, bool)
        for right, up, toward in (self._view @ centres).T:
            covered |= right * x + up * y + toward * depth > np.cos(np.radians(angle))
        image = (covered & (depth > 0))[..., None] * np.array(to_rgba(colour, opacity))
        self.ax.imshow(image, extent=(-1, 1, -1, 1), origin="lower", zorder=1.5)

    def line(self, points: Array, *style: str, **look: Any) -> None:
        self.ax.plot(*self.flat(points), *style, **look)

    def arc(self, start: Array, end: Array, *style: str, **look: Any) -> None:
        """The shortest path between two points."""
        chord = np.linspace(start, end).T
        self.line(chord / np.linalg.norm(chord, axis=0), *style, **look)

    def cap(self, centre: Array, half_angle: float) -> None:
        self.ax.fill(*self.flat(rim(centre, half_angle)), color=CAP)

    def label(
        self, at: Array, text: str, right: float = 0, up: float = 0, colour: str = "k"
    ) -> None:
        x, y = self.flat(at / np.linalg.norm(at))
        label(self.ax, x + right, y + up, text, colour)
