"""Controls, and the table of every state that they can reach."""

import base64
import io
import itertools
import json
import os
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display

from .. import figures
from ..tables import in_book_style
from . import widgets
from .panel import Panel, typeset

Scene = Callable[..., tuple[Sequence[Panel], str]]
OPENING = '<script type="application/json" class="live-data">'


class Slider:
    """A control that steps through `values`. `text` shows one, as in "{:g} km"."""

    kind = "slider"

    def __init__(
        self,
        label: str,
        values: Iterable[Any],
        start: Any,
        text: str | Callable[[Any], str] = "{:g}",
    ) -> None:
        self.label, self.values, self.start = label, list(values), start
        if start not in self.values:
            raise ValueError(f"{label} starts at {start!r}, which is not in its values")
        write = text.format if isinstance(text, str) else text
        self.texts = [in_book_style(write(value)) for value in self.values]

    def spec(self) -> dict[str, Any]:
        start = self.values.index(self.start)
        return {
            "kind": self.kind,
            "label": self.label,
            "texts": self.texts,
            "start": start,
        }


class Choice(Slider):
    """A control that picks one of a few names. It starts at the first, unless told."""

    kind = "choice"

    def __init__(self, label: str, names: Iterable[str], start: str = "") -> None:
        names = list(names)
        super().__init__(label, names, start or names[0], "{}")


def show(
    scene: Scene, *, speed: float = 0, loop_s: float = 0, **controls: Slider
) -> None:
    """Show `scene(**values)`, which returns one or two panels and a sentence.

    With a `speed`, the satellites fly that many times faster than life, and with
    `loop_s` they start again after so many seconds of theirs.
    """

    def picture(values: dict[str, Any]) -> dict[str, str]:
        return {"image/png": _still(scene, controls, values)}

    bundle = picture({name: each.start for name, each in controls.items()})
    if os.environ.get("LEO_LIVE"):  # the site's build sets this
        data = states(scene, controls) | {"speed": speed, "loop": loop_s}
        text = json.dumps(data, separators=(",", ":"), allow_nan=False)
        bundle["text/html"] = OPENING + text.replace("<", r"\u003c") + "</script>"
    elif widgets.available():
        return widgets.show(controls, bundle, picture)
    display(bundle, raw=True)


def states(scene: Scene, controls: dict[str, Slider]) -> dict[str, Any]:
    """Every state, with the last control changing fastest."""
    pool, found = _Pool(), []
    for values in itertools.product(*(each.values for each in controls.values())):
        panels, sentence = _called(scene, dict(zip(controls, values, strict=True)))
        found.append(pool.add([sentence, *(panel.spec() for panel in panels)])[0])
    specs = [each.spec() | {"name": name} for name, each in controls.items()]
    return {"controls": specs, "states": found, "pool": pool.items}


def _called(scene: Scene, values: dict[str, Any]) -> tuple[Sequence[Panel], str]:
    panels, sentence = scene(**values)
    if re.search(r"\bnan\b", sentence):
        raise ValueError(f"the sentence has a NaN for {values}: {sentence}")
    return panels, in_book_style(sentence)


class _Pool:
    """Stores each list or dict once. Inside another, it is written as [its index]."""

    def __init__(self) -> None:
        self.items: list[Any] = []
        self._indices: dict[Any, int] = {}

    def add(self, value: Any) -> Any:
        if isinstance(value, np.ndarray) and value.ndim:
            numbers = value.astype(float)
            return self._stored(numbers.tobytes(), lambda: _rounded(numbers))
        if isinstance(value, dict):
            fields = {name: self.add(each) for name, each in value.items()}
            return self._stored(repr(fields), lambda: fields)
        if isinstance(value, list | tuple | range):
            items = [self.add(each) for each in value]
            return self._stored(repr(items), lambda: items)
        value = value.item() if isinstance(value, np.generic | np.ndarray) else value
        return float(f"{value:.7g}") if isinstance(value, float) else value

    def _stored(self, key: Any, item: Callable[[], Any]) -> list[int]:
        if key not in self._indices:
            self._indices[key] = len(self.items)
            self.items.append(item())
        return [self._indices[key]]


def _rounded(numbers: Any) -> list[float | None]:
    """Four digits are finer than a pixel. JSON has no NaN."""
    short = (float(f"{each:.4g}") for each in numbers.tolist())
    return [None if x != x else int(x) if x.is_integer() else x for x in short]


def _still(scene: Scene, controls: dict[str, Slider], values: dict[str, Any]) -> str:
    panels, sentence = _called(scene, values)
    settings = "; ".join(
        f"{each.label}: {each.texts[each.values.index(values[name])]}"
        for name, each in controls.items()
    )
    lines = [*textwrap.wrap(f"{settings}.", 88), *textwrap.wrap(sentence, 88)]
    fig, axes = figures.panels(1, len(panels), 3.7 + 0.2 * len(lines), squeeze=False)
    fig.set(figwidth=7, dpi=110)
    fig.suptitle(typeset("\n".join(lines)), size=10)
    for panel, ax in zip(panels, axes.flat, strict=True):
        panel.draw(ax)
    figures.add_legend(fig, columns=4)
    file = io.BytesIO()
    fig.savefig(file, format="png")
    plt.close(fig)
    return base64.b64encode(file.getvalue()).decode()
