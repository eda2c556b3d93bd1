import csv
import re
import subprocess
import sys
import zipfile
from itertools import takewhile
from xml.etree import ElementTree

import nbformat
import numpy as np
import pytest
import yaml
from bundle import WHEEL, oldest_allowed, what_installs
from example_marks import marked
from make_pdf import ROOT, page_names
from matplotlib.image import imread

import leo
from leo.companion.givens import MARK, Range

NOTEBOOKS = [
    n
    for n in page_names()
    if "kernelspec" in (ROOT / f"book/{n}.md").read_text("utf-8")
]
MYST = r":::|\{[\w:-]+\}`|```\{|\.md\)|\]\(#|\)=\n"


PARTS = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))["parts"]
CHAPTERS = [
    each["file"].removeprefix("book/")
    for part in PARTS
    for each in part["chapters"]
    if part.get("numbered")
]


def zipped(name):
    if name in [*CHAPTERS, "index", "explorer"]:
        return f"{CHAPTERS.index(name) + 1 if name in CHAPTERS else 0:02}-{name}.ipynb"
    return f"{name.replace('/', '-')}.ipynb"


def downloaded(site, name):
    return nbformat.read(site / f"_sources/book/{name}.ipynb", as_version=4)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_notebook_is_offered_executed_and_readable(site, name):
    assert f"_sources/book/{name}.ipynb" in (site / f"book/{name}.html").read_text(
        "utf-8"
    )
    notebook = downloaded(site, name)
    nbformat.validate(notebook)
    assert "install_what_is_missing(" in notebook.cells[1].source
    for cell in notebook.cells[2:]:
        if cell.cell_type == "code":
            assert cell.execution_count or name.startswith("problems/")
            if "figure" in cell.metadata.get("mystnb", {}):
                assert any("image/png" in x.get("data", {}) for x in cell.outputs)
            assert sum("text" in output for output in cell.outputs) <= 1  # no repeats
        else:
            assert not re.search(MYST, cell.source)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_has_its_number_and_each_fold_holds_one_solution(site, name):
    cells, number = downloaded(site, name).cells, CHAPTERS.index(name) + 1
    assert cells[2].source.startswith(f"# {number}. ")
    source = (ROOT / f"book/{name}.md").read_text("utf-8")
    solutions = re.findall(r"\{solution-start\}(.*?)\{solution-end\}", source, re.S)
    folds = [
        k for k, c in enumerate(cells) if "jp-MarkdownHeadingCollapsed" in c.metadata
    ]
    for k, (start, solution) in enumerate(zip(folds, solutions, strict=True), 1):
        assert cells[start - 1].source.startswith(f"### Exercise {number}.{k}\n")
        inside = list(takewhile(lambda c: c.source[:2] != "##", cells[start + 1 :]))
        code = [cell for cell in inside if cell.cell_type == "code"]
        cells_of = solution.split("{code-cell}")[1:]
        kept = sum("remove-cell" not in x or "checks.prose" in x for x in cells_of)
        assert inside and len(code) == kept
    assert not re.search(r"\{solution-end\}\n:::\n\n(?!:::\{ex|\*\*Further|##)", source)


def test_a_notebook_marks_the_text_that_keeps_the_books_numbers(site):
    cells = downloaded(site, "coverage").cells
    text = "\n\n".join(x.source for x in cells if x.cell_type == "markdown")
    assert f"*{MARK} Coverage by 120 uniform satellites at 500 km" in text
    assert f"*{MARK}* So this user is covered" in text
    assert "\n\nTwo random things decide" in text  # most of it needs no mark
    givens = next(
        k for k, x in enumerate(cells) if "givens" in x.metadata.get("tags", [])
    )
    assert MARK in cells[givens - 1].source and "Range(" in cells[givens + 1].source


def test_a_list_a_table_and_a_paragraph_are_each_marked_in_their_own_way():
    givens = {"altitude_km": Range(500, 300, 2000), "planes": Range(10, 1, 99)}
    text = "- At 500 km.\n- At 1500 km, by Eq. (10).\n\n| 500 km |\n\n% example\nHalf."
    assert marked(text, givens).replace(f"*{MARK}*", "@") == (
        "- @ At 500 km.\n- At 1500 km, by Eq. (10).\n\n@\n\n| 500 km |\n\n@ Half."
    )


@pytest.mark.parametrize("name", [name for name in CHAPTERS if name != "conclusions"])
def test_a_notebook_keeps_every_guard_of_its_text(site, name):
    guards = [x for x in downloaded(site, name).cells if "checks.prose(" in x.source]
    source = (ROOT / f"book/{name}.md").read_text("utf-8")
    assert sum(x.source.count("checks.prose(") for x in guards) == source.count(
        "checks.prose("
    )
    assert not any("no longer holds" in str(x.outputs) for x in guards)


def test_a_box_that_is_folded_on_the_site_is_folded_in_the_notebook(site):
    titles, folded = [], []
    for name in NOTEBOOKS:
        source = (ROOT / f"book/{name}.md").read_text("utf-8")
        titles += re.findall(r"\{admonition\} (.*)\n:class:.*dropdown", source)
        for cell in downloaded(site, name).cells:
            if cell.cell_type == "markdown" and "jupyter" in cell.metadata:
                folded.append(cell.source.splitlines()[0].strip("> *"))
    assert titles and folded == titles


def test_a_notebook_lists_just_the_works_that_it_cites(site):
    for name in NOTEBOOKS:
        source = (ROOT / f"book/{name}.md").read_text("utf-8")
        keys = re.findall(r"\{cite:\w\}`([^`]+)`", source)
        cited = set(re.findall(r"\w+", " ".join(keys)))
        last = downloaded(site, name).cells[-1].source
        assert last.startswith("## References") == bool(cited), name
        assert not cited or last.count("\n- ") == len(cited), name
    assert "Random subdivisions of space" in downloaded(site, "load").cells[-1].source


def test_the_promise_to_install_is_this_builds_own(site):
    preface, setup = (cell.source for cell in downloaded(site, "coverage").cells[:2])
    knows_its_site = "'http" in setup
    assert what_installs("https://example.org" * knows_its_site) in preface
    for text in preface, (site / "book/index.html").read_text("utf-8"):
        assert ("download the wheel too" in text) != knows_its_site


def test_the_zip_has_every_notebook_and_the_wheel(site):
    with zipfile.ZipFile(site / "notebooks.zip") as archive:
        names = {name.removeprefix("leo-notebooks/") for name in archive.namelist()}
    papers = (
        "README.txt",
        "requirements.txt",
        "CITATION.cff",
        "LICENSE",
        "LICENSE-CC-BY",
    )
    assert names == {WHEEL, *papers, *map(zipped, NOTEBOOKS)}
    with zipfile.ZipFile(site / WHEEL) as wheel:
        packed = set(wheel.namelist())
    assert {"leo/metrics.py", "leo/companion/data/dishes.json"} <= packed


def test_the_zip_pins_what_the_notebooks_need_on_any_system(site, root):
    with zipfile.ZipFile(site / "notebooks.zip") as archive:
        pins = archive.read("leo-notebooks/requirements.txt").decode().splitlines()
    assert set(pins) < set((root / "requirements.txt").read_text("utf-8").splitlines())
    names = {pin.split("==")[0] for pin in pins}
    assert {*oldest_allowed(), "ipykernel", "contourpy", "colorama", "appnope"} <= names
    assert not names & {"sphinx", "pytest", "pandas"}


@pytest.fixture(scope="module")
def commit(site):
    page = (site / "book/reproducibility.html").read_text("utf-8")
    return re.search(r">Commit</td><td[^>]*>([^<]+)<", page)[1]


def test_the_notebooks_and_the_zip_name_the_sites_commit(site, commit):
    edition = f"Version {leo.__version__}, commit {commit}."
    for name in NOTEBOOKS:
        notebook = downloaded(site, name)
        assert edition in notebook.cells[0].source
        assert notebook.metadata.leo == {"version": leo.__version__, "commit": commit}
    with zipfile.ZipFile(site / "notebooks.zip") as archive:
        assert edition in archive.read("leo-notebooks/README.txt").decode()


def test_the_wheel_names_the_sites_commit(site, commit, tmp_path):
    with zipfile.ZipFile(site / WHEEL) as wheel:
        wheel.extractall(tmp_path)
    command = [sys.executable, "-m", "leo", "--version"]
    said = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert said == f"leo-companion {leo.__version__}, commit {commit}\n"


def test_the_readmes_picture_is_the_front_pages(site, root):
    page = (site / "book/index.html").read_text("utf-8")
    made = imread(site / re.search(r"_images/\w+\.png", page)[0])
    (shown,) = re.findall(r"!\[.*\]\((.*)\)", (root / "README.md").read_text("utf-8"))
    assert np.abs(made - imread(root / shown)).mean() < 0.005


@pytest.mark.parametrize("figure", range(2, 8))
def test_each_figure_offers_its_data_and_a_vector_file(site, commit, figure):
    page = (site / "book/numerical-results.html").read_text("utf-8")
    data, vector = (
        site / re.search(rf"_downloads/\w+/fig{figure}\.{kind}", page)[0]
        for kind in ("csv", "svg")
    )
    assert ElementTree.parse(vector).findall(".//{*}path")
    rows = list(csv.DictReader(data.read_text("utf-8").splitlines()))
    assert len(rows) > 100
    assert all(row["series"] and row["x_name"] and row["y_name"] for row in rows)
    stamps = {(row["leo_version"], row["leo_commit"]) for row in rows}
    assert stamps == {(f"v{leo.__version__}", commit)}
    source = ElementTree.parse(vector).findtext(".//{*}source")
    assert source == f"leo-companion {leo.__version__}, commit {commit}"


def test_the_data_of_fig_5_is_what_it_claims(site):
    (path,) = site.glob("_downloads/*/fig5.csv")
    for row in list(csv.DictReader(path.read_text("utf-8").splitlines()))[::97]:
        sky = leo.Effective(648, float(row["x"]), 70)
        user = leo.User(0, int(re.search(r"\d+", row["series"])[0]))
        assert float(row["y"]) == pytest.approx(
            leo.coverage(sky, user, leo.Link(), 10), abs=1e-9
        )
