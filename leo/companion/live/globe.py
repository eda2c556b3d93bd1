"""Panels with satellites that move: the globe, and the sky as the user sees it."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...geometry import EARTH_RADIUS_KM, EARTH_SPIN_RAD_S, angular_speed, cap_angle_deg
from ...numerics.parameters import Array
from .. import sketch
from ..figures import COLOURS
from .orbits import Orbits
from .panel import Layer, Panel, look, pen, typeset

_BEHIND = 0.3  # the opacity of what shows through the Earth


class _Scene(Panel):
    def __init__(self, kind: str, user: tuple[float, float] | None, **frame: Any):
        earth = {"km": EARTH_RADIUS_KM, "spin": EARTH_SPIN_RAD_S}
        super().__init__(kind, user=user, earth=earth, ring="Nearest", **frame)

    def fleet(
        self,
        orbits: Orbits,
        altitude_km: float,
        mask_deg: float | None = None,
        label: str = "",
        colour: str = "inclined",
        size: float = 3.5,
    ) -> None:
        """With a mask, those that the user can see light up, and the nearest serves."""
        radius_km = EARTH_RADIUS_KM + altitude_km
        self.add(
            "fleet",
            look(label, colour, marker="o", size=size),
            orbits=orbits._asdict(),
            radius=radius_km / EARTH_RADIUS_KM,
            omega=float(angular_speed(radius_km)),
            cap=None if mask_deg is None else cap_angle_deg(altitude_km, mask_deg),
        )

    def _satellites(self) -> tuple[list[tuple[Layer, Array, Array]], Array | None]:
        """Each fleet's places and which are in view, and the nearest one's place."""
        fleets, nearest, least = [], None, np.inf
        user = sketch.point(*self.frame["user"] or (0, 0))
        for layer in (each for each in self.layers if each["kind"] == "fleet"):
            places = layer["radius"] * _directions(**layer["orbits"])
            seen = np.zeros(places.shape[1], bool)
            if layer["cap"] is not None:
                seen = user @ places >= layer["radius"] * _cos(layer["cap"])
                seen &= self._is_clear(places)
            ranges = np.where(seen, np.linalg.norm(places.T - user, axis=1), np.inf)
            if ranges.min(initial=np.inf) < least:
                nearest, least = places[:, ranges.argmin()], ranges.min()
            fleets.append((layer, places, seen))
        return fleets, nearest

    def _is_clear(self, places: Array) -> Any:
        return True

    def _draw_fleets(self, ax: Any, flat: Any, scale: float) -> None:
        fleets, nearest = self._satellites()
        for layer, places, seen in fleets:
            style = layer["look"]
            size, label = scale * style["size"], typeset(style["label"])
            dots = {"color": style["colour"], "ms": size, "mew": 0, "label": label}
            ax.plot(*flat(places[:, ~seen]), "o", **dots)
            if layer["cap"] is not None:
                lit = {"color": COLOURS["red"], "ms": 1.6 * size, "mew": 0}
                ax.plot(*flat(places[:, seen]), "o", label="In view", **lit)
        if nearest is not None:
            ring = {"ms": 9, "mfc": "none", "label": self.frame["ring"]}
            ax.plot(*flat(nearest[:, None]), "ko", **ring)


class Globe(_Scene):
    """The Earth and its coasts. Angles are in degrees, and places are (north, east).

    The view is from above `view`, or else from near the user. It turns with the
    Earth, once the ground has been let slide by `drift_deg`. The panel reaches `extent`
    Earth radii from its centre. With `empty_cap`, the cap out to the nearest satellite
    is shaded. A lone satellite and its orbit show faintly through the Earth.
    """

    def __init__(
        self,
        user: tuple[float, float] | None = None,
        *,
        view: tuple[float, float] | None = None,
        extent: float = 1.15,
        drift_deg: float = 0,
        empty_cap: bool = False,
    ) -> None:
        north, east = user or (25, 10)
        view = view or (north if extent < 1 else 0.7 * north, east)
        frame = {"extent": extent, "drift": drift_deg, "empty_cap": empty_cap}
        super().__init__("globe", user, view=view, **frame)

    def orbit(
        self,
        inclination_deg: float,
        node_deg: ArrayLike,
        altitude_km: float = 0,
        phases_deg: tuple[float, float] = (0, 360),
        label: str = "",
        colour: str = "ink",
        dash: str = "-",
        width: float = 1.3,
    ) -> None:
        """An arc of an orbit for each node. The Earth turns under it."""
        self.add(
            "orbit",
            look(label, colour, dash=dash, width=width),
            inclination=inclination_deg,
            nodes=np.atleast_1d(node_deg),
            phases=phases_deg,
            radius=1 + altitude_km / EARTH_RADIUS_KM,
        )

    def parallel(
        self,
        latitude_deg: float,
        label: str = "",
        colour: str = "ink",
        dash: str = "--",
    ) -> None:
        style = look(label, colour, dash=dash, width=1.3)
        self.add("circle", style, centre=(90, 0), angle=90 - latitude_deg, radius=1)

    def cap(
        self,
        angle_deg: float,
        altitude_km: float = 0,
        label: str = "",
        colour: str = "gold",
        centre: tuple[float, float] | None = None,
    ) -> None:
        """A shaded cap around the user, or around another place."""
        place = {"centre": centre or self.frame["user"], "angle": angle_deg}
        radius = 1 + altitude_km / EARTH_RADIUS_KM
        self.add("cap", look(label, colour, opacity=0.35), radius=radius, **place)

    def footprints(
        self, angle_deg: float, label: str = "", colour: str = "gold"
    ) -> None:
        """Shade the ground within this angle of any satellite, to show the holes."""
        self.add("footprints", look(label, colour, opacity=0.45), angle=angle_deg)

    def text(
        self, text: str, at: Orbits, altitude_km: float = 0, colour: str = "ink"
    ) -> None:
        """A label at one place on an orbit."""
        radius = 1 + altitude_km / EARTH_RADIUS_KM
        self.add("text", look("", colour, text=text), at=at[:3], radius=radius)

    def draw(self, ax: Any) -> None:
        extent, user = self.frame["extent"], self.frame["user"]
        globe = sketch.Globe(ax, *self.frame["view"])
        fleets, nearest = self._satellites()
        if [places.shape[1] for _, places, _ in fleets] == [1]:
            self._draw_faintly(ax, fleets[0][0]["look"], fleets[0][1])
        for layer in self.layers:
            self._draw_layer(ax, globe, layer)
        if self.frame["empty_cap"] and nearest is not None and user:
            radius, centre = np.linalg.norm(nearest), sketch.point(*user)
            angle = np.degrees(np.arccos(centre @ nearest / radius))
            rim = radius * sketch.rim(centre, angle)
            ax.fill(*globe.above(rim), color=sketch.CAP, label="Empty cap")
        self._draw_fleets(ax, globe.above, 0.65)
        if user:
            globe.line(sketch.point(*user), "k^", ms=8, mec="w", label="You")
        ax.set(aspect="equal", xlim=(-extent, extent), ylim=(-extent, extent))
        ax.axis("off")

    def _draw_faintly(self, ax: Any, style: Layer, place: Array) -> None:
        north, east = self.frame["view"]
        page = np.array([sketch.point(0, east + 90), sketch.point(north + 90, east)])
        for layer in (each for each in self.layers if each["kind"] == "orbit"):
            faint = pen(layer["look"]) | {"alpha": _BEHIND, "label": ""}
            for path in _paths(layer):
                ax.plot(*page @ path, **faint)
        dot = {"color": style["colour"], "ms": 0.65 * style["size"], "mew": 0}
        ax.plot(*page @ place, "o", alpha=_BEHIND, **dot)

    def _draw_layer(self, ax: Any, globe: sketch.Globe, layer: Layer) -> None:
        kind, style, radius = layer["kind"], layer["look"], layer.get("radius")
        if kind == "orbit":
            for path in _paths(layer):
                ax.plot(*globe.above(path), **pen(style))
        elif kind == "circle":
            rim = sketch.rim(sketch.point(*layer["centre"]), layer["angle"])
            globe.line(rim, **pen(style))
        elif kind == "cap":
            rim = radius * sketch.rim(sketch.point(*layer["centre"]), layer["angle"])
            shade = {"color": style["colour"], "alpha": style["opacity"], "lw": 0}
            ax.fill(*globe.above(rim), label=typeset(style["label"]), **shade)
        elif kind == "footprints":
            below = np.hstack([p / f["radius"] for f, p, _ in self._satellites()[0]])
            globe.shade(below, layer["angle"], style["colour"], style["opacity"])
            key = {"color": style["colour"], "alpha": style["opacity"], "lw": 0}
            ax.fill([np.nan], [np.nan], label=typeset(style["label"]), **key)
        elif kind == "text":
            x, y = globe.above(radius * _directions(*layer["at"]))[:, 0]
            if np.isfinite(x):
                sketch.label(ax, x, y, typeset(style["text"]), style["colour"])


class SkyView(_Scene):
    """The sky from the ground: the zenith in the middle, north up and east right.

    `skyline_deg` is the elevation below which the sky is shaded and hides satellites.
    It is one number, such as the mask, or one for each degree of azimuth from north.
    """

    def __init__(
        self, user: tuple[float, float], skyline_deg: ArrayLike = 0, label: str = ""
    ) -> None:
        if np.shape(skyline_deg) not in ((), (360,)):
            raise ValueError("skyline_deg must be one number, or 360 of them")
        super().__init__("sky", user)
        if np.ptp(skyline_deg):  # an uneven skyline can hide the nearest of all
            self.frame["ring"] = "Nearest clear"
        style = look(label, "grey", opacity=0.3)
        self.add("skyline", style, elevation=np.atleast_1d(skyline_deg))

    def _angles(self, places: Array) -> tuple[Array, Array]:
        """Azimuth and elevation."""
        north, east = self.frame["user"]
        axes = [sketch.point(*at) for at in [(0, east + 90), (north + 90, east)]]
        up = sketch.point(north, east)
        x, y, z = np.array([*axes, up]) @ (places - up[:, None])
        return np.degrees(np.arctan2(x, y)), np.degrees(np.arctan2(z, np.hypot(x, y)))

    def _skyline(self, azimuth: Array) -> Array:
        elevation = self.layers[0]["elevation"]
        return elevation[np.round(azimuth).astype(int) % len(elevation)]

    def _is_clear(self, places: Array) -> Any:
        azimuth, elevation = self._angles(places)
        return elevation >= self._skyline(azimuth)

    def draw(self, ax: Any) -> None:
        def on_page(azimuth: Any, elevation: Any) -> Array:
            out = np.where(elevation >= 0, 1 - elevation / 90, np.nan)
            return out * np.array([_cos(90 - azimuth), _cos(azimuth)])

        turn, style = sketch.TURN, self.layers[0]["look"]
        band = np.hstack(
            [on_page(turn, 0 * turn), on_page(-turn, self._skyline(-turn))]
        )
        shade = {"color": style["colour"], "alpha": style["opacity"], "lw": 0}
        ax.fill(*band, label=typeset(style["label"]), **shade)
        for elevation in 0, 30, 60:
            ax.plot(*on_page(turn, elevation + 0 * turn), color=sketch.FAINT, lw=0.6)
            ax.text(0.02, 0.92 - elevation / 90, f"{elevation}°", size=8)
        for name, azimuth in zip("NESW", range(0, 360, 90), strict=True):
            x, y = 1.1 * on_page(azimuth, 0)
            sketch.label(ax, x, y, name)
        self._draw_fleets(ax, lambda places: on_page(*self._angles(places)), 1)
        ax.set(aspect="equal", xlim=(-1.2, 1.2), ylim=(-1.2, 1.2))
        ax.axis("off")


def _cos(degrees: Any) -> Any:
    return np.cos(np.radians(degrees))


def _paths(orbit: Layer) -> list[Array]:
    start, end = orbit["phases"]
    tilt, phases = orbit["inclination"], np.linspace(start, end, 181)
    return [orbit["radius"] * _directions(tilt, at, phases) for at in orbit["nodes"]]


def _directions(inclination: Any, node: Any, phase: Any, redraw: str = "") -> Array:
    """Eq. (1.1), with an inclination for each satellite."""
    angles = np.broadcast_arrays(inclination, node, np.atleast_1d(phase))
    tilt, turn, along = np.radians(angles)
    level = (np.cos(along) + 1j * np.sin(along) * np.cos(tilt)) * np.exp(1j * turn)
    return np.array([level.real, level.imag, np.sin(along) * np.sin(tilt)])
