"""Write down the results that each page shows, for `make verify` to compare.

A record has the page's headings, and under each some lines of the form
`place :: what is shown`. A figure's curves are too long for that, and are summarised.
"""

import base64
import io
import json
import os
import re
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from answer_boxes import KEY
from live_figures import OPENING
from PIL import Image
from plain_markdown import EVAL
from plain_notebooks import caption_of, executed_notebook
from sphinx.application import Sphinx

from leo.companion.answers import Checker

# What `checks.digits` counts beyond the 30 that it requires is rounding error.
ROUNDING_COLUMN = "Digits that agree"


def plain(text: str) -> str:
    """Without padding or the sign of a zero, which rounding error can decide."""
    text = re.sub(r"(?<![\w.])[-−+](?=0(?:\.0+)?(?!\.?\d))", "", text)
    return re.sub(" +", " ", text)


def summary(values: Sequence[float]) -> str:
    """The weighted mean counts later values for more, and so notices their order."""
    numbers = np.asarray(values, float)
    scale = np.abs(numbers).max() or 1
    decimals = max(1, 7 - int(np.floor(np.log10(scale))))  # eight digits of the largest
    weighted = np.average(numbers, weights=np.arange(1, numbers.size + 1))
    low, high, mean, weighted = (
        f"{each:z.{decimals}f}"
        for each in (numbers.min(), numbers.max(), numbers.mean(), weighted)
    )
    return f"{numbers.size} values, {low} to {high}, mean {mean}, weighted {weighted}"


def in_prose(text: str, values: list[str]) -> Iterator[str]:
    """The headings, and each {eval} with the words that lead up to it."""
    for line in text.splitlines():
        if re.match("#+ ", line):
            yield f"\n{line}"
        for lead in EVAL.split(line)[:-1:2]:  # the text before each one
            yield f"text …{' '.join(lead.split()[-6:])} :: {values.pop(0)}"


def in_table(text: str) -> Iterator[str]:
    header, *rows = (line.split(" | ") for line in text.splitlines())
    yield f"table :: {' | '.join(header)}"
    for row in rows:
        if header[-1] == ROUNDING_COLUMN:
            row[-1] = "(rounding error)"
        yield f"table :: {' | '.join(row)}"


def in_live_figure(html: str) -> Iterator[str]:
    """Its sentence at the start and at each control's ends, then all of its states."""
    data = json.loads(html.removeprefix(OPENING).removesuffix("</script>"))
    pool, controls = data["pool"], data["controls"]
    sizes = [len(control["texts"]) for control in controls]
    start = [control["start"] for control in controls]

    def sentence(setting: list[int]) -> str:
        return pool[data["states"][np.ravel_multi_index(setting, sizes)]][0]

    yield f"live figure, at the start :: {sentence(start)}"
    for k, control in enumerate(controls):
        for end in sorted({0, sizes[k] - 1} - {start[k]}):
            place = f"{control['label']} at {control['texts'][end]}"
            setting = [*start[:k], end, *start[k + 1 :]]
            yield f"live figure, {place} :: {sentence(setting)}"

    sentences = "\n".join(plain(pool[state][0]) for state in data["states"])
    checksum = zlib.crc32(sentences.encode())
    yield f"live figure, every state, sentences :: checksum {checksum:08x}"

    series: dict[str, list[float]] = defaultdict(list)
    for state in data["states"]:
        _, *panels = pool[state]
        for number, (panel,) in enumerate(panels, 1):
            frame = pool[pool[panel]["frame"][0]]
            for (layer,) in pool[pool[panel]["layers"][0]]:
                for field, value in pool[layer].items():
                    if field not in ("kind", "look"):
                        name = f"panel {number}, {pool[layer]['kind']}, {field}"
                        values = numbers_in(field, value, pool)
                        if field == "y" and "y" in frame:
                            values = as_drawn(values, pool[frame["y"][0]], pool)
                        series[name] += values
    for name, values in series.items():
        if values:
            yield f"live figure, every state, {name} :: {summary(values)}"


def as_drawn(values: list[float], axis: Any, pool: list[Any]) -> list[float]:
    """Logarithms on a logarithmic axis, or its small values would not count."""
    if not axis["log"]:
        return values
    return np.log10(np.clip(values, *pool[axis["limits"][0]])).tolist()


def numbers_in(field: str, value: Any, pool: list[Any]) -> list[float]:
    """In the pool, a list of one index stands for the item at that index."""
    if field == "png":
        image = Image.open(io.BytesIO(base64.b64decode(value)))
        return [float(np.asarray(image.convert("RGBA")).mean())]
    if not isinstance(value, list):
        return [value] if isinstance(value, int | float) else []
    item = pool[value[0]]
    parts = item.items() if isinstance(item, dict) else (("", each) for each in item)
    return [x for name, each in parts for x in numbers_in(name, each, pool)]


def in_output(output: Any) -> Iterator[str]:
    data = output.get("data", {})
    html = data.get("text/html", "")
    if html.startswith(OPENING):
        yield from in_live_figure(html)
    elif "leo-table" in html:
        yield from in_table(data["text/plain"])
    elif "image/png" in data:
        for name, values in output.metadata.get("plotted", {}).items():
            if values:
                yield f"figure, {name} :: {summary(values)}"
    else:
        for line in output.get("text", data.get("text/plain", "")).splitlines():
            if line.strip():
                yield f"printed :: {line.strip()}"


def in_key(code: str) -> Iterator[str]:
    """A problem set is not run on the site, but its key holds the right answers."""
    for check in map(Checker, KEY.findall(code)):
        for label in check.labels:
            right = ", ".join(f"{each:.6g}" for each in check.rules(label)["right"])
            yield f"answer to {label} :: {right}"


def record(notebook: Any, values: list[str]) -> str:
    lines: list[str] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            lines += in_prose(cell.source, values)
        else:
            lines += in_key(cell.source)
            lines += in_prose(caption_of(cell), values)
            lines += (line for output in cell.outputs for line in in_output(output))
    return plain("\n".join(lines)).strip() + "\n"


def folder(app: Sphinx) -> Path:
    return Path(app.outdir).parent / "numbers"


def write_record(app: Sphinx, page: str, *_: Any) -> None:
    metadata = app.env.metadata.get(page, {})
    if "kernelspec" in metadata:
        notebook = executed_notebook(app, page)
        name = page.removeprefix("book/").replace("/", "-")
        folder(app).mkdir(exist_ok=True)
        text = record(notebook, list(metadata.get("recorded", [])))
        (folder(app) / f"{name}.txt").write_text(text, "utf-8")


def setup(app: Sphinx) -> None:
    startup = Path(__file__).parents[1] / "_tools/kernel_startup.py"
    os.environ["PYTHONSTARTUP"] = str(startup)
    app.connect("html-page-context", write_record)
