"""Offer each page as an executed notebook that reads well without MyST."""

import ast
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import nbformat
from bundle import (
    FOR_TEACHERS,
    MARK,
    chapter_number,
    edition,
    setup_cell,
    what_installs,
)
from docutils import nodes
from example_marks import NOTE, is_example, marked
from given_ranges import ranges
from live_figures import OPENING
from myst_nb.core.variables import RetrievalError
from myst_nb.ext.eval import retrieve_eval_data
from plain_markdown import citations, plain_markdown, references
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.docutils import SphinxRole

import leo
from leo.companion import givens
from leo.companion.provenance import commit
from leo.companion.tables import in_book_style

PREFACE = (
    "*A page of the executable companion to Okati and Riihonen's paper on inclined LEO "
    "constellations. {}*"
)
START_HERE = (
    "**Start here: in the menu, choose Run → Run All Cells,** and do so each time you "
    "open this notebook. That runs the two folded cells near the top, which `check` "
    "needs. Then put each answer in place of its three dots, and press Shift+Enter in "
    "that cell to learn whether it is right."
)
STILL = (
    "*Run the cell above to get this figure's controls. Unfold it to edit the scene.*"
)
GUARD = "# This prints a line if a conclusion of the text fails for your numbers."
FOLDED_BOX = r"(:::\{admonition\}.*\n:class:.*dropdown.*\n(?s:.*?)\n:::)"


class Eval(SphinxRole):
    """MyST-NB's {eval}, as ordinary text, kept for the notebook and the record."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        try:
            (output,) = retrieve_eval_data(self.inliner.document, roundings(self.text))
        except RetrievalError as error:
            raise ExtensionError(
                f"{self.get_location()}: {self.text}: {error}"
            ) from None
        texts = [in_book_style(x) for x in ast.literal_eval(output.data["text/plain"])]
        kept = self.env.metadata[self.env.docname]
        kept.setdefault("evaluated", []).append(texts[0])
        kept.setdefault("recorded", []).append(" :: ".join(dict.fromkeys(texts)))
        return [nodes.Text(texts[0])], []


def roundings(code: str) -> str:
    """Code for an {eval}'s text, and for its texts if its values were off by 1e-9.

    They differ only at a tie, where another processor may round the other way.
    """
    field = r"\{([^{}:]+)(:[^{}:]*[efg%])\}"
    nudged = (re.sub(field, rf"{{(\1) * (1 {way} 1e-9)\2}}", code) for way in "-+")
    return f"[{code}, {', '.join(nudged)}]"


def keep_only_the_still(cell: Any) -> bool:
    """Drop a live figure's states, and say whether the cell had any."""
    bundles = [output.get("data", {}) for output in cell.outputs]
    live = [each for each in bundles if each.get("text/html", "").startswith(OPENING)]
    for bundle in live:
        del bundle["text/html"]
    return bool(live)


def number_exercises(notebook: Any, chapter: int | None) -> None:
    """Give each a heading, which also ends the fold of the solution before it."""
    labels = (f"{chapter}.{k}" if chapter else k for k in count(1))
    for cell in notebook.cells:
        cell.source = re.sub(
            r"^:::\{exercise\}",
            lambda box: f"### Exercise {next(labels)}\n\n{box[0]}",
            cell.source,
            flags=re.M,
        )


def sections(text: str) -> Iterator[Any]:
    """JupyterLab folds whole cells under a heading, so each heading starts a cell."""
    for part in re.split(r"^(?=#{2,4} )|(?<=^#### Solution)$", text, flags=re.M):
        if part.strip():
            cell = nbformat.v4.new_markdown_cell(part.strip())
            if cell.source == "#### Solution":
                cell.metadata["jp-MarkdownHeadingCollapsed"] = True
            yield cell


def with_guards(cells: list[Any], has_givens: bool) -> Iterator[Any]:
    """Drop the cells that only serve the text, unless one of its guards needs them."""
    waiting = []
    for cell in cells:
        if not {"remove-input", "remove-output"} <= set(cell.metadata.get("tags", [])):
            yield cell
            continue
        waiting.append(cell.source)
        if has_givens and "checks.prose" in cell.source:
            cell.source, waiting = "\n\n".join([GUARD, *waiting]), []
            cell.metadata["tags"] = ["hide-input"]
            yield cell


def code_and_caption(
    cell: Any, plain: Callable[[str], str], allowed: dict[str, Any]
) -> Iterator[Any]:
    tags = set(cell.metadata.get("tags", []))
    if {"hide-input", "remove-input"} & tags and "givens" not in tags:
        cell.metadata["jupyter"] = {"source_hidden": True}
    for output in cell.outputs:
        output.get("metadata", {}).pop("plotted", None)  # from kernel_startup.py
    if "givens" in tags and allowed:
        yield nbformat.v4.new_markdown_cell(NOTE)
    yield cell
    if caption := caption_of(cell):
        cell.metadata["mystnb"]["figure"]["caption"] = text = plain(caption)
        mark = f"{givens.MARK} " if is_example(caption, allowed) else ""
        note = f"\n\n{STILL}" if keep_only_the_still(cell) else ""
        yield nbformat.v4.new_markdown_cell(f"*{mark}{text}*{note}")


def caption_of(cell: Any) -> str:
    return cell.metadata.get("mystnb", {}).get("figure", {}).get("caption", "")


def offer_notebook(app: Sphinx, page: str, _: str, context: Any, doctree: Any) -> None:
    if "kernelspec" in app.env.metadata.get(page, {}):
        context["ipynb_source"] = f"{page}{MARK}.ipynb"


def executed_notebook(app: Sphinx, page: str) -> Any:
    """MyST-NB joins all that a cell prints to its first piece, but keeps the rest."""
    path = Path(app.outdir).parent / "jupyter_execute" / f"{page}.ipynb"
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        outputs = cell.get("outputs", [])
        printed = [each for each in outputs if each.get("name") == "stdout"]
        outputs[:] = [x for x in outputs if not any(x is each for each in printed[1:])]
    return notebook


def write_notebook(app: Sphinx, page: str, *_: Any) -> None:
    if "kernelspec" not in app.env.metadata.get(page, {}):
        return
    notebook = executed_notebook(app, page)
    values = list(app.env.metadata[page].get("evaluated", []))
    cited = citations(Path(app.srcdir) / app.config.bibtex_bibfiles[0])
    site, chapter = app.config.html_baseurl, chapter_number(app, page)
    setup = nbformat.v4.new_code_cell(setup_cell(site))
    setup.metadata["jupyter"] = {"source_hidden": True}
    root = Path(app.srcdir)
    preface = f"{PREFACE.format(what_installs(site))}\n\n*{edition(root)}*"
    cells = [nbformat.v4.new_markdown_cell(preface), setup]
    if page.startswith("book/problems/") and not FOR_TEACHERS:
        cells[0].source = f"{START_HERE}\n\n{cells[0].source}"
    if chapter:
        first = notebook.cells[0]
        first.source = re.sub("^# ", f"# {chapter}. ", first.source, flags=re.M)
    number_exercises(notebook, chapter)
    source = Path(app.env.doc2path(page)).read_text("utf-8")
    allowed = {} if page.startswith("book/problems/") else ranges(source)
    plain = partial(plain_markdown, values=values, cited=cited)
    for cell in with_guards(notebook.cells, bool(allowed)):
        if cell.cell_type == "markdown":
            for part in re.split(FOLDED_BOX, cell.source):
                made = list(sections(plain(marked(part, allowed))))
                if re.fullmatch(FOLDED_BOX, part):
                    made[0].metadata["jupyter"] = {"source_hidden": True}
                cells += made
        else:
            cells += code_and_caption(cell, plain, allowed)
    cells += sections(references("".join(c.source for c in notebook.cells), cited))
    notebook.cells = cells
    kept = notebook.metadata.keys() & {"kernelspec", "language_info"}
    notebook.metadata = nbformat.from_dict({k: notebook.metadata[k] for k in kept})
    notebook.metadata["leo"] = {"version": leo.__version__, "commit": commit(root)}
    target = Path(app.outdir) / "_sources" / f"{page}{MARK}.ipynb"
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)


def setup(app: Sphinx) -> None:
    app.add_role("eval", Eval(), override=True)
    # The theme reads `ipynb_source` when it builds its menu, at priority 501. With a
    # Binder button it also copies the raw notebook then, so ours must come later.
    app.connect("html-page-context", offer_notebook, priority=400)
    app.connect("html-page-context", write_notebook, priority=600)
