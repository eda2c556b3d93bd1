"""The build's kernels run this first, so that each figure brings its data along."""

from typing import Any

from IPython.core.getipython import get_ipython


def _plotted(figure: Any) -> tuple[dict, dict]:
    """No new way to show the figure, but metadata: each series and its values."""
    import numpy as np

    series: dict[str, list[float]] = {}

    def keep(name: str, values: Any, axis: Any = None) -> None:
        values = np.ma.masked_invalid(np.ma.asarray(values, float)).compressed()
        if axis and axis.get_scale() == "log":  # or its small values would not count
            shown = np.clip(values, *sorted(axis.get_view_interval()))
            name, values = f"{name}, log", np.log10(shown)
        series.setdefault(name, []).extend(values.tolist())

    for number, ax in enumerate(figure.axes, 1):
        if not ax.axison:  # a sketch shows no numbers
            continue
        drawn = [(line, line.get_xydata()) for line in ax.lines]
        drawn += [(patch, patch.get_path().vertices) for patch in ax.patches]
        for each in ax.collections:
            drawn += [(each, path.vertices) for path in each.get_paths()]
            drawn += [(each, each.get_offsets())]
        for artist, points in drawn:
            label = artist.get_label()
            name = "unlabelled" if label[:1] in ("", "_") else label
            if artist in ax.patches:
                points = artist.get_patch_transform().transform(points)
            keep(f"panel {number}, {name}, x", points[:, 0], ax.xaxis)
            keep(f"panel {number}, {name}, y", points[:, 1], ax.yaxis)
        for each in [*ax.images, *ax.collections]:
            if each.get_array() is not None:
                keep(f"panel {number}, shades", each.get_array())
    return {}, {"plotted": series}


_shell: Any = get_ipython()
_shell.display_formatter.mimebundle_formatter.for_type_by_name(
    "matplotlib.figure", "Figure", _plotted
)
