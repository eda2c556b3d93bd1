"""JupyterLab shows the chapters' formulas as written: downloaded, and by `make lab`."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
import zipfile
from contextlib import contextmanager

import nbformat
import pytest
from make_pdf import ROOT
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from myst_nb.core.read import read_myst_markdown_notebook
from plain_markdown import citations, plain_markdown, references
from playwright.sync_api import expect
from problem_sets import without_solutions
from test_downloads import NOTEBOOKS, zipped

PARSER = MarkdownIt().enable("table").use(dollarmath_plugin)
END = "The end: $z$."


def tidy(tex):
    return " ".join(tex.split())


def formulas(markdown):
    """The TeX of each formula, as the site's own Markdown parser finds it."""
    blocks = PARSER.parse(markdown)
    tokens = [token for block in blocks for token in block.children or [block]]
    return [tidy(token.content) for token in tokens if token.type.startswith("math")]


def chapter(name):
    text = (ROOT / f"book/{name}.md").read_text("utf-8")
    if name.startswith("problems/"):
        text = without_solutions(text, name)
    return read_myst_markdown_notebook(text).cells


def prose(cells):
    return [cell.source for cell in cells if cell.cell_type == "markdown"]


def text_or_caption(cell):
    if cell.cell_type == "markdown":
        return cell.source
    return cell.metadata.get("mystnb", {}).get("figure", {}).get("caption", "")


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_no_formula_changes_or_takes_in_a_quotation_mark(name):
    cited = citations(ROOT / "book/references.bib")
    for source in prose(chapter(name)):
        plain = plain_markdown(source, ["1"] * source.count("{eval}"), cited)
        # Like JupyterLab, take what lies between dollars before reading any Markdown.
        lifted = re.split(r"\$\$?", plain)[1::2]
        assert [tidy(tex) for tex in lifted] == formulas(source)


def test_a_box_is_one_quotation_with_each_formula_on_one_line():
    box = ":::{admonition} Lemma\n:a: b\n\nIf $a\n> b$,\n\n$$\nc > d\n$$\n\nwhy?\n:::"
    assert plain_markdown(box, [], {}).splitlines() == [
        "> **Lemma**",
        ">",
        "> If $a > b$,",
        ">",
        "> $$ c > d $$",
        ">",
        "> why?",
    ]


def test_a_citation_leads_to_its_source():
    cited = citations(ROOT / "book/references.bib")
    assert plain_markdown("{cite:t}`okati2020inclined`", [], cited) == (
        "[Okati and Riihonen (2020)](https://arxiv.org/abs/2010.00871)"
    )


def test_a_citation_may_name_several_works():
    cited = citations(ROOT / "book/references.bib")
    text = "{cite:p}`okati2020inclined, choi2022cox`"
    assert re.fullmatch(r"\[\[Okati.*\), \[Choi.*\)\]", plain_markdown(text, [], cited))
    assert references(text, cited).count("\n- ") == 2
    with pytest.raises(ValueError, match="'nobody'"):
        plain_markdown("{cite:t}`choi2022cox,nobody`", [], cited)


@contextmanager
def jupyterlab(folder, myst):
    """Serve `folder` as `make lab` does, or else as a plain install. Yields a URL."""
    config = folder / "config"
    shutil.copytree(ROOT / "book/_lab", config)
    if not myst:
        shutil.rmtree(config / "custom")
        disabled = {"disabledExtensions": {"jupyterlab-myst": True}}
        (config / "labconfig/page_config.json").write_text(json.dumps(disabled))
    # Draw every cell, and not only those on the screen.
    settings = config / "lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')

    token = secrets.token_hex()
    environment = os.environ | {
        "JUPYTER_CONFIG_DIR": str(config),
        "JUPYTER_DATA_DIR": str(folder / "data"),
        "JUPYTER_RUNTIME_DIR": str(folder / "runtime"),
        "JUPYTER_TOKEN": token,
    }
    command = [
        *(sys.executable, "-m", "jupyterlab", "--custom-css", "--no-browser"),
        *("--allow-root", "--ip=127.0.0.1", "--port=0", "--LabApp.news_url=None"),
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with subprocess.Popen(command, cwd=folder, env=environment) as server:
        try:
            # The server writes this page last, once the other file has its address.
            while not list(folder.glob("runtime/jpserver-*-open.html")):
                assert server.poll() is None, "JupyterLab did not start"
                time.sleep(0.2)
            (record,) = folder.glob("runtime/jpserver-*.json")
            url = json.loads(record.read_text())["url"]
            yield f"{url}lab/tree/{{}}?token={token}"
        finally:
            server.terminate()


def check_what_is_shown(tab, url, written, box):
    """Compare the open notebook's formulas and boxes with the `written` Markdown."""
    tab.goto(url)
    cells = tab.locator(".jp-MarkdownCell")
    # Cells are drawn in order, so the last formula is the last to appear.
    last = cells.filter(has_text="The end:").locator("mjx-math, .katex")
    last.wait_for(state="attached", timeout=300_000)
    # JupyterLab draws with MathJax, and jupyterlab-myst with KaTeX. Both keep the TeX.
    drawn = cells.locator("mjx-math, .katex annotation").evaluate_all(
        "(all) => all.map((formula) => formula.dataset.latex ?? formula.textContent)"
    )
    shown = [tidy(tex) for tex in drawn]
    assert shown == [tex for source in written for tex in formulas(source)]
    assert cells.locator("mjx-merror, .katex-error").all_inner_texts() == []

    text = "\n".join(written)
    displayed = cells.locator("mjx-container[display], .katex-display")
    assert displayed.count() == text.count("$$") / 2
    boxes = [tidy(each) for each in cells.locator(box).all_text_contents()]
    for title in re.findall(r":::\{admonition\} (.*)", text):
        assert any(each.replace("’", "'").startswith(title) for each in boxes), title
    assert all(boxes), "a box is empty"


@pytest.mark.slow
@pytest.mark.parametrize("myst", [False, True], ids=["plain", "with jupyterlab-myst"])
def test_the_downloads_show_every_formula_and_box(site, tab, tmp_path, myst):
    written, downloaded = [], []
    with zipfile.ZipFile(site / "notebooks.zip") as archive:
        for name in NOTEBOOKS:
            stored = archive.read(f"leo-notebooks/{zipped(name)}")
            assert stored == (site / f"_sources/book/{name}.ipynb").read_bytes()
            notebook = nbformat.reads(stored.decode(), as_version=4)
            # One cell to a chapter, since jupyterlab-myst is slow with many.
            downloaded.append("\n\n".join(prose(notebook.cells)))
            written += [text_or_caption(cell) for cell in chapter(name)]
    cells = [nbformat.v4.new_markdown_cell(source) for source in [*downloaded, END]]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "all.ipynb")
    with jupyterlab(tmp_path, myst) as url:
        check_what_is_shown(tab, url.format("all.ipynb"), [*written, END], "blockquote")


@pytest.mark.slow
@pytest.mark.parametrize("myst", [False, True], ids=["plain", "with jupyterlab-myst"])
def test_a_download_opens_with_its_solutions_and_plots_folded(
    site, tab, tmp_path, myst
):
    shutil.copy(site / "_sources/book/load.ipynb", tmp_path)
    with jupyterlab(tmp_path, myst) as url:
        tab.goto(url.format("load.ipynb"))
        tab.locator(".jp-Notebook h2", has_text="References").wait_for(timeout=120_000)
        folds = tab.locator(".jp-showHiddenCellsButton")
        folds.nth(1).wait_for(state="attached")
        shown = tab.locator(".jp-Notebook").inner_text()
        for text in "Exercise 18.1", "Exercise 18.2", "Further reading", "def snapshot":
            assert text in shown
        for text in "more fairly", "other_brief", "too faint", "live.Slider":
            assert text not in shown
        folds.first.click()
        tab.locator(".jp-Notebook p", has_text="more fairly").wait_for()


SCENE = """
from leo.companion import live

def scene(height, side):
    chart = live.Chart("x", "y", (0, 1), (0, 3))
    chart.line([0, 1], [0, height] if side == "Right" else [height, 0])
    return [chart], f"The slope is {1 / (3 - height)}."

height = live.Slider("Height", [1, 2, 3], 1, "{} km")
live.show(scene, height=height, side=live.Choice("Side", ["Right", "Left"]))
"""


@pytest.mark.slow
def test_a_figure_is_live_in_a_notebook_and_saved_as_a_still(tab, tmp_path):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = [nbformat.v4.new_code_cell(SCENE)]
    path = tmp_path / "live.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)
    with jupyterlab(tmp_path, myst=False) as url:
        tab.goto(url.format("live.ipynb"))
        tab.get_by_text("| Idle").wait_for(timeout=120_000)
        tab.locator(".jp-CodeCell .cm-content").click()
        tab.keyboard.press("Control+Enter")
        picture, slider = tab.locator(".jp-OutputArea img"), tab.get_by_role("slider")
        slider.wait_for(timeout=120_000)
        seen = [picture.get_attribute("src")]
        for move in (
            lambda: slider.press("ArrowRight"),
            lambda: tab.get_by_label("Side", exact=True).select_option(label="Left"),
        ):
            move()
            expect(picture).not_to_have_attribute("src", seen[-1], timeout=60_000)
            seen.append(picture.get_attribute("src"))
        slider.press("ArrowRight")  # a reader's slip in the scene must be seen
        tab.get_by_text("division by zero").first.wait_for()
        tab.locator("[data-command='docmanager:save']:visible").click()
        tab.get_by_text("Saving completed").wait_for()
        shutil.copy(path, tmp_path / "saved.ipynb")  # so that it gets another kernel
        tab.goto(url.format("saved.ipynb") + "&reset")
        stale = tab.get_by_text("model not found")
        stale.wait_for(state="attached", timeout=120_000)
        expect(stale).to_have_css("font-size", "0px")
        hint = stale.evaluate("(place) => getComputedStyle(place, '::after').content")
        assert "Run this cell" in hint
        expect(picture.last).to_be_visible()
    outputs = nbformat.read(path, as_version=4).cells[0].outputs
    assert seen[-1].endswith(outputs[-1].data["image/png"].strip())


@pytest.mark.slow
def test_make_lab_shows_every_formula_and_box(tab, tmp_path):
    written = []
    for name in NOTEBOOKS:
        # The last cell stays apart: it often ends a solution that another began.
        *earlier, last = prose(chapter(name))
        written += ["\n\n".join(earlier), last]
    written.append(END)
    header = re.match(r"---.*?---\n", (ROOT / "book/index.md").read_text("utf-8"), re.S)
    (tmp_path / "all.md").write_text(header[0] + "\n\n+++\n\n".join(written), "utf-8")
    with jupyterlab(tmp_path, myst=True) as url:
        box = "aside:visible, .myst details"  # the second is a folded one
        check_what_is_shown(tab, url.format("all.md"), written, box)
