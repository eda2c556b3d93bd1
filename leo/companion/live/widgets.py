"""A live figure in a notebook: each move of a control calls the scene again."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import DisplayHandle, display

NO_CONTROLS = "Run this cell for the controls. If none come, reload the page first."

# A saved notebook keeps its widgets' places, but not the widgets. JupyterLab fills each
# such place with a bare error, for which this style shows our hint.
_STALE = (
    ".jp-OutputArea:has(.leo-hint) .jp-OutputArea-output.jupyter-widgets:not(:has(*))"
)
_HINT = f"""<style class="leo-hint">
{_STALE} {{ font-size: 0; }}
{_STALE}::after {{ content: "{NO_CONTROLS}"; font-size: var(--jp-content-font-size1); }}
</style>"""


def available() -> bool:
    return hasattr(get_ipython(), "kernel") and find_spec("ipywidgets") is not None


def show(
    controls: dict[str, Any],
    still: dict[str, str],
    picture: Callable[[dict[str, Any]], dict[str, str]],
) -> None:
    """The picture is an ordinary output below the widgets, so a saved file has it."""
    import ipywidgets

    inputs = {name: _widget(control) for name, control in controls.items()}
    problems, shown = ipywidgets.Output(), DisplayHandle()

    @problems.capture(clear_output=True)  # or an error in the scene would go unseen
    def redraw(_: object) -> None:
        values = {name: controls[name].values[x.index] for name, x in inputs.items()}
        shown.update(picture(values), raw=True)

    for widget in inputs.values():
        widget.observe(redraw, "index")
    box = ipywidgets.VBox([*inputs.values(), problems])
    view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    bundle = {"application/vnd.jupyter.widget-view+json": view}
    display({"text/html": _HINT}, raw=True)
    display(bundle | {"text/plain": NO_CONTROLS}, raw=True)
    shown.display(still, raw=True)


def _widget(control: Any) -> Any:
    import ipywidgets

    options = {
        "options": [(text, index) for index, text in enumerate(control.texts)],
        "value": control.values.index(control.start),
        "description": control.label,
        "style": {"description_width": "12em"},
        "layout": {"width": "36em", "max_width": "95%"},
    }
    if control.kind == "choice":
        return ipywidgets.Dropdown(**options)
    return ipywidgets.SelectionSlider(continuous_update=False, **options)
