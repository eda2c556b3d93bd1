"""Put each live figure's states beside its still, and load the scripts it needs."""

import json
from pathlib import Path
from typing import Any

import vl_convert
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.transforms import SphinxTransform

from leo.companion import records

OPENING = '<script type="application/json" class="live-data">'


class KeepStillAndStates(SphinxTransform):
    """MyST-NB would show only one of the cell's two outputs."""

    default_priority = 500

    def apply(self, **_: Any) -> None:
        for states in list(self.document.findall(nodes.raw)):
            if not states.astext().startswith(OPENING):
                continue
            bundle = states.parent.parent
            figure = bundle.parent
            if not isinstance(figure, nodes.figure) or not figure["names"]:
                problem = "a live figure needs a name and a caption"
                raise ExtensionError(f"{self.env.docname}: {problem}")
            bundle.remove(states.parent)
            figure["classes"].append("live-figure")
            figure.insert(figure.index(bundle) + 1, states)


def load_scripts(app: Sphinx, page: str, _: str, context: Any, doctree: Any) -> None:
    raw = "".join(x.astext() for x in doctree.findall(nodes.raw)) if doctree else ""
    if "live-data" not in raw and "live-figure" not in raw:
        return
    scripts = ["coastlines.js", "live-globe.js", "live-chart.js", "live-figure.js"]
    if '"kind":"chart"' in raw:
        scripts.insert(0, "vega.js")
    for script in scripts:
        app.add_js_file(script, loading_method="defer")


def write_scripts(app: Sphinx) -> None:
    """As scripts, and not as data, because a page on disk may not fetch a file."""
    static = Path(app.outdir) / "_static"
    static.mkdir(parents=True, exist_ok=True)
    rings = json.dumps(records.read("coastlines.json")["rings"], separators=(",", ":"))
    script = f"(window.live ??= {{}}).coastlines = {rings};\n"
    (static / "coastlines.js").write_text(script)
    if not (static / "vega.js").exists():
        credit = "/* Vega, Vega-Lite and Vega-Embed. Their notices: licences.txt. */"
        # Its short names would clash with the theme's, so it gets a scope of its own.
        vega = vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;")
        script = f"{credit}\n(() => {{{vega}\n}})();"
        (static / "vega.js").write_text(script, "utf-8")


def setup(app: Sphinx) -> None:
    app.add_transform(KeepStillAndStates)
    app.add_css_file("live.css")
    app.connect("builder-inited", write_scripts)
    app.connect("html-page-context", load_scripts)
