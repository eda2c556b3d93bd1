"""Give the closing page's two tools their scripts, and the curves that they read."""

import json
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from leo.companion import countries, curves, plans

SCRIPTS = "answer-curves.js", "typed-numbers.js", "address.js", "answer-tools.js"


def write_curves(app: Sphinx) -> None:
    """As a script, and not as data, because a page on disk may not fetch a file."""
    by_name = sorted(countries.every_country(), key=lambda each: each.name)
    answers = curves.recorded() | {
        "latitudes": list(curves.LATITUDES_DEG),
        "trafficGbps": curves.TRAFFIC_GBPS.round(1).tolist(),
        "beamMbps": curves.RADIO.beam_mbps,
        "beamKm2": plans.BEAM_KM2,
        "gbpsPerKm2": plans.GBPS_PER_KM2,
        "countries": {
            each.code: {"name": each.name, "population": each.population}
            for each in by_name
        },
    }
    static = Path(app.outdir) / "_static"
    static.mkdir(parents=True, exist_ok=True)
    text = json.dumps({"answers": answers}, separators=(",", ":"), allow_nan=False)
    script = f"window.live = Object.assign(window.live ?? {{}}, {text});\n"
    (static / SCRIPTS[0]).write_text(script, "utf-8")


def load_scripts(app: Sphinx, page: str, _: str, context: Any, doctree: Any) -> None:
    if 'class="answer-tool"' in context.get("body", ""):
        app.add_css_file("answer-tools.css")
        for script in SCRIPTS:
            app.add_js_file(script, loading_method="defer")


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write_curves)
    app.connect("html-page-context", load_scripts)
