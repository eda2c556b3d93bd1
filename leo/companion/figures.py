"""The book's figure style: lines are theory, markers are data, a model has one colour.

Needs the `notebooks` extra.
"""

import csv
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import ScalarFormatter

from leo import __version__

from ..numerics.parameters import Array, Numeric
from ..simulation import Estimate
from .provenance import commit
from .tables import with_thousands

# Name, colour, dashes and marker. The dashes and markers work without the colour.
MODELS: dict[str, tuple[str, str, Any, str]] = {
    "uniform": ("Uniform", "#6A4FC9", ":", "v"),
    "effective": (r"$N_\mathrm{eff}$", "#D55E00", "--", "D"),
    "inclined": ("Inclined", "#0072B2", "-", "o"),
    "rings": ("Rings", "#009E73", "-.", "^"),
    "walker": ("Walker", "#AA4499", (0, (6, 1.5, 1, 1.5, 1, 1.5)), "s"),
    "real": ("Real orbits", "#000000", "-", "x"),
}
# For what is not a model. Keep a second cue beside them, such as dashes or a marker.
COLOURS = {
    "ink": "#222222",
    "grey": "#7A8590",
    "blue": "#0072B2",
    "red": "#D55E00",
    "green": "#009E73",
    "gold": "#E6AB02",
    "purple": "#AA4499",
    "earth": "#BBD3E6",
}
DASHES = "-", "--", ":", "-.", (0, (6, 1.5, 1, 1.5, 1, 1.5))
_COLUMNS = "panel", "series", "x_name", "x", "y_name", "y", "low_95", "high_95"
_DRAWN: WeakKeyDictionary[Any, list[tuple[Any, ...]]] = WeakKeyDictionary()


class _Ticks(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return with_thousands(super().__call__(x, pos))


def panels(
    rows: int = 1, columns: int = 1, height: float = 3.6, **options: Any
) -> tuple[Any, Any]:
    """`plt.subplots` at the book's width, in the book's style."""
    style: Any = {
        "font.size": 11,
        "axes.titlesize": 11,
        "legend.fontsize": 10,
        "legend.frameon": False,
        "legend.handlelength": 2.8,
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "#e8e8e8",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "lines.linewidth": 1.8,
        "figure.dpi": 150,
        "svg.hashsalt": "leo",
    }
    plt.rcParams.update(style)
    size = 6.0, height  # narrow, so that the type can be read on a phone
    made = plt.subplots(rows, columns, figsize=size, layout="constrained", **options)
    for ax in made[0].axes:
        for axis in ax.xaxis, ax.yaxis:
            if type(axis.get_major_formatter()) is ScalarFormatter:
                axis.set_major_formatter(_Ticks())
    return made


def theory(
    ax: Any,
    x: Numeric,
    y: Numeric,
    model: str,
    label: str = "",
    dashes: Any = None,
    shade: float = 0.5,
) -> None:
    """One line. `shade` runs from white at 0, through the model's colour, to black."""
    name, colour, own_dashes, _ = MODELS[model]
    tint = LinearSegmentedColormap.from_list("", ["w", colour, "k"], 101)(shade)
    layer = 2.5 if model == "effective" else 2  # it often lies on the solid curve
    label = label or name
    ax.plot(x, y, color=tint, ls=dashes or own_dashes, label=label, zorder=layer)
    _DRAWN.setdefault(ax, []).append((label, x, y, "", ""))


def family(ax: Any, x: Numeric, curves: Array, model: str, labels: list[str]) -> None:
    """Several curves of one model, from light to dark and each with its own dashes."""
    shades = np.linspace(0.3, 0.75, len(labels))
    for index, (y, label) in enumerate(zip(curves, labels, strict=True)):
        theory(ax, x, y, model, label, DASHES[index], shades[index])


def markers(ax: Any, x: Numeric, y: Any, model: str, label: str = "") -> None:
    """Recorded values, or an `Estimate` with bars for its 95% interval."""
    name, colour, _, marker = MODELS[model]
    bars: Any = None
    low: Any = ""
    high: Any = ""
    if isinstance(y, Estimate):
        parts = np.broadcast_arrays(x, y.value, y.low, y.high)
        x, y, low, high = map(np.ravel, parts)
        name, bars = f"{name}, simulated", [y - low, high - y]
    look = {"color": colour, "ms": 6.5, "mfc": "none", "mew": 1.2, "lw": 1, "zorder": 3}
    ax.errorbar(x, y, bars, fmt=marker, label=label or name, **look)
    _DRAWN.setdefault(ax, []).append((label or name, x, y, low, high))


def add_legend(fig: Any, columns: int) -> None:
    """One legend under the panels, with fewer columns if so many do not fit."""
    entries: dict[str, Any] = {}
    for ax in fig.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    for count in range(columns if entries else 0, 0, -1):
        place = {"loc": "outside lower center", "ncols": count}
        legend = fig.legend(entries.values(), entries, **place)
        if count == 1 or legend.get_window_extent().width <= fig.bbox.width:
            return
        legend.remove()


def finish(fig: Any, columns: int = 3, save_as: str = "") -> None:
    """Put one legend under the panels and show the figure.

    `save_as` also writes it to downloads/ as SVG, and what it plots as CSV. Both
    name the module's version and commit.
    """
    add_legend(fig, columns)
    if save_as:
        Path("downloads").mkdir(exist_ok=True)
        source = f"leo-companion {__version__}, commit {commit()}"
        metadata = {"Date": None, "Source": source}
        fig.savefig(f"downloads/{save_as}.svg", metadata=metadata)
        _write_csv(fig, Path(f"downloads/{save_as}.csv"))
    plt.show()


def _axis_name(ax: Any, axis: str) -> str:
    """The label, which may stand on another panel that shares the axis."""
    siblings = getattr(ax, f"get_shared_{axis}_axes")().get_siblings(ax)
    return max((getattr(each, f"get_{axis}label")() for each in siblings), key=len)


def _write_csv(fig: Any, path: Path) -> None:
    def text(label: str) -> str:
        return label.replace(r"\mathrm", "").translate(str.maketrans("", "", "${}"))

    source = f"v{__version__}", commit()  # without the v, a spreadsheet may see a date
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = csv.writer(file)
        rows.writerow([*_COLUMNS, "leo_version", "leo_commit"])
        for ax in fig.axes:
            panel = text(ax.get_title())
            x_name, y_name = _axis_name(ax, "x"), _axis_name(ax, "y")
            for label, *columns in _DRAWN.get(ax, []):
                for point in np.broadcast(*columns):
                    x, *ys = (v if isinstance(v, str) else f"{v:.10g}" for v in point)
                    rows.writerow([panel, text(label), x_name, x, y_name, *ys, *source])
