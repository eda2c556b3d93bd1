"""Panels in the plane: a chart with axes, and a diagram with none."""

import base64
import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.ticker import NullFormatter
from numpy.typing import ArrayLike
from PIL import Image

from ..tables import in_book_style
from .panel import Layer, Panel, look, pen, typeset

Limits = tuple[float, float]


class Chart(Panel):
    """Axes that stay still. `log` is "x", "y" or "xy", and `equal` keeps circles round.

    Layers are drawn in the order in which they are added, and those with a label go
    into the legend. A NaN breaks a line.
    """

    def __init__(
        self,
        x_title: str,
        y_title: str,
        x: Limits,
        y: Limits,
        *,
        log: str = "",
        equal: bool = False,
        x_ticks: Sequence[float] | None = None,
        y_ticks: Sequence[float] | None = None,
    ) -> None:
        super().__init__(
            "chart",
            x={"title": x_title, "limits": x, "log": "x" in log, "ticks": x_ticks},
            y={"title": y_title, "limits": y, "log": "y" in log, "ticks": y_ticks},
            equal=equal,
            axes=True,
        )

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        label: str = "",
        colour: str = "ink",
        dash: str = "-",
        width: float = 2.2,
    ) -> None:
        self._points("line", look(label, colour, dash=dash, width=width), x, y)

    def vline(self, x: float, label: str = "", colour: str = "grey") -> None:
        self.line(x, self.frame["y"]["limits"], label, colour, "--", 1.3)

    def hline(self, y: float, label: str = "", colour: str = "grey") -> None:
        self.line(self.frame["x"]["limits"], y, label, colour, "--", 1.3)

    def dots(
        self,
        x: ArrayLike,
        y: ArrayLike,
        label: str = "",
        colour: str = "ink",
        marker: str = "o",
        size: float = 8,
    ) -> None:
        self._points("dots", look(label, colour, marker=marker, size=size), x, y)

    def shape(
        self,
        x: ArrayLike,
        y: ArrayLike,
        label: str = "",
        colour: str = "gold",
        opacity: float = 0.35,
    ) -> None:
        """A filled polygon."""
        self._points("shape", look(label, colour, opacity=opacity), x, y)

    def area(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, *args: Any, **style: Any
    ) -> None:
        """The shape between two curves."""
        x, low, high = np.broadcast_arrays(x, low, high)
        self.shape(np.r_[x, x[::-1]], np.r_[high, low[::-1]], *args, **style)

    def bars(
        self, edges: ArrayLike, heights: ArrayLike, *args: Any, **style: Any
    ) -> None:
        """A histogram, with one more edge than heights."""
        self.shape(*_outline(edges, heights), *args, **style)

    def text(
        self, x: float, y: float, text: str, colour: str = "ink", align: str = "center"
    ) -> None:
        self._points("text", look("", colour, text=text, align=align), x, y)

    def arrow(
        self, start: complex, end: complex, label: str = "", colour: str = "ink"
    ) -> None:
        """Between two points x + iy, on equal axes."""
        size = min(np.ptp(self.frame["x"]["limits"]) / 25, abs(end - start))
        head = end - size * np.exp(1j * (np.angle(end - start) + np.r_[-0.35, 0.35]))
        shaft, tip = np.array([start, head.mean()]), np.r_[end, head]
        self.line(shaft.real, shaft.imag, label, colour, width=2.6)
        self.shape(tip.real, tip.imag, colour=colour, opacity=1)

    def regions(self, grid: ArrayLike, keys: Sequence[tuple[str, str]]) -> None:
        """A map that fills the axes. Row 0 is at the bottom.

        Each cell is an index into `keys`, which are pairs of a label and a colour.
        A cell of -1 is left clear.
        """
        looks = [look(label, colour, opacity=1) for label, colour in keys]
        cells = np.asarray(grid, int)[::-1] + 1
        if cells.min() < 0 or cells.max() > len(keys):
            raise ValueError(f"grid must hold indices from -1 to {len(keys) - 1}")
        palette = 255 * np.array([(1, 1, 1), *(to_rgb(k["colour"]) for k in looks)])
        image, file = Image.fromarray(cells.astype(np.uint8)), io.BytesIO()
        image.putpalette(palette.round().astype(np.uint8).tobytes())
        image.save(file, "png", transparency=0)
        self.add("image", {"label": ""}, png=base64.b64encode(file.getvalue()).decode())
        for each in looks:
            self.add("shape", each, x=[], y=[])

    def tally(
        self, edges_km: ArrayLike, example_km: ArrayLike, label: str, colour: str
    ) -> None:
        """A density that the page counts for itself: the globe's nearest distance.

        The still shows the distances in `example_km` instead.
        """
        edges, example = np.asarray(edges_km, float), np.asarray(example_km)
        density = np.histogram(example, edges)[0] / example.size / np.diff(edges)
        x, y = _outline(edges, density)
        self.add("tally", look(label, colour, opacity=0.4), edges=edges, x=x, y=y)

    def clock(self) -> None:
        """A line that moves with the figure's time, on an x-axis in minutes."""
        style = look("", "ink", dash="-", width=2)
        self._points("clock", style, 0, self.frame["y"]["limits"])

    def _points(self, kind: str, style: Layer, x: ArrayLike, y: ArrayLike) -> None:
        points = {}
        for name, values in zip("xy", np.broadcast_arrays(x, y), strict=True):
            axis = self.frame[name]
            low, high = sorted(axis["limits"])
            # Well outside the axes, which also keeps 0 off a logarithmic one.
            far = 1e3 * (high - low)
            ends = (low / 1e3, high * 1e3) if axis["log"] else (low - far, high + far)
            points[name] = np.clip(np.ravel(values).astype(float), *ends)
        self.add(kind, style, **points)

    def draw(self, ax: Any) -> None:
        for order, layer in enumerate(self.layers):
            self._draw_layer(ax, layer).set_zorder(2 + order / 1000)
        for name in "xy":
            axis, ruler = self.frame[name], getattr(ax, f"{name}axis")
            ruler.set_label_text(typeset(axis["title"]))
            if axis["log"]:
                ax.set(**{f"{name}scale": "log"})
            if axis["ticks"] is not None:
                ruler.set_ticks(axis["ticks"])
                ruler.set_major_formatter(lambda x, _: in_book_style(f"{x:g}"))
            ruler.set_minor_formatter(NullFormatter())
        ax.set(xlim=self.frame["x"]["limits"], ylim=self.frame["y"]["limits"])
        if self.frame["equal"]:
            ax.set_aspect("equal")
        if not self.frame["axes"]:
            ax.axis("off")

    def _draw_layer(self, ax: Any, layer: Layer) -> Any:
        kind, style = layer["kind"], layer["look"]
        if kind == "image":
            image = Image.open(io.BytesIO(base64.b64decode(layer["png"])))
            extent = *self.frame["x"]["limits"], *self.frame["y"]["limits"]
            return ax.imshow(image.convert("RGBA"), extent=extent, aspect="auto")
        x, y, colour = layer["x"], layer["y"], style["colour"]
        label = typeset(style["label"])
        if kind in ("line", "clock"):
            return ax.plot(x, y, **pen(style))[0]
        if kind == "dots":
            size = 0.7 * style["size"]
            return ax.plot(x, y, style["marker"], color=colour, ms=size, label=label)[0]
        if kind == "text":
            place = {"ha": style["align"], "va": "center", "size": 10}
            return ax.text(*x, *y, typeset(style["text"]), color=colour, **place)
        x, y = (x, y) if len(x) else ([np.nan], [np.nan])  # only a key in the legend
        return ax.fill(x, y, color=colour, alpha=style["opacity"], lw=0, label=label)[0]


class Diagram(Chart):
    """A drawing to scale, with no axes."""

    def __init__(self, x: Limits, y: Limits) -> None:
        super().__init__("", "", x, y, equal=True)
        self.frame["axes"] = False


def _outline(edges: ArrayLike, heights: ArrayLike) -> tuple[Any, Any]:
    return np.repeat(edges, 2), np.r_[0, np.repeat(heights, 2), 0]
